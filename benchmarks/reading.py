"""How the time and memory to read a case grow with its legs.

    python benchmarks/reading.py [--largest] [CASE ...]

Each case is read in a fresh process, first use included. The yardstick is Python's own CSV reader on the same bytes.
"""

from __future__ import annotations

import argparse
import csv
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from mrp_core.cli.terminal import print_table
from mrp_core.generator import generate_case
from mrp_core.tables import read_case, write_case

SIZES = ((71, 5), (700, 7), (700, 28))
LARGEST = (2000, 41)


def measure(folder: Path) -> list[str]:
    start = time.process_time()
    case = read_case(folder)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    start = time.process_time()
    for path in folder.glob("*.csv"):
        with path.open(encoding="latin-1", newline="") as file:
            list(csv.DictReader(file))
    yardstick = time.process_time() - start
    legs = sum(len(line.legs) for line in case.lines)
    figures = f"{legs:,} {seconds:.2f} {1e6 * seconds / legs:.0f} {seconds / yardstick:.0f} {peak / 1e6:.0f}"
    return [folder.name, *figures.split()]


def generate(tails: int, days: int, folder: Path) -> None:
    write_case(generate_case(tails, days), folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", type=Path, help="folders of CSV files (default: generated cases)")
    parser.add_argument("--largest", action="store_true", help="add the largest case that can be generated")
    args = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        folders = list(args.cases)
        for tails, days in (() if folders else SIZES) + (LARGEST,) * args.largest:
            folders.append(Path(scratch, f"generated-{tails}x{days}"))
            pool.submit(generate, tails, days, folders[-1]).result()
        headers = ["case", "legs", "CPU seconds", "µs per leg", "times csv.DictReader", "peak MB"]
        print_table(headers, pool.map(measure, folders))


if __name__ == "__main__":
    main()

"""The first-ever run's compile time, and the time to load the kernels from the cache afterwards."""

from __future__ import annotations

import argparse
import os
import tempfile

from benchmarks.harness import add_report_arguments, in_fresh_process, markdown_table, report, run_command
from benchmarks.runs import get_ready


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_report_arguments(parser)
    args = parser.parse_args()
    headers, rows = ["run", "cached", "imports, s", "kernels, s", "peak, MB"], []
    with tempfile.TemporaryDirectory() as empty:
        os.environ["MRP_CACHE_DIR"] = empty
        for name in ("first", "second"):
            figures, peak_mb = in_fresh_process(get_ready)
            rows.append([name, *figures, round(peak_mb)])
    report(args, [markdown_table(headers, rows)], [dict(zip(headers, row, strict=True)) for row in rows])


if __name__ == "__main__":
    run_command(main)

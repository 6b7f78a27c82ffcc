"""From a slider's move to the first updated plan on screen, in Chromium."""

from __future__ import annotations

import argparse
import importlib
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from mrp_core.samples import sample_path

driving = importlib.import_module("tests.browser.driving")  # by name, because the tests carry no types
MOVES = (
    ("early-days", "ArrowRight", "Early days 3"),
    ("capacity", "ArrowLeft", "Capacity 90 %"),
    ("min-turn", "ArrowRight", "Minimum turn 35"),
    ("intervals", "ArrowLeft", "Check intervals 95 %"),
    ("days", "ArrowLeft", "Horizon "),
    ("early-days", "ArrowRight", "Early days 4"),
)
MOVE_BACK = ("early-days", "ArrowLeft", "Early days 3")
# The settings and the figures are drawn together, and only once there is a plan for those settings.
_SHOWS = """words => {
    const shown = document.querySelector('.st-key-what_if_plan');
    return shown?.innerText.includes(words) && shown.querySelector('[data-testid=stMetric]')
        && !shown.querySelector('[data-stale=true]');
}"""


def seconds_to_plan(page: Page, slider: str, key: str, words: str) -> float:
    control = page.locator(f".st-key-what_if_{slider}").get_by_role("slider")
    control.focus()
    start = time.perf_counter()
    control.press(key)
    page.wait_for_function(_SHOWS, arg=words, polling=20)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=Path, default=sample_path("paper-size"), help="a folder of CSV files")
    parser.add_argument("--pause", type=float, default=3.0, help="seconds between moves, while the solve goes on")
    parser.add_argument("--baseline", type=float, default=10.0, help="the most seconds for the baseline's solve")
    args = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.running_dashboard(folder) as server,
        sync_playwright() as tool,
    ):
        page = driving.new_visitor(driving.launch_chromium(tool), server.url)
        driving.upload(page, {path.name: path.read_bytes() for path in args.case.glob("*.csv")})
        driving.go_to(page, "What if")
        page.wait_for_function(_SHOWS, arg="Baseline")
        stop, deadline = page.locator(".st-key-stop_what_if button"), time.monotonic() + args.baseline
        while stop.count() and time.monotonic() < deadline:
            page.wait_for_timeout(200)
        stop.evaluate_all("buttons => buttons.forEach(button => button.click())")
        stop.wait_for(state="detached")
        times = []
        for move in (*MOVES, MOVE_BACK):
            page.wait_for_timeout(args.pause * 1000)
            times.append(seconds_to_plan(page, *move))
            print(f"{move[2]:24}{times[-1]:5.2f} s")
    *new, tried = times
    print(f"New settings: median {median(new):.2f} s, most {max(new):.2f} s. A setting already tried: {tried:.2f} s.")


if __name__ == "__main__":
    main()

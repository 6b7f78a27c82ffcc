"""The rolling horizon: solve a window, commit its first days, carry positions and counters forward, go on."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Literal

from mrp_core.analysis.experiments.control import (
    DEFAULT_EFFORT,
    Effort,
    OnProgress,
    Progress,
    ShouldStop,
    ignore,
    never,
)
from mrp_core.analysis.experiments.forecast.cuts import Cut, between
from mrp_core.analysis.experiments.forecast.levelling import Peaks, level, peaks_of
from mrp_core.analysis.experiments.forecast.period import Seam, lift_capacities, repeat_schedule, seams
from mrp_core.domain.audit import audit, certify
from mrp_core.domain.case import Case
from mrp_core.domain.errors import InputError, NoPlanError
from mrp_core.domain.plan import Decisions, Plan
from mrp_core.domain.rules import Rules
from mrp_core.domain.wording import day_text

Goal = Literal["checks", "level"]
GOALS: dict[Goal, str] = {"checks": "Fewest checks", "level": "Most level workload"}
MOST_WEEKS = 53
LONGEST_WINDOW = 31


@dataclass(frozen=True)
class Outlook:
    """What to forecast. `weeks` repeats or cuts the schedule; None takes it as it is."""

    window: int = 5
    step: int = 2
    weeks: int | None = None
    goal: Goal = "checks"
    lifted: bool = False  # capacities

    def __post_init__(self) -> None:
        if not 1 <= self.step <= self.window <= LONGEST_WINDOW:
            raise InputError(
                f"The window must be from 1 to {LONGEST_WINDOW} days and the step from 1 day to the window, "
                f"not {self.window} and {self.step}."
            )
        if self.weeks is not None and not 1 <= self.weeks <= MOST_WEEKS:
            raise InputError(f"A forecast runs for 1 to {MOST_WEEKS} weeks, not {self.weeks}.")
        if self.goal not in GOALS:
            raise InputError(f"The goal must be {' or '.join(GOALS)}, not {self.goal!r}.")

    def windows(self, days: int) -> int:
        """How many windows cover so many days."""
        return 1 + max(0, math.ceil((days - self.window) / self.step))


@dataclass(frozen=True)
class Window:
    first_day: date
    last_day: date
    plan: Plan  # for these days alone
    seconds: float


@dataclass(frozen=True)
class Forecast:
    """`plan` is stitched from the windows and audited over `case`, with checks allowed any number of days early.

    Later windows re-route the tails, so a committed check may turn out earlier than the rule of its window allowed.
    However well each window is solved, the whole is not proven best.
    """

    case: Case  # repeated and lifted as asked
    today: Case  # with today's capacities
    outlook: Outlook
    plan: Plan
    windows: tuple[Window, ...]
    repeated_days: int  # the length of the schedule that was repeated, or 0
    seams: tuple[Seam, ...]
    stopped: bool


@dataclass(frozen=True)
class _Start:
    """Where a window begins."""

    cut: Cut
    peaks: Peaks
    warm_start: Decisions | None


def forecast(
    case: Case,
    rules: Rules,
    outlook: Outlook | None = None,
    *,
    effort: Effort = DEFAULT_EFFORT,
    on_progress: OnProgress = ignore,
    should_stop: ShouldStop = never,
) -> Forecast:
    """Plan the whole period window by window. After a stop, the forecast ends with the last finished window."""
    if rules.model == "first":
        raise InputError("A forecast follows each counter through many checks, so it cannot use the model 'first'.")
    outlook = outlook or Outlook()
    source = case.first_days(rules.days)
    today = repeat_schedule(source, outlook.weeks * 7) if outlook.weeks else source
    period = lift_capacities(today) if outlook.lifted else today
    began = time.monotonic()
    windows = _roll(period, rules, outlook, effort, on_progress, should_stop)
    plan = _stitch(period, rules, windows)
    repeated = today.days > source.days
    return Forecast(
        period,
        today,
        outlook,
        replace(plan, seconds=time.monotonic() - began),
        tuple(windows),
        source.days * repeated,
        seams(source) if repeated else (),
        plan.status == "stopped",
    )


def _roll(
    period: Case, rules: Rules, outlook: Outlook, effort: Effort, on_progress: OnProgress, should_stop: ShouldStop
) -> list[Window]:
    starts, windows = [_Start(Cut(period), {}, None)], list[Window]()
    last_day = min(period.last_day, period.date_of(outlook.window))
    while True:
        start = starts[-1]
        rest, days = start.cut.case, start.cut.case.day_of(last_day)
        dates = f"{day_text(rest.first_day)} to {day_text(last_day)}"
        on_progress(Progress(outlook.windows(period.day_of(last_day)) - 1, outlook.windows(period.days), dates))
        try:
            window = _solve_window(start, rules, days, outlook.goal, effort, should_stop)
        except NoPlanError as error:
            if windows and should_stop():
                return windows
            if not windows:
                raise
            if period.day_of(last_day) - period.day_of(windows[-1].first_day) >= LONGEST_WINDOW:
                raise NoPlanError(f"No plan was found for {dates}, after the days committed before. {error}") from error
            # What was committed has put a lock out of reach, or used up the cap: plan those days again, with these.
            starts.pop()
            windows.pop()
            continue
        if window.plan.status == "stopped":
            return windows or [window]
        windows.append(window)
        if last_day == period.last_day or should_stop():
            return windows
        committed = days - outlook.window + outlook.step
        report = audit(rest, window.plan)
        starts.append(
            _Start(
                start.cut.after(window.plan, report, committed),
                peaks_of((load for load in report.loads if rest.day_of(load.night) < committed), start.peaks),
                between(rest, window.plan, committed + 1, days, days),
            )
        )
        last_day = min(period.last_day, rest.date_of(days + outlook.step))


def _solve_window(
    start: _Start, rules: Rules, days: int, goal: Goal, effort: Effort, should_stop: ShouldStop
) -> Window:
    began = time.monotonic()
    case, window_rules = start.cut.window(rules, days)
    plan = effort.solve(case, window_rules, start.warm_start, should_stop)
    if goal == "level" and plan.status != "stopped":
        plan = level(case, plan, start.peaks, effort, should_stop)
    return Window(case.first_day, case.last_day, plan, time.monotonic() - began)


def _stitch(period: Case, rules: Rules, windows: Sequence[Window]) -> Plan:
    """Each window up to the start of the next, and the last one whole."""
    last = windows[-1]
    parts: list[Decisions] = []
    for window, following in pairwise(windows):
        end = period.day_of(following.first_day) - 1
        parts.append(between(period, window.plan, period.day_of(window.first_day), end, end - 1))
    parts.append(last.plan)
    decisions = Decisions(
        {line: tail for part in parts for line, tail in part.assignments.items()},
        tuple(placed for part in parts for placed in part.checks),
    )
    cut_short = last.last_day < period.last_day
    whole = replace(
        rules,
        early_days=None,
        end_of_horizon_checks=last.plan.rules.end_of_horizon_checks,
        days=period.day_of(last.last_day) if cut_short else rules.days and period.days,
    )
    plan = certify(period, decisions, whole)
    return replace(plan, status="stopped") if cut_short or last.plan.status == "stopped" else plan

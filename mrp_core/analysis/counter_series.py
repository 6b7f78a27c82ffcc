"""A tail's counters through time: the sawtooth."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple

from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Case, Usage
from mrp_core.domain.ledger import UNITS, Ledger, Unit


class CounterPoint(NamedTuple):
    time: datetime
    value: float
    event: str


@dataclass(frozen=True)
class CounterSeries:
    """Hours are decimal. The series ends where the counter is no longer followed."""

    check: str
    is_task: bool
    unit: Unit
    limit: float
    points: tuple[CounterPoint, ...]


def counter_series(report: Audit, tail: str) -> tuple[CounterSeries, ...]:
    """One series for each check or task of the tail and each unit in which it has a limit."""
    ledger = report.ledgers[tail]
    found = []
    for name, work in ledger.programme.items():
        history = _history(ledger, name)
        for index, (unit, limit) in enumerate(zip(UNITS, work.limits, strict=True)):
            if limit is not None:
                scale = 60 if unit == "hours" else 1
                points = tuple(CounterPoint(moment, used[index] / scale, event) for moment, used, event in history)
                found.append(CounterSeries(name, work.is_task, unit, limit / scale, points))
    return tuple(found)


def _history(ledger: Ledger, name: str) -> list[tuple[datetime, Usage, str]]:
    case = ledger.case
    start = min([_midnight_after(case, 0), *(line.departure for line in ledger.rotation)]) - timedelta(hours=2)
    history = [(start, ledger.programme[name].used, "Tonight")]

    def add(moment: datetime, used: Usage, event: str) -> None:
        history.append((max(moment, history[-1][0]), used, event))  # a broken published plan can overlap itself

    for day in range(case.days + 1):
        used = ledger.used(name, day)
        for line in ledger.rotation:
            if case.day_of(line.date) == day:
                minutes, cycles, _ = history[-1][1]
                add(line.departure, Usage(minutes, cycles, used.days), f"{line.name} leaves {line.origin}")
                flown = Usage(minutes + line.block_minutes, cycles + line.cycles, used.days)
                add(line.arrival, flown, f"{line.name} reaches {line.destination}")
        for placed in ledger.checks:
            if case.day_of(placed.night) == day and name in ledger.programme[placed.check].resets:
                moment = _middle_of_night(ledger, day)
                add(moment, used, f"Before {placed.check} at {placed.station}")
                add(moment, Usage(), f"{placed.check} done at {placed.station}")
                if ledger.is_followed_once(name):
                    return history
                break
    if case.days not in ledger.reset_nights(name):
        add(_midnight_after(case, case.days), ledger.used(name, case.days), "End of the last day")
    return history


def _middle_of_night(ledger: Ledger, night: int) -> datetime:
    """Midnight, or the nearest time that is well inside the ground stay."""
    stay, moment = ledger.stay(night), _midnight_after(ledger.case, night)
    margin = timedelta(hours=1)
    if stay.since and stay.until:
        margin = min(margin, (stay.until - stay.since) / 2)
    if stay.since:
        moment = max(moment, stay.since + margin)
    return min(moment, stay.until - margin) if stay.until else moment


def _midnight_after(case: Case, day: int) -> datetime:
    return datetime.combine(case.date_of(day + 1), time())

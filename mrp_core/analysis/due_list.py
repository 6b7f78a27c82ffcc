"""What each tail has left tonight, most urgent first."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date
from statistics import fmean

from mrp_core.analysis.published import published_audit
from mrp_core.domain.case import Case, Requirement
from mrp_core.domain.ledger import UNITS, Ledger, Unit, share_used, unit_passed
from mrp_core.domain.plan import PlacedCheck
from mrp_core.domain.rules import Rules
from mrp_core.domain.wording import day_text


@dataclass(frozen=True)
class DueItem:
    """An amount left is None where there is no such limit, and negative where the limit is passed."""

    tail: str
    station: str
    check: str
    is_task: bool
    minutes_left: int | None
    cycles_left: int | None
    days_left: int | None
    share_used: float
    overdue: bool
    due_night: date | None  # on the published rotation; None if that lies beyond the horizon
    driver: Unit  # the limit that runs out first
    planned: PlacedCheck | None  # the first published check that resets it
    nights_left: float  # until the due night, or an estimate from the average line where there is none
    is_near: bool  # average lines would use it up within the horizon, though the published ones do not

    @property
    def status(self) -> str:
        if self.overdue:
            return "Overdue"
        if self.due_night is None:
            return "Due soon if flown" if self.is_near else "Not due"
        return "Due tonight" if self.nights_left == 0 else f"Due {day_text(self.due_night)} night"


def due_list(case: Case, rules: Rules | None = None) -> tuple[DueItem, ...]:
    report = published_audit(case, rules)
    lines = report.case.lines
    daily = (fmean([line.block_minutes for line in lines] or [0]), fmean([line.cycles for line in lines] or [0]), 1.0)
    items = (_item(ledger, work, daily) for ledger in report.ledgers.values() for work in ledger.programme.values())
    return tuple(
        sorted(items, key=lambda item: (not item.overdue, item.nights_left, -item.share_used, item.tail, item.check))
    )


def _item(ledger: Ledger, work: Requirement, daily: tuple[float, float, float]) -> DueItem:
    case = ledger.case
    minutes, cycles, days = left = [
        None if limit is None else limit - used for limit, used in zip(work.limits, work.used, strict=True)
    ]
    lasts = {
        unit: amount / rate if rate else math.inf
        for unit, amount, rate in zip(UNITS, left, daily, strict=True)
        if amount is not None
    }
    driver = min(lasts, key=lasts.__getitem__, default=UNITS[-1])
    passed = unit_passed(work.used, work.limits)
    night: int | None = None
    if passed:
        night, driver = 0, passed
    elif overrun := ledger.overrun(work.name, None):
        night, driver = overrun.day - 1, overrun.unit
    elif days is not None and days < case.days:  # the calendar runs whether or not anything is published for the tail
        night, driver = days, "days"
    published_days = max((flown.day for flown in ledger.flying()), default=0)
    nights_left = max(lasts.get(driver, math.inf), published_days) if night is None else night
    return DueItem(
        ledger.tail.name,
        ledger.tail.station,
        work.name,
        work.is_task,
        minutes,
        cycles,
        days,
        share_used(work.used, work.limits),
        passed is not None,
        None if night is None else case.date_of(night),
        driver,
        next((placed for placed in ledger.checks if work.name in ledger.programme[placed.check].resets), None),
        nights_left,
        night is None and nights_left < case.days,
    )

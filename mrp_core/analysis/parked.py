"""Tails that a legal plan keeps on the ground past a limit, because parking them saves the check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mrp_core.domain.audit import Audit
from mrp_core.domain.ledger import Ledger, unit_passed
from mrp_core.domain.wording import day_text

PARKED = "Parked with work overdue"


class Parked(NamedTuple):
    tail: str
    text: str


def parked_overdue(report: Audit) -> tuple[Parked, ...]:
    """They look like spares on the chart, and must not be used as such."""
    found = []
    for tail, ledger in sorted(report.ledgers.items()):
        if expiries := sorted(_expiries(ledger)):
            case = report.case
            work = " and ".join(
                f"{name} overdue" + (f" from {day_text(case.date_of(day))}" if day > 1 else "")
                for day, name in expiries
            )
            found.append(
                Parked(tail, f"{tail} is left at {ledger.stay(case.days).station} with {work}. It is no spare.")
            )
    return tuple(found)


def _expiries(ledger: Ledger) -> Iterator[tuple[int, str]]:
    """Each check or task that ends the plan past its limit, with the first day on which it is."""
    last = ledger.case.days
    for name, used in ledger.counters(last).items():
        limits = ledger.programme[name].limits
        if unit_passed(used, limits) and last not in (resets := ledger.reset_nights(name)):
            days = range(max(resets, default=0) + 1, last + 1)
            yield next(day for day in days if unit_passed(ledger.used(name, day), limits)), name

"""What all edits have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from datetime import date, datetime
from typing import Any, ClassVar

from mrp_core.domain.case import Case, Line, Tail
from mrp_core.domain.errors import InputError
from mrp_core.domain.wording import day_text

LARGEST_AMOUNT = 10_000_000


class Edit(ABC):
    """A change to a case, as a frozen value. Undoing one is applying the others to the original case."""

    kind: ClassVar[str]  # its name in saved work, which must never change

    @abstractmethod
    def apply(self, case: Case) -> Case:
        """The edited case. Raises InputError, saying why, if the edit does not fit this case."""

    @abstractmethod
    def describe(self) -> str:
        """The edit in a controller's words."""


def find_tail(case: Case, name: str) -> Tail:
    if name not in case.tail_by_name:
        raise InputError(f"Tail {name} is not in the fleet.")
    return case.tail_by_name[name]


def find_line(case: Case, name: str) -> Line:
    if name not in case.line_by_name:
        raise InputError(f"Line {name} is not in the schedule.")
    return case.line_by_name[name]


def change_tail(case: Case, name: str, **changes: Any) -> Case:
    changed = replace(find_tail(case, name), **changes)
    return replace(case, tails=tuple(changed if tail.name == name else tail for tail in case.tails))


def change_line(case: Case, name: str, **changes: Any) -> Case:
    changed = replace(find_line(case, name), **changes)
    return replace(case, lines=tuple(changed if line.name == name else line for line in case.lines))


def require_amounts(**amounts: float | None) -> None:
    for name, amount in amounts.items():
        if amount is not None and not 0 <= amount <= LARGEST_AMOUNT:
            raise InputError(f"{name.replace('_', ' ').capitalize()} must be from 0 to {LARGEST_AMOUNT:,}.")


def require_utc(moment: datetime | None) -> None:
    if moment and moment.tzinfo:
        raise InputError("Give the time in UTC, without a time zone.")


def nights_within(case: Case, first: date, last: date) -> list[date]:
    """The nights from first to last that the case has."""
    if last < first:
        raise InputError(f"The last night, {day_text(last)}, is before the first, {day_text(first)}.")
    nights = [night for night in map(case.date_of, range(case.days + 1)) if first <= night <= last]
    if not nights:
        span = f"{day_text(case.date_of(0))} to {day_text(case.last_day)} {case.last_day.year}"
        raise InputError(f"The night of {day_text(first)} {first.year} is outside the nights of this case, {span}.")
    return nights

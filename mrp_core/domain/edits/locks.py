"""The controller's own decisions, which a solve must work around."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date

from mrp_core.domain.audit import audit
from mrp_core.domain.case import Case, PlannedCheck
from mrp_core.domain.edits.base import Edit, change_line, find_line, find_tail, nights_within
from mrp_core.domain.errors import InputError
from mrp_core.domain.plan import Decisions, PlacedCheck
from mrp_core.domain.trial import ineligibility
from mrp_core.domain.wording import day_text


@dataclass(frozen=True)
class LockLine(Edit):
    """The tail becomes the line's published one, and no other may fly it."""

    kind = "lock-line"
    line: str
    tail: str

    def apply(self, case: Case) -> Case:
        line, tail = find_line(case, self.line), find_tail(case, self.tail)
        if reason := ineligibility(case, tail.name, line):
            raise InputError(reason)
        same_day = [
            other for other in case.lines if (other.date, other.tail) == (line.date, tail.name) and other is not line
        ]
        for other in same_day:
            if other.locked:
                raise InputError(
                    f"{tail.name} cannot fly {line.name} on {day_text(line.date)}: "
                    f"{other.name} is locked to it that day. Unlock {other.name} first."
                )
        return change_line(case, line.name, tail=tail.name, locked=True)

    def describe(self) -> str:
        return f"Line {self.line} is locked to {self.tail}"


@dataclass(frozen=True)
class GiveLine(LockLine):
    """A lock to another tail than the plan has."""

    kind = "give-line"

    def describe(self) -> str:
        return f"Line {self.line} is given to {self.tail}"


@dataclass(frozen=True)
class UnlockLine(Edit):
    kind = "unlock-line"
    line: str

    def apply(self, case: Case) -> Case:
        return change_line(case, self.line, locked=False)

    def describe(self) -> str:
        return f"Line {self.line} is unlocked"


@dataclass(frozen=True)
class LockCheck(Edit):
    """The check or task must be done on that night at that station."""

    kind = "lock-check"
    tail: str
    check: str
    night: date
    station: str

    def apply(self, case: Case) -> Case:
        tail = find_tail(case, self.tail)
        nights_within(case, self.night, self.night)
        work = case.programme(tail.name).get(self.check)
        if work is None:
            raise InputError(f"{tail.name} has no check or task called {self.check}.")
        if not work.can_be_done(tail, case.capacity(self.station, self.night)):
            raise InputError(f"{self.station} does not do {self.check} on {tail.name} on {day_text(self.night)} night.")
        others = [
            row
            for row in case.planned_checks
            if (row.tail, row.check) != (self.tail, self.check) or not (row.night == self.night or work.is_task)
        ]
        locked = PlannedCheck(self.tail, self.check, self.night, self.station, locked=True)
        case = replace(case, planned_checks=(*others, locked))
        self._refuse_clash_with_other_locks(case)
        return case

    def describe(self) -> str:
        return f"{self.check} on {self.tail} is locked at {self.station} on {day_text(self.night)} night"

    def _refuse_clash_with_other_locks(self, case: Case) -> None:
        that_night = [
            PlacedCheck(row.tail, row.check, row.night, row.station)
            for row in case.planned_checks
            if row.locked and row.night == self.night
        ]
        for other in that_night:
            if other.tail == self.tail and other.station != self.station:
                raise InputError(
                    f"{self.tail} has {other.check} locked at {other.station} that night. Unlock it first."
                )
        for breach in audit(case, Decisions({}, tuple(that_night))).breaches:
            if breach.kind == "capacity" and breach.station == self.station:
                raise InputError(f"{breach.message} That counts locked checks alone.")


@dataclass(frozen=True)
class UnlockCheck(Edit):
    """The check stays in the published plan, but may be moved."""

    kind = "unlock-check"
    tail: str
    check: str
    night: date

    def apply(self, case: Case) -> Case:
        mine = [
            row
            for row in case.planned_checks
            if (row.tail, row.check, row.night) == (self.tail, self.check, self.night)
        ]
        if not mine:
            raise InputError(f"{self.tail} has no planned {self.check} on {day_text(self.night)} night.")
        rows = (replace(row, locked=False) if row in mine else row for row in case.planned_checks)
        return replace(case, planned_checks=tuple(rows))

    def describe(self) -> str:
        return f"{self.check} on {self.tail} on {day_text(self.night)} night is unlocked"

"""One tail's rotation replayed: its ground stays and what is on each counter after each line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from mrp_core.domain.case import Case, Limits, Line, Requirement, Tail, Usage
from mrp_core.domain.plan import PlacedCheck
from mrp_core.domain.rules import Rules

Unit = Literal["hours", "cycles", "days"]
UNITS: tuple[Unit, ...] = ("hours", "cycles", "days")


class Stay(NamedTuple):
    """A whole ground stay. An open end is None."""

    station: str
    since: datetime | None
    until: datetime | None

    def lasts(self, minutes: int) -> bool:
        return self.since is None or self.until is None or (self.until - self.since).total_seconds() >= minutes * 60


class Flying(NamedTuple):
    day: int
    minutes: int
    cycles: int


class Overrun(NamedTuple):
    """The first flown day that passes a limit."""

    day: int
    unit: Unit
    used: Usage


@dataclass(frozen=True)
class Ledger:
    """Answers what a tail has used, and when it runs out, given its lines and checks."""

    case: Case
    rules: Rules
    tail: Tail
    rotation: Sequence[Line]  # in order of day
    checks: Sequence[PlacedCheck]  # all in the tail's programme

    @property
    def programme(self) -> Mapping[str, Requirement]:
        return self.case.programme(self.tail.name)

    def stay(self, night: int) -> Stay:
        evening = self.case.date_of(night)
        before = [line for line in self.rotation if line.date <= evening]
        until = next((line.departure for line in self.rotation if line.date > evening), None)
        if before:
            return Stay(before[-1].destination, before[-1].arrival, until)
        return Stay(self.tail.station, self.tail.available_from, until)

    def reset_nights(self, name: str) -> list[int]:
        """The nights on which a check's counters go back to zero, by itself or by a check that includes it."""
        return sorted(
            {self.case.day_of(done.night) for done in self.checks if name in self.programme[done.check].resets}
        )

    def is_followed_once(self, name: str) -> bool:
        return self.programme[name].is_task or self.rules.model == "first"

    def flying(self) -> list[Flying]:
        """The flown days, and the notional day of the reserve if the rules ask for one."""
        days = [Flying(self.case.day_of(line.date), line.block_minutes, line.cycles) for line in self.rotation]
        if self.rules.end_of_horizon_checks:
            days.append(Flying(self.case.days + 1, self.rules.reserve_minutes, self.rules.reserve_cycles))
        return days

    def used(self, name: str, day: int) -> Usage:
        """The counters at the end of a day's flying, before that night's checks."""
        reset = max((night for night in self.reset_nights(name) if night < day), default=None)
        return self._used_since(name, reset, day, self.flying())

    def counters(self, day: int) -> dict[str, Usage]:
        """`used` for each check and task that is still followed on that day."""
        return {
            name: self.used(name, day)
            for name in self.programme
            if not (self.is_followed_once(name) and any(night < day for night in self.reset_nights(name)))
        }

    def overrun(self, name: str, reset: int | None) -> Overrun | None:
        """Where a limit would be passed if nothing reset the counters after night `reset` (None: never)."""
        flying = self.flying()
        for day, _, _ in flying:
            if reset is None or day > reset:
                used = self._used_since(name, reset, day, flying)
                if unit := unit_passed(used, self.programme[name].limits):
                    return Overrun(day, unit, used)
        return None

    def _used_since(self, name: str, reset: int | None, day: int, flying: Iterable[Flying]) -> Usage:
        minutes, cycles, days = self.programme[name].used if reset is None else Usage(0, 0, -reset)
        for flown in flying:
            if (reset is None or flown.day > reset) and flown.day <= day:
                minutes, cycles = minutes + flown.minutes, cycles + flown.cycles
        return Usage(minutes, cycles, days + day)


def unit_passed(used: Usage, limits: Limits) -> Unit | None:
    """The first unit in which a limit is passed. Reaching a limit exactly is legal."""
    for unit, amount, limit in zip(UNITS, used, limits, strict=True):
        if limit is not None and amount > limit:
            return unit
    return None


def share_used(used: Usage, limits: Limits) -> float:
    """The share of the interval that is gone, in the unit closest to its limit."""
    return max(
        (amount / limit if limit > 0 else 1.0 for amount, limit in zip(used, limits, strict=True) if limit is not None),
        default=0.0,
    )

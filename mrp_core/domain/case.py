"""The state of the airline tonight. Times are naive UTC; durations are whole minutes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from mrp_core.domain.errors import InputError


class Usage(NamedTuple):
    """What a tail has used since a check."""

    minutes: int = 0
    cycles: int = 0
    days: int = 0


class Limits(NamedTuple):
    """What a tail may use between checks; None is no limit."""

    minutes: int | None = None
    cycles: int | None = None
    days: int | None = None


@dataclass(frozen=True)
class Tail:
    name: str
    station: str
    fleet: str = ""
    available_from: datetime | None = None
    tags: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Check:
    """A recurring check. A row for a fleet replaces the row with a blank fleet."""

    name: str
    limits: Limits
    man_hours: float
    ground_minutes: int
    fleet: str = ""
    includes: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Counter:
    tail: str
    check: str
    used: Usage


@dataclass(frozen=True)
class Task:
    """One-off work on one tail. `due` is the last date on which the tail may fly without it."""

    tail: str
    name: str
    man_hours: float
    ground_minutes: int
    due: date | None = None
    minutes_left: int | None = None
    cycles_left: int | None = None
    stations: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Capacity:
    """What a station can do on one night, or on every night if `night` is None. Empty sets mean all."""

    station: str
    man_hours: float
    night: date | None = None
    slots: int | None = None
    checks: frozenset[str] = frozenset()
    fleets: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Leg:
    flight: str
    origin: str
    destination: str
    departure: datetime
    arrival: datetime
    block_minutes: int
    cycles: int = 1


@dataclass(frozen=True)
class Line:
    """The legs, in order, that one aircraft flies on one operating day. `tail` is the published one."""

    name: str
    date: date
    legs: tuple[Leg, ...]
    fleet: str = ""
    tail: str = ""
    needs: frozenset[str] = frozenset()
    locked: bool = False

    @property
    def origin(self) -> str:
        return self.legs[0].origin

    @property
    def destination(self) -> str:
        return self.legs[-1].destination

    @property
    def departure(self) -> datetime:
        return self.legs[0].departure

    @property
    def arrival(self) -> datetime:
        return self.legs[-1].arrival

    @cached_property
    def block_minutes(self) -> int:
        return sum(leg.block_minutes for leg in self.legs)

    @cached_property
    def cycles(self) -> int:
        return sum(leg.cycles for leg in self.legs)


@dataclass(frozen=True)
class PlannedCheck:
    tail: str
    check: str
    night: date
    station: str
    locked: bool = False


@dataclass(frozen=True)
class Requirement:
    """A check or a task as it applies to one tail, so that other code need not tell the two apart."""

    name: str
    limits: Limits
    used: Usage
    man_hours: float
    ground_minutes: int
    resets: frozenset[str]  # itself and all that it includes, transitively
    is_task: bool = False
    stations: frozenset[str] = frozenset()

    def can_be_done(self, tail: Tail, capacity: Capacity | None) -> bool:
        """Whether a station with this capacity does such work on this tail, man-hours aside."""
        if capacity is None or (capacity.fleets and tail.fleet not in capacity.fleets):
            return False
        if self.is_task:
            return not self.stations or capacity.station in self.stations
        return not capacity.checks or self.name in capacity.checks


@dataclass(frozen=True)
class Case:
    """Days are 1..`days`. Night n follows day n and bears its date; night 0 is tonight.

    The horizon is stored, not derived, so that cancelling a day's lines does not move tonight.
    """

    first_day: date
    last_day: date
    tails: tuple[Tail, ...]
    checks: tuple[Check, ...]
    counters: tuple[Counter, ...]
    stations: tuple[Capacity, ...]
    lines: tuple[Line, ...]
    planned_checks: tuple[PlannedCheck, ...] = ()
    tasks: tuple[Task, ...] = ()
    name: str = field(default="", compare=False)

    @property
    def days(self) -> int:
        return self.day_of(self.last_day)

    def day_of(self, when: date) -> int:
        """The number of the day, or of the night, that bears this date."""
        return (when - self.first_day).days + 1

    def date_of(self, day_or_night: int) -> date:
        return self.first_day + timedelta(days=day_or_night - 1)

    @cached_property
    def tail_by_name(self) -> Mapping[str, Tail]:
        return {tail.name: tail for tail in self.tails}

    @cached_property
    def line_by_name(self) -> Mapping[str, Line]:
        return {line.name: line for line in self.lines}

    def capacity(self, station: str, night: date) -> Capacity | None:
        return self._capacities.get((station, night)) or self._capacities.get((station, None))

    def programme(self, tail: str) -> Mapping[str, Requirement]:
        """The tail's checks and tasks by name."""
        return self._programmes[tail]

    def first_days(self, days: int | None) -> Case:
        """The case cut to its first days; None keeps them all."""
        if days is None or days >= self.days:
            return self
        last_day = self.date_of(days)
        return replace(
            self,
            last_day=last_day,
            lines=tuple(line for line in self.lines if line.date <= last_day),
            planned_checks=tuple(planned for planned in self.planned_checks if planned.night <= last_day),
        )

    @cached_property
    def _capacities(self) -> Mapping[tuple[str, date | None], Capacity]:
        return {(row.station, row.night): row for row in self.stations}

    @cached_property
    def _programmes(self) -> Mapping[str, Mapping[str, Requirement]]:
        used = {(counter.tail, counter.check): counter.used for counter in self.counters}
        programmes: dict[str, dict[str, Requirement]] = {}
        for tail in self.tails:
            checks = checks_of_fleet(self.checks, tail.fleet)
            if missing := [name for name in checks if (tail.name, name) not in used]:
                raise InputError(f"Tail {tail.name} has no counter for check {missing[0]}. Add it to the counters.")
            programmes[tail.name] = {
                name: Requirement(
                    name,
                    check.limits,
                    used[tail.name, name],
                    check.man_hours,
                    check.ground_minutes,
                    _resets(name, checks),
                )
                for name, check in checks.items()
            }
        for task in self.tasks:
            if task.name in programmes[task.tail]:
                raise InputError(f"Tail {task.tail} already has a check or task called {task.name}. Rename the task.")
            limits = Limits(task.minutes_left, task.cycles_left, self.day_of(task.due) if task.due else None)
            programmes[task.tail][task.name] = Requirement(
                task.name,
                limits,
                Usage(),
                task.man_hours,
                task.ground_minutes,
                frozenset({task.name}),
                True,
                task.stations,
            )
        return programmes


def checks_of_fleet(checks: Iterable[Check], fleet: str) -> dict[str, Check]:
    """The checks that apply to a fleet, by name."""
    general_first = sorted(checks, key=lambda check: bool(check.fleet))
    return {check.name: check for check in general_first if check.fleet in ("", fleet)}


def _resets(name: str, checks: Mapping[str, Check]) -> frozenset[str]:
    reached, frontier = {name}, [name]
    while frontier:
        included = (checks[frontier.pop()].includes & checks.keys()) - reached
        reached |= included
        frontier += included
    return frozenset(reached)

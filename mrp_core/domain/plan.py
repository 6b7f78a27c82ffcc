"""A plan: who flies what, which checks are done where, and how good that is known to be."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from mrp_core.domain.case import Case
from mrp_core.domain.rules import Level, Rules

Status = Literal["optimal", "time_limit", "stopped", "heuristic"]


class Score(NamedTuple):
    uncovered: int
    short: int
    checks: int
    changes: int

    def rank(self, rules: Rules) -> tuple[int, ...]:
        """Sorts plans best first under these rules."""
        return tuple(getattr(self, level) for level in rules.levels)


class PlacedCheck(NamedTuple):
    """A check or task that is done."""

    tail: str
    check: str
    night: date
    station: str


class Improvement(NamedTuple):
    seconds: float
    score: Score


class BoundRise(NamedTuple):
    seconds: float
    level: Level
    bound: int


@dataclass(frozen=True)
class Decisions:
    """Assignments (line -> tail) and checks that nobody has vouched for yet."""

    assignments: Mapping[str, str]
    checks: tuple[PlacedCheck, ...]


@dataclass(frozen=True, kw_only=True)
class Plan(Decisions):
    """Decisions that passed the audit under `rules`.

    `bounds` has, for each optimised level, a proven lower bound among plans at least as good on the levels before.
    """

    rules: Rules
    uncovered: tuple[str, ...]
    score: Score
    bounds: Mapping[Level, int]
    status: Status
    seconds: float = 0.0
    progress: tuple[Improvement, ...] = ()
    bound_history: tuple[BoundRise, ...] = ()

    def is_proven(self, level: Level) -> bool:
        return bool(self.bounds.get(level) == getattr(self.score, level))


def published_decisions(case: Case) -> Decisions:
    """The published plan, legal or not."""
    return Decisions(
        {line.name: line.tail for line in case.lines if line.tail},
        tuple(PlacedCheck(row.tail, row.check, row.night, row.station) for row in case.planned_checks),
    )

"""The best plan so far and the bounds on it, reported as they improve."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mrp_core.domain.audit import certify, status_of
from mrp_core.domain.errors import IllegalPlanError
from mrp_core.domain.plan import BoundRise, Improvement, Plan, Score, Status
from mrp_core.solver.budget import Clock
from mrp_core.solver.master import Master
from mrp_core.solver.network import Ints
from mrp_core.solver.rotations import Rotations, to_decisions


class Incumbent:
    """A level's bound holds among plans at least as good as this one on the levels before it."""

    def __init__(self, master: Master, clock: Clock, on_progress: Callable[[Plan], None] | None = None) -> None:
        self.levels = [Score._fields.index(level) for level in master.network.rules.levels]
        self.rotations: Rotations | None = None  # in order of tail
        self.score: Ints = np.zeros(4, np.int64)
        self.bounds: Ints = np.zeros(4, np.int64)
        self._master, self._clock, self._on_progress = master, clock, on_progress
        self._audited: Plan | None = None
        self._progress: list[Improvement] = []
        self._bound_history: list[BoundRise] = []

    def rank(self, score: Ints) -> list[int]:
        return [int(score[level]) for level in self.levels]

    def is_proven(self, level: int) -> bool:
        return self.rotations is not None and bool(self.bounds[level] >= self.score[level])

    def offer(self, rotations: Rotations | None) -> bool:
        """Take a plan if it is a solution and no worse. An equal one is taken quietly, to keep the search moving."""
        if rotations is None:
            return False
        score, first = self._master.score(rotations), self.rotations is None
        if not (first or self.rank(score) <= self.rank(self.score)) or not self._master.is_solved_by(rotations):
            return False
        better = first or self.rank(score) < self.rank(self.score)
        if not first:
            self._drop_outdated_bounds(score)
        self.rotations, self.score, self._audited = rotations.take(np.argsort(rotations.tail)), score, None
        if better:
            self._progress.append(Improvement(self._clock.seconds, Score(*score.tolist())))
            self._report()
        return True

    def raise_bound(self, level: int, bound: int) -> None:
        if bound > self.bounds[level]:
            self._set_bound(level, bound)
            self._report()

    def plan(self, unproven: Status) -> Plan:
        assert self.rotations is not None
        network = self._master.network
        if self._audited is None:
            self._audited = certify(network.case, to_decisions(network, self.rotations), network.rules)
        bounds = dict(zip(network.rules.levels, self.rank(self.bounds), strict=True))
        if list(self._audited.score) != self.score.tolist() or any(self.bounds > self.score):
            raise IllegalPlanError(
                f"The audit scores the plan {self._audited.score}, against the solver's {self.score} and {bounds}."
            )
        return replace(
            self._audited,
            bounds=bounds,
            status=status_of(self._audited.score, bounds, unproven),
            seconds=self._clock.seconds,
            progress=tuple(self._progress),
            bound_history=tuple(self._bound_history),
        )

    def _drop_outdated_bounds(self, score: Ints) -> None:
        """A gain on one level may cost on the next, which admits plans that the later bounds did not cover."""
        for position, level in enumerate(self.levels):
            if score[level] > self.score[level]:
                for later in self.levels[position + 1 :]:
                    self._set_bound(later, 0)

    def _set_bound(self, level: int, bound: int) -> None:
        if bound != self.bounds[level]:
            self.bounds[level] = bound
            name = self._master.network.rules.levels[self.levels.index(level)]
            self._bound_history.append(BoundRise(self._clock.seconds, name, bound))

    def _report(self) -> None:
        if self._on_progress and self.rotations is not None:
            self._on_progress(self.plan("heuristic"))

"""Raising one level's bound: first by the Lagrangian bound of the root, then by SCIP's tree."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from mrp_core.solver.convergence import CLOSELY, Steps, converge
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.relaxation import PRICE_OF_BREAKING_A_ROW, Relaxation
from mrp_core.solver.rotations import SHORT, UNCOVERED
from mrp_core.solver.tree.search import branch_and_price

ROUNDING_MARGIN = 1e-5
PROMISING_NODES = 20
MISSED_TOO_MUCH, WIDEST_ROUND = 4e-3, 1350  # when wide pricing undercuts the estimate by this share, all rounds widen
WEIGHT_OF_A_RARE_FAULT = 4.0  # brings the multipliers for uncovered lines and short tails to the usual size
ROWS_PER_SECOND_OF_TREE = 250  # the simplex method's work grows about with the cube of the rows


class Prover:
    def __init__(self, start: Relaxation, incumbent: Incumbent, level: int) -> None:
        self.incumbent, self.level = incumbent, level
        self._tree_share = 4.0  # of the effort that the heuristics get
        self._weight = WEIGHT_OF_A_RARE_FAULT if level in (UNCOVERED, SHORT) else 1.0
        weights = self._weight * (np.arange(4) == level)
        self.relaxation = start.restricted_to(
            replace(incumbent.master, weights=weights, caps=incumbent.caps_for(level))
        )
        self.relaxation.price_of_breaking_a_cap = PRICE_OF_BREAKING_A_ROW

    def bound_the_root(self, effort: float) -> Steps:
        """Narrow pricing finds good multipliers; wide pricing at the best of them then proves what they promise."""
        relaxation = self.relaxation
        for _ in range(3):
            for _ in converge(relaxation, CLOSELY, 0.5, self._no_more_to_gain):
                self._raise(self._whole(relaxation.bound))
                yield
            hope = self._whole(relaxation.estimate - 0.01)
            if hope <= self.incumbent.bounds[self.level]:
                return
            promised = relaxation.estimate
            self._price_widely(promised - (hope - 1) * self._weight, effort)
            if promised - relaxation.estimate > MISSED_TOO_MUCH * (abs(promised) + 100 * relaxation.scale):
                relaxation.width = min(3 * relaxation.width, WIDEST_ROUND)
            self._raise(self._whole(relaxation.bound))
            yield
            if self._whole(relaxation.estimate - 0.01) >= 0.99 * hope:
                return

    def branch(self, effort: float) -> Steps:
        """Branch-and-price, if this much effort can get past the root."""
        relaxation, incumbent = self.relaxation, self.incumbent
        if effort < (relaxation.master.size / ROWS_PER_SECOND_OF_TREE) ** 3:
            return
        master = replace(relaxation.master, weights=relaxation.master.weights / self._weight)
        rotations = incumbent.best.join(relaxation.in_use)
        floor, cutoff = int(incumbent.bounds[self.level]), int(incumbent.score[self.level])
        outcome = branch_and_price(
            master, relaxation.engine, rotations, floor, cutoff, self._tree_share * effort, incumbent.offer, self._raise
        )
        if outcome.nodes > PROMISING_NODES:  # each run starts over, so one that got going deserves a much longer one
            self._tree_share *= 2
        yield

    def _price_widely(self, room: float, effort: float) -> None:
        clock = self.relaxation.engine.clock
        give_up_at = clock.effort + effort

        def is_enough(bound: float, estimate: float) -> bool:
            return self._whole(bound) >= self._whole(estimate) or clock.effort > give_up_at

        self.relaxation.prove(room / 4, is_enough)

    def _no_more_to_gain(self, best: float, highest: float) -> bool:
        reached = max(self._whole(best - 0.02), int(self.incumbent.bounds[self.level]))
        return reached >= min(int(self.incumbent.score[self.level]), self._whole(highest))

    def _whole(self, value: float) -> int:
        return math.ceil(value / self._weight - ROUNDING_MARGIN) if math.isfinite(value) else 0

    def _raise(self, bound: int) -> None:
        self.incumbent.raise_bound(self.level, bound, self.relaxation.master.caps)

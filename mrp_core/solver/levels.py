"""The work on each level of the objective, with the levels before it held at the best plan's score.

Each kind of level is an endless series of steps; whoever runs it stops when the level is proven. A *guide* is a
relaxation whose weights steer the heuristics. Bounds come only from a prover, whose objective is the level alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrp_core.solver.convergence import ROUGHLY, Steps, converge
from mrp_core.solver.improver import dive_afresh, improve, mend
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.prover import Prover
from mrp_core.solver.relaxation import Relaxation, usual_scale
from mrp_core.solver.rotations import SHORT, UNCOVERED
from mrp_core.solver.tune import P

PATIENCE_PER_ROW, PATIENCE_GROWTH = P("EFF", 1e-3), P("PAT", 1.3)
TOO_LATE_TO_DIVE = 0.8
HIGHEST_WEIGHT = 1e3
LAST_LEVEL_WIDTH = P("W2", 30)  # its multipliers are large, which magnifies the rounding in the pricing table


class Levels:
    def __init__(self, guide: Relaxation, incumbent: Incumbent) -> None:
        self.incumbent, self.clock = incumbent, guide.engine.clock
        self._guide = guide  # weighs uncovered lines, short tails and the first objective
        self._last_guide: Relaxation | None = None

    def steps(self, level: int) -> Steps:
        if level in (UNCOVERED, SHORT):
            return self._coverage(level)
        return self._first_objective(level) if level == self.incumbent.levels[2] else self._second_objective(level)

    def _patiences(self) -> Iterator[float]:
        patience = PATIENCE_PER_ROW * max(10, self.incumbent.master.size)
        while True:
            yield patience
            patience *= PATIENCE_GROWTH

    def _coverage(self, level: int) -> Steps:
        incumbent, guide, prover = self.incumbent, self._guide, None
        for patience in self._patiences():
            if guide.counts[level] < incumbent.score[level] - 0.9:
                yield from improve(guide, incumbent, level, patience)
            yield from converge(guide, ROUGHLY, 0.3)
            prover = prover or Prover(guide, incumbent, level)
            yield from prover.bound_the_root()
            yield from prover.branch(patience)
            # Still a gap: perhaps the last lines cost more checks or changes than the guide was willing to pay.
            weights = guide.master.weights.copy()
            weights[: level + 1] = np.minimum(2 * weights[: level + 1], HIGHEST_WEIGHT)
            guide = guide.restricted_to(replace(guide.master, weights=weights))
            yield from converge(guide, ROUGHLY, 0.6)
            self._guide = guide
            yield from improve(guide, incumbent, level, patience)
            if self.clock.hurry < TOO_LATE_TO_DIVE:
                yield from mend(dive_afresh(guide, incumbent), guide, incumbent, level, patience)

    def _first_objective(self, level: int) -> Steps:
        incumbent, guide = self.incumbent, self._guide
        yield from converge(guide, ROUGHLY, 0.3)
        prover = Prover(guide, incumbent, level)
        for patience in self._patiences():
            yield from prover.bound_the_root()
            yield from prover.branch(patience)
            guide = self._guide = prover.relaxation.restricted_to(guide.master)
            yield from converge(guide, ROUGHLY, 0.5)
            far_off = incumbent.score[level] > 1.05 * guide.counts[level] + 1
            if not far_off or self.clock.hurry >= TOO_LATE_TO_DIVE:
                yield from improve(guide, incumbent, level, patience)
            if self.clock.hurry < TOO_LATE_TO_DIVE:
                yield from mend(dive_afresh(guide, incumbent), guide, incumbent, level, patience)
            if far_off:
                yield from improve(guide, incumbent, level, patience)

    def _second_objective(self, level: int) -> Steps:
        incumbent, first = self.incumbent, self.incumbent.levels[2]
        prover = Prover(self._last_guide or self._guide, incumbent, level)
        if self._last_guide is None:
            prover.relaxation.scale, prover.relaxation.width = usual_scale(level), LAST_LEVEL_WIDTH
            prover.relaxation.stiffness = P("SOFT2", 0.05)
        markup, guide, diver = P("MARKUP", 1.4), None, None
        for patience in self._patiences():
            yield from prover.bound_the_root()
            yield from prover.branch(patience)
            if guide is None:
                guide = diver = self._last_guide = self._trading(prover.relaxation, first)
                yield from converge(guide, ROUGHLY, 0.6)
            if diver and self.clock.hurry < TOO_LATE_TO_DIVE:
                # A dive ends a little above its relaxation, so the first objective is overpriced to start below its cap.
                weights = guide.master.weights.copy()
                weights[first] = markup * guide.cap_prices[first]
                weights[[UNCOVERED, SHORT]] *= markup
                diver = diver.restricted_to(replace(guide.master, weights=weights))
                diver.stiffness = min(diver.stiffness, 0.3)
                yield from converge(diver, ROUGHLY / 2, 0.7)
                rival = dive_afresh(diver, incumbent)
                kept_the_cap = rival is not None and guide.master.score(rival)[first] <= guide.master.caps[first]
                markup = max(1.0, 0.85 * markup) if kept_the_cap else min(4.0, 1.4 * markup)
                yield from mend(rival, diver, incumbent, level, patience)
            yield from improve(guide, incumbent, level, patience)

    def _trading(self, exact: Relaxation, first: int) -> Relaxation:
        """A guide for the second objective. In trouble it breaks the first one's cap, which is easier to mend than a lost line."""
        prices, master = exact.cap_prices, self.incumbent.master
        breaking = P("CAPX", 2.0) * prices[first] + 4 * exact.scale
        weights, caps = exact.master.weights.copy(), master.caps.copy()
        weights[SHORT] = np.clip(prices[SHORT], 1.5 * breaking, 4 * breaking)
        weights[UNCOVERED] = max(min(prices[UNCOVERED], 8 * breaking), 1.5 * weights[SHORT])
        caps[first] = exact.master.caps[first]
        guide = exact.restricted_to(replace(master, weights=weights, caps=caps))
        guide.price_of_breaking_a_cap = float(breaking)
        return guide

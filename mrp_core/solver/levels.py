"""The work on each level of the objective, with the levels before it held at the best plan's score.

Each kind of level is an endless series of steps; whoever runs it stops when the level is proven. A *guide* is a
relaxation whose weights steer the heuristics. Bounds come only from a prover, whose objective is the level alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrp_core.solver.convergence import CLOSELY, ROUGHLY, Steps, converge
from mrp_core.solver.improver import dive_afresh, first_patience, improve, mend
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.prover import Prover
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import SHORT, UNCOVERED

PATIENCE_GROWTH = 1.3
HIGHEST_WEIGHT = 1e3
FIRST_MARKUP, HIGHEST_MARKUP = 1.8, 6.0
NEW_OBJECTIVE_STIFFNESS, NEW_WEIGHTS_STIFFNESS = 0.05, 0.3


class Levels:
    def __init__(self, guide: Relaxation, incumbent: Incumbent) -> None:
        self.incumbent, self.clock = incumbent, guide.engine.clock
        self._guide = guide  # weighs uncovered lines, short tails and the first objective
        self._dive_seconds = 0.7 * self.clock.seconds  # the opening was a root and a dive
        self._last_guide: Relaxation | None = None

    def steps(self, level: int) -> Steps:
        if level in (UNCOVERED, SHORT):
            return self._coverage(level)
        return self._first_objective(level) if level == self.incumbent.levels[2] else self._second_objective(level)

    def _has_time_to_dive(self) -> bool:
        """A hurried dive is wasted: it ends far behind the best plan."""
        return self.clock.has_time_for(self._dive_seconds)

    def _patiences(self) -> Iterator[float]:
        patience = first_patience(self.incumbent.master)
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
            if guide.counts[level] > incumbent.bounds[level] + 0.01:
                yield from prover.bound_the_root(patience)
            yield from prover.branch(patience)
            # Still a gap: perhaps the last lines cost more checks or changes than the guide was willing to pay.
            weights = guide.master.weights.copy()
            weights[: level + 1] = np.minimum(2 * weights[: level + 1], HIGHEST_WEIGHT)
            guide = guide.restricted_to(replace(guide.master, weights=weights))
            yield from converge(guide, ROUGHLY, 0.6)
            self._guide = guide
            yield from improve(guide, incumbent, level, patience)
            if self._has_time_to_dive():
                yield from mend(dive_afresh(guide, incumbent), guide, incumbent, incumbent.levels[2], patience)

    def _first_objective(self, level: int) -> Steps:
        incumbent, guide = self.incumbent, self._guide
        yield from converge(guide, ROUGHLY, 0.3)
        prover = Prover(guide, incumbent, level)
        for patience in self._patiences():
            yield from prover.bound_the_root(patience)
            yield from prover.branch(patience)
            # If a line or a short tail is worth more than the guide pays, its dives would give one up.
            weights, prices = guide.master.weights, prover.relaxation.cap_prices * (np.arange(4) <= SHORT)
            weights = np.where(prices > 1.1 * weights, np.minimum(1.5 * prices, HIGHEST_WEIGHT), weights)
            guide = self._guide = guide.restricted_to(replace(guide.master, weights=weights))
            guide.learn_from(prover.relaxation)
            yield from converge(guide, CLOSELY, 0.5)
            far_off = incumbent.score[level] > 1.05 * guide.counts[level] + 1
            if not far_off or not self._has_time_to_dive():
                yield from improve(guide, incumbent, level, patience)
            if self._has_time_to_dive():
                yield from mend(dive_afresh(guide, incumbent), guide, incumbent, level, patience)
            if far_off:
                yield from improve(guide, incumbent, level, patience)

    def _second_objective(self, level: int) -> Steps:
        incumbent, first = self.incumbent, self.incumbent.levels[2]
        prover = Prover(self._last_guide or self._guide, incumbent, level)
        if self._last_guide is None:
            prover.relaxation.stiffness = prover.relaxation.stiffness.at_most(NEW_OBJECTIVE_STIFFNESS)
        markup, guide = FIRST_MARKUP, None
        for patience in self._patiences():
            yield from prover.bound_the_root(patience)
            yield from prover.branch(patience)
            if guide is None:
                guide = self._last_guide = self._trading(prover.relaxation, first)
                yield from converge(guide, ROUGHLY, 0.6)
            if self._has_time_to_dive():
                # A dive ends a little above its relaxation, so overprice the first objective to start below its cap.
                diver = guide.marked_up(markup)
                diver.stiffness = diver.stiffness.at_most(NEW_WEIGHTS_STIFFNESS)
                yield from converge(diver, ROUGHLY / 2, 0.7)
                rival = dive_afresh(diver, incumbent)
                kept_the_cap = rival is not None and guide.master.score(rival)[first] <= guide.master.caps[first]
                markup = max(1.0, markup / 1.3) if kept_the_cap else min(HIGHEST_MARKUP, 1.8 * markup)
                yield from mend(rival, diver, incumbent, level, patience)
            yield from improve(guide, incumbent, level, patience)

    def _trading(self, exact: Relaxation, first: int) -> Relaxation:
        """A guide for the second objective. In trouble it breaks the first one's cap rather than lose a line."""
        prices, master = exact.cap_prices, self.incumbent.master
        breaking = 2.0 * prices[first] + 4 * exact.scale
        weights, caps = exact.master.weights.copy(), master.caps.copy()
        weights[SHORT] = np.clip(prices[SHORT], 1.5 * breaking, 4 * breaking)
        weights[UNCOVERED] = max(min(prices[UNCOVERED], 8 * breaking), 1.5 * weights[SHORT])
        caps[first] = exact.master.caps[first]
        guide = exact.restricted_to(replace(master, weights=weights, caps=caps))
        guide.price_of_breaking_a_cap = float(breaking)
        return guide

"""Work on one level of the objective, with the levels before it held at the best plan's score."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mrp_core.solver.dive import dive
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.master import Master
from mrp_core.solver.neighbourhoods import Neighbourhoods
from mrp_core.solver.network import Floats
from mrp_core.solver.pricing.engine import NARROW
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import CHANGES, CHECKS, SHORT, UNCOVERED
from mrp_core.solver.tree.search import branch_and_price
from mrp_core.solver.tune import P, log

Steps = Iterator[None]
STALL_ROUNDS = P("STALL", 10)
ROUNDING_MARGIN = 1e-5


def converge(relaxation: Relaxation, is_done: Callable[[float], bool], gain: float = 0.02) -> Steps:
    """Generate columns until the estimate stalls, and leave `priced_at` where it was best."""
    best, best_at, mark, idle = -np.inf, relaxation.priced_at, -np.inf, 0
    while idle < STALL_ROUNDS and not is_done(best):
        relaxation.run_round()
        if relaxation.estimate > best:
            best, best_at = relaxation.estimate, relaxation.priced_at
        idle += relaxation.is_stiff
        if best > mark + gain * relaxation.scale + 2e-4 * abs(best):
            mark, idle = best, 0
        yield
    log(
        f"  converged {relaxation.engine.clock.seconds:.2f}/{relaxation.engine.clock.effort:.2f}",
        relaxation.master.weights,
        relaxation.master.caps,
        round(best, 2),
        round(relaxation.value, 2),
        round(relaxation.bound, 2),
        relaxation.multipliers[-4:].round(2),
    )
    relaxation.priced_at, relaxation.estimate = best_at, best


class LevelSearch:
    def __init__(
        self, whole: Master, start: Relaxation, incumbent: Incumbent, level: int, hurry: Callable[[], float]
    ) -> None:
        self.whole, self.incumbent, self.level, self._hurry = whole, incumbent, level, hurry
        self.clock = start.engine.clock
        self.earlier = incumbent.levels[: incumbent.levels.index(level)]
        self.caps = self._caps()
        self.guide = start
        self._steps = self._search()

    def is_outdated(self) -> bool:
        return not np.array_equal(self.caps, self._caps())

    def step(self) -> None:
        next(self._steps)

    def _caps(self) -> Floats:
        caps = self.whole.caps.copy()
        caps[self.earlier] = self.incumbent.score[self.earlier]
        return caps

    def _search(self) -> Steps:
        is_last = len(self.earlier) == 3
        if is_last:
            first = self.earlier[-1]
            weights = np.zeros(4)
            weights[[UNCOVERED, SHORT, self.level]] = P("M2", 100.0), P("M2", 100.0) / 2, 1
            caps = self.whole.caps.copy()
            caps[first] = self.caps[first]
            self.guide = self.guide.restricted_to(replace(self.whole, weights=weights, caps=caps))
            self.guide.scale = P("SCALE", 5.0) if self.level == CHANGES else 1.0
            self.guide.stiffness = P("SOFT2", 0.02)
            yield from converge(self.guide, lambda _: self._hurry() > 0.4)
        proving = self.guide.restricted_to(self._exact_master())
        yield from self._bound(proving)
        if is_last:
            yield from self._dive()
        neighbourhoods = Neighbourhoods(self.guide, self.incumbent, self.level)
        effort = self.whole.size * P("EFF", 2e-3)
        while True:
            until = self.clock.effort + effort
            while self.clock.effort < until:
                score = self.incumbent.score[self.level]
                neighbourhoods.search_one()
                if self.incumbent.score[self.level] < score:
                    until = self.clock.effort + effort
                yield
            yield from self._branch(proving, effort)
            yield from self._dive()
            yield from self._bound(proving)
            effort *= 2

    def _exact_master(self) -> Master:
        weights = np.zeros(4)
        weights[self.level] = self._unit
        return replace(self.whole, weights=weights, caps=self.caps)

    @property
    def _unit(self) -> float:
        return 4.0 if self.level in (UNCOVERED, SHORT) else 1.0

    def _whole_bound(self, value: float) -> int:
        return math.ceil(value / self._unit - ROUNDING_MARGIN) if math.isfinite(value) else 0

    def _bound(self, proving: Relaxation) -> Steps:
        def closes_the_gap(value: float) -> bool:
            return self._whole_bound(value - 0.02) >= self.incumbent.score[self.level]

        for _ in range(3):
            for _ in converge(proving, lambda best: closes_the_gap(best) or self._hurry() > 0.5 and best > -np.inf):
                self.incumbent.raise_bound(self.level, self._whole_bound(proving.bound))
                yield
            hope = self._whole_bound(proving.estimate - 0.01)
            if hope <= self.incumbent.bounds[self.level]:
                return
            room = proving.estimate - (hope - 1) * self._unit
            give_up = self.clock.effort + P("PROVE", 2e-3) * self.whole.size
            proving.prove(
                room / 4,
                lambda bound, estimate: (
                    self._whole_bound(bound) >= self._whole_bound(estimate) or self.clock.effort > give_up
                ),
            )
            log(
                f"  proved {self.clock.seconds:.2f}/{self.clock.effort:.2f}",
                round(proving.estimate, 2),
                round(proving.bound, 2),
            )
            self.incumbent.raise_bound(self.level, self._whole_bound(proving.bound))
            yield
            if self._whole_bound(proving.estimate - 0.01) >= hope:
                return
            proving.width = 6 * NARROW

    def _dive(self) -> Steps:
        found = dive(self.guide, lambda: max(P("PACE", 0.03), self._hurry() ** 4))
        log(f"  dive {self.clock.seconds:.2f}/{self.clock.effort:.2f}", found and self.whole.score(found))
        self.incumbent.offer(found)
        self.guide.run_round()
        yield

    def _branch(self, proving: Relaxation, effort: float) -> Steps:
        if effort < (self.whole.size / P("TREE", 400)) ** 3:
            return
        assert self.incumbent.rotations is not None
        master = replace(proving.master, weights=proving.master.weights / self._unit)
        rotations = self.incumbent.rotations.join(proving.rotations.take(proving.share > 0))
        outcome = branch_and_price(
            master,
            proving.engine,
            rotations,
            int(self.incumbent.bounds[self.level]),
            int(self.incumbent.score[self.level]),
            effort,
            on_solution=self.incumbent.offer,
            on_bound=lambda bound: self.incumbent.raise_bound(
                self.level, min(bound, int(self.incumbent.score[self.level]))
            ),
        )
        log(
            f"  tree {self.clock.seconds:.2f}/{self.clock.effort:.2f}",
            outcome.bound,
            outcome.nodes,
            outcome.rotations.size,
        )
        yield

"""Column generation on the master's linear relaxation, with a valid Lagrangian bound at every round."""

from __future__ import annotations

import copy
from collections.abc import Callable

import numpy as np

from mrp_core.solver.master import Master, Matrix
from mrp_core.solver.multipliers import Iterate, Program, improve, reduced_costs
from mrp_core.solver.network import Floats
from mrp_core.solver.pricing.engine import NARROW, NO_CUTOFF, Priced, PricingEngine
from mrp_core.solver.rotations import CHANGES, UNCOVERED, Rotations
from mrp_core.solver.tune import P

# Soft at first, while the columns cannot cover the lines and stiff rows would throw the multipliers about.
SOFTEST, STIFFEST, STIFFENING = P("SOFT", 0.005), P("STIFF", 0.2), P("GROW", 1.08)
SITE_STIFFNESS = P("SITE", 0.2)
REVIEWS_PER_ROUND = P("REV", 4)
AWAKE_MARGIN = P("MARGIN", 0.05)
ROTATIONS_PER_ROUND = P("WANT", 8)
COLUMNS_PER_ROW = P("KEEP", 6)
PRICE_OF_BREAKING_A_ROW = 1e4
PRICING_TOLERANCE = 1e-3
EFFORT_PER_ROUND, EFFORT_PER_VISIT = 6e-4, 5e-8


class Relaxation:
    """A restricted master with its approximate solution.

    `estimate` is the Lagrangian value with the rotations that pricing found. `bound` is the best that is proven.
    """

    def __init__(
        self, master: Master, engine: PricingEngine, random: np.random.Generator, rotations: Rotations
    ) -> None:
        self.master, self.engine, self.random = master, engine, random
        self.rotations = rotations
        self.share = np.zeros(rotations.size)
        self.uncovered = np.zeros(master.network.line_count)
        self.multipliers = np.zeros(master.rows.total)
        self.priced_at = self.multipliers.copy()
        self.stiffness = SOFTEST
        self.scale = 1.0  # the size of the multipliers, against those of counting checks
        self.width = NARROW
        self.estimate = self.bound = -np.inf

    def restricted_to(self, master: Master) -> Relaxation:
        """The relaxation of another master on the same network, started from this one's solution."""
        other = copy.copy(self)
        keep = master.admits(self.rotations)
        other.master, other.rotations, other.share = master, self.rotations.take(keep), self.share[keep]
        other.uncovered = self.uncovered * master.lines
        other.multipliers = self.multipliers.copy()
        caps = other.multipliers[master.rows.first_cap :]
        caps[:] = np.maximum(0, caps + self.master.weights - master.weights) * np.isfinite(master.caps)
        other.estimate = other.bound = -np.inf
        return other

    def add(self, rotations: Rotations, share: float = 0.0) -> None:
        self.rotations = self.rotations.join(rotations)
        self.share = np.concatenate([self.share, np.full(rotations.size, share)])

    @property
    def is_stiff(self) -> bool:
        return self.stiffness >= STIFFEST

    @property
    def value(self) -> float:
        """The cost of the approximate solution."""
        return float(self.master.costs(self.rotations) @ np.concatenate([self.uncovered, self.share]))

    def run_round(self) -> None:
        """Improve the solution on the known columns, price at its multipliers, and exchange poor columns for new."""
        master = self.master
        right_hand_side = master.right_hand_side()
        matrix = master.matrix(self.rotations, right_hand_side)
        self.priced_at = master.tidy(self._improve(matrix, right_hand_side), right_hand_side)
        cost, cheapest = self._at_prices(self.rotations, matrix)
        priced = self.engine.price(
            master.prices(self.priced_at), master.limits, master.tails, cheapest[master.tails],
            ROTATIONS_PER_ROUND, self.width, PRICING_TOLERANCE * self.scale,
        )  # fmt: skip
        self._keep_best(cost - cheapest[self.rotations.tail], COLUMNS_PER_ROW * master.size)
        self._take_in(priced, right_hand_side)
        self.stiffness = min(STIFFEST, self.stiffness * STIFFENING)

    def prove(self, tolerance: float, is_enough: Callable[[float, float], bool]) -> None:
        """Price widely at `priced_at`, until the caller has enough of the bound and the estimate."""
        master = self.master
        right_hand_side = master.right_hand_side()
        _, cheapest = self._at_prices(self.rotations, master.matrix(self.rotations, right_hand_side))

        def has_enough(priced: Priced) -> bool:
            return is_enough(*self._values(priced, right_hand_side))

        prices, each = master.prices(self.priced_at), tolerance / max(1, len(master.tails))
        priced = self.engine.price_widening(
            prices, master.limits, master.tails, cheapest[master.tails], each, has_enough, 2
        )
        self._take_in(priced, right_hand_side)

    def regret(self, rotations: Rotations) -> Floats:
        """How much dearer each rotation is, at the last prices, than its tail's best."""
        both = rotations.join(self.rotations)
        cost, cheapest = self._at_prices(both, self.master.matrix(both, self.master.right_hand_side()))
        return np.asarray(cost[: rotations.size] - cheapest[rotations.tail])

    def _improve(self, matrix: Matrix, right_hand_side: Floats) -> Floats:
        master, rows = self.master, self.master.rows
        stiffness = np.full(rows.total, self.stiffness * self.scale)
        stiffness[rows.first_site : rows.first_cap] *= SITE_STIFFNESS
        stiffness[rows.first_cap + CHANGES] /= master.network.schedule.days**2
        most = np.full(rows.total, PRICE_OF_BREAKING_A_ROW)
        least = np.where(np.arange(rows.total) < rows.first_site, -most, 0.0)
        present = np.flatnonzero(np.isfinite(right_hand_side))
        program = Program(matrix, master.costs(self.rotations), right_hand_side, present, stiffness, least, most)
        state = Iterate.at(np.concatenate([self.uncovered, self.share]), self.multipliers)
        visits = improve(program, state, REVIEWS_PER_ROUND, AWAKE_MARGIN * self.scale, int(self.random.integers(2**31)))
        self.engine.clock.effort += EFFORT_PER_ROUND + EFFORT_PER_VISIT * visits
        self.uncovered, self.share = np.split(state.share, [rows.first_tail])
        return state.mean_multiplier

    def _at_prices(self, rotations: Rotations, matrix: Matrix) -> tuple[Floats, Floats]:
        """The cost of each rotation at `priced_at`, and the least for each tail."""
        cost = np.empty(len(matrix.start) - 1)
        reduced_costs(matrix, self.master.costs(rotations), self.priced_at, cost)
        cost = cost[self.master.network.line_count :]
        cheapest = np.full(self.master.network.tail_count, NO_CUTOFF)
        np.minimum.at(cheapest, rotations.tail, cost)
        return cost, cheapest

    def _values(self, priced: Priced, right_hand_side: Floats) -> tuple[float, float]:
        bound, estimate = (
            self.master.lagrangian_bound(self.priced_at, right_hand_side, cheapest)
            for cheapest in (np.minimum(priced.bound, priced.cheapest), priced.cheapest)
        )
        return bound, estimate

    def _take_in(self, priced: Priced, right_hand_side: Floats) -> None:
        bound, self.estimate = self._values(priced, right_hand_side)
        self.bound = max(self.bound, bound)
        self.add(priced.rotations)

    def _keep_best(self, regret: Floats, room: int) -> None:
        if self.rotations.size > 1.2 * room + 1:
            regret = np.where(self.share > 0, -1, regret)
            keep = regret <= np.partition(regret, room)[room]
            self.rotations, self.share = self.rotations.take(keep), self.share[keep]

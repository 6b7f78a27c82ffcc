"""Column generation on the master's linear relaxation, with a valid Lagrangian bound at every round."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable

import numpy as np

from mrp_core.solver.master import Master, Matrix
from mrp_core.solver.multipliers import Iterate, Program, improve, reduced_costs
from mrp_core.solver.network import Floats
from mrp_core.solver.pricing.engine import NARROW, NO_CUTOFF, Priced, PricingEngine
from mrp_core.solver.rotations import CHANGES, UNCOVERED, Rotations
from mrp_core.solver.tune import P

# Stiff rows settle the shares sooner, but throw the multipliers about while columns are still missing.
SOFTEST, STIFFEST, STIFFENING = P("SOFT", 0.005), P("STIFF", 1.5), P("GROW", 1.12)
BALANCE = P("BAL", 0.5)  # the saving that pricing may find, per unit of excess in the rows, before they soften
SITE_STIFFNESS = P("SITE", 0.2)
REVIEWS_PER_ROUND = P("REV", 4)
AWAKE_MARGIN = P("MARGIN", 0.05)
ROTATIONS_PER_ROUND = P("WANT", 6)
COLUMNS_PER_ROW = P("KEEP", 7)
PRICE_OF_BREAKING_A_ROW = 1e4
PRICING_TOLERANCE = 1e-3
EFFORT_PER_ROUND, EFFORT_PER_VISIT = 6e-4, 5e-8


def usual_scale(level: int) -> float:
    """The size of the multipliers when a level is minimised: a check can be worth many changes."""
    return P("SCALE", 5.0) if level == CHANGES else 1.0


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
        self._balanced = False
        self._boost, self._drift = np.ones(master.rows.total), np.zeros(master.rows.total)
        self.scale = 1.0  # the size of the multipliers, against those of counting checks
        self.width = NARROW
        self.pull = 0.0  # a discount per unit of share, which draws the solution towards whole rotations
        self.price_of_breaking_a_cap = PRICE_OF_BREAKING_A_ROW
        self.estimate = self.bound = -np.inf
        self.excess = np.inf  # by how much the shares miss the line and tail rows, in all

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
        other.stiffness = min(self.stiffness, P("RESTART", 9.0))
        return other

    def add(self, rotations: Rotations, share: float = 0.0) -> None:
        self.rotations = self.rotations.join(rotations)
        self.share = np.concatenate([self.share, np.full(rotations.size, share)])

    @property
    def cap_prices(self) -> Floats:
        return self.multipliers[self.master.rows.first_cap :]

    @property
    def counts(self) -> Floats:
        """The approximate solution's score."""
        return np.array([self.uncovered.sum(), *(self.share @ self.rotations.counts[:, 1:])])

    @property
    def value(self) -> float:
        """The cost of the approximate solution."""
        master, counts = self.master, self.counts
        return float(counts @ master.weights + np.maximum(0, counts - master.caps) @ self.cap_prices)

    def run_round(self) -> None:
        """Improve the solution on the known columns, price at its multipliers, and exchange poor columns for new."""
        master, started = self.master, time.perf_counter()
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
        saving = float((cheapest[master.tails] - priced.cheapest).sum()) / self.scale
        factor = 1 / STIFFENING if saving > BALANCE * self.excess + PRICING_TOLERANCE else STIFFENING
        self._balanced = saving <= P("BB", 0.1) * self.excess
        self.stiffness = min(max(self.stiffness * factor, SOFTEST), STIFFEST)
        self.engine.clock.tally.lp_seconds += time.perf_counter() - started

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
        stiffness = self.stiffness * self.scale * self._boost
        stiffness[rows.first_site : rows.first_cap] *= SITE_STIFFNESS
        stiffness[rows.first_cap + CHANGES] /= master.network.schedule.days**2
        most = np.full(rows.total, PRICE_OF_BREAKING_A_ROW)
        least = np.where(np.arange(rows.total) < rows.first_site, -most, 0.0)
        most[rows.first_cap :] = self.price_of_breaking_a_cap
        present = np.flatnonzero(np.isfinite(right_hand_side))
        costs = master.costs(self.rotations)
        costs[rows.first_tail :] -= self.pull * self.scale * self.share
        program = Program(matrix, costs, right_hand_side, present, stiffness, least, most)
        state = Iterate.at(np.concatenate([self.uncovered, self.share]), self.multipliers)
        before = self.multipliers.copy()
        visits = improve(
            program,
            state,
            REVIEWS_PER_ROUND * (1 + (self.stiffness > P("REVAT", 0.5))),
            AWAKE_MARGIN * self.scale,
            int(self.random.integers(2**31)),
        )
        self.engine.clock.effort += EFFORT_PER_ROUND + EFFORT_PER_VISIT * visits
        drift = (self.multipliers - before) / stiffness / 16
        steady = (
            self._balanced
            & (drift * self._drift > 0)
            & (np.abs(drift) > P("DMIN", 0.005))
            & (np.abs(drift) > P("DREL", 0.6) * np.abs(self._drift))
        )
        self._boost = np.clip(self._boost * np.where(steady, P("UP", 1.5), P("DOWN", 0.7)), 1, P("BMAX", 100.0))
        self._drift = drift
        equations = present[present < rows.first_site]
        self.excess = float(np.abs((state.pressure - state.multiplier) / stiffness)[equations].sum())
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
            for cheapest in (priced.bound, priced.cheapest)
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

"""Column generation on the master's linear relaxation, with a valid Lagrangian bound at every round."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mrp_core.domain.plan import Score
from mrp_core.solver.master import Master, Matrix
from mrp_core.solver.multipliers import UPDATES_PER_REVIEW, Iterate, Program, improve, reduced_costs
from mrp_core.solver.network import Floats, Ints
from mrp_core.solver.pricing.engine import NO_CUTOFF, Priced, PricingEngine
from mrp_core.solver.rotations import CHANGES, CHECKS, Rotations
from mrp_core.solver.stiffness import Stiffness

SITE_STIFFNESS = 0.2
REVIEWS_PER_ROUND, TWICE_AS_MANY_ABOVE = 4, 0.5  # stiff rows need more sweeps
AWAKE_MARGIN = 0.05
ROTATIONS_PER_ROUND = 6
COLUMNS_PER_ROW = 7
PRICE_OF_BREAKING_A_ROW = 1e4
PRICING_TOLERANCE = 1e-3
SCALE_OF_CHANGES = 5.0
USUAL_WIDTH = 150  # only the few tails that the table misleads ever use it all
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
        self.stiffness = Stiffness.softest(master.rows.total)
        self.width = USUAL_WIDTH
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
        # A weight that becomes a cap carries over as the cap's price, and the other way round.
        carried = self.cap_prices * np.isfinite(self.master.caps) + self.master.weights - master.weights
        other.cap_prices[:] = np.maximum(0, carried) * np.isfinite(master.caps)
        other.estimate = other.bound = -np.inf
        return other

    def add(self, rotations: Rotations) -> None:
        self.rotations = self.rotations.join(rotations)
        self.share = np.concatenate([self.share, np.zeros(rotations.size)])

    def learn_from(self, other: Relaxation) -> None:
        """Take on the rotations that another relaxation of the same tails uses, and the width that it came to need."""
        self.add(other.in_use)
        self.width = max(self.width, other.width)

    def marked_up(self, factor: float) -> Relaxation:
        """With every weight and cap price but the last level's raised. The multipliers mostly stem from these."""
        rules = self.master.network.rules
        weights = factor * (self.master.weights + self.cap_prices)
        weights[Score._fields.index(rules.levels[-1])] = 1
        other = self.restricted_to(replace(self.master, weights=weights))
        other.multipliers *= factor
        return other

    @property
    def scale(self) -> float:
        """The size of the multipliers, against those of counting checks. A check can be worth many changes."""
        weights = self.master.weights
        if not weights[CHANGES]:
            return 1.0
        return float(np.clip((weights[CHECKS] + self.cap_prices[CHECKS]) / 4, SCALE_OF_CHANGES, 10 * SCALE_OF_CHANGES))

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

    @property
    def in_use(self) -> Rotations:
        return self.rotations.take(self.share > 0)

    def doubt_about(self, estimate: float) -> float:
        """A guess at how far the LP's value may lie above an estimate."""
        return abs(self.value - estimate) + self.scale * self.excess

    def run_round(self) -> None:
        """Improve the solution on the known columns, price at its multipliers, and exchange poor columns for new."""
        master, started = self.master, time.perf_counter()
        right_hand_side = master.right_hand_side()
        matrix = master.matrix(self.rotations, right_hand_side)
        mean_multipliers, drift = self._improve(self._program(matrix, right_hand_side))
        self.priced_at = master.tidy(mean_multipliers, right_hand_side)
        cost, cheapest = self._at_prices(self.rotations, matrix)
        priced = self.engine.price(
            master.prices(self.priced_at), master.limits, master.tails, cheapest[master.tails],
            ROTATIONS_PER_ROUND, self.width, PRICING_TOLERANCE * self.scale,
        )  # fmt: skip
        self._keep_best(cost - cheapest[self.rotations.tail], COLUMNS_PER_ROW * master.size)
        self._take_in(priced, right_hand_side)
        saving = float((cheapest[master.tails] - priced.cheapest).sum()) / self.scale
        self.stiffness = self.stiffness.after_round(drift, self.excess, saving)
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

    def tails_without_rotation(self) -> Ints:
        known = np.bincount(self.rotations.tail, minlength=self.master.network.tail_count)
        return np.extract(known[self.master.tails] == 0, self.master.tails)

    def regret(self, rotations: Rotations) -> Floats:
        """How much dearer each rotation is, at the last prices, than its tail's best."""
        both = rotations.join(self.rotations)
        cost, cheapest = self._at_prices(both, self.master.matrix(both, self.master.right_hand_side()))
        return np.asarray(cost[: rotations.size] - cheapest[rotations.tail])

    def _program(self, matrix: Matrix, right_hand_side: Floats) -> Program:
        master, rows = self.master, self.master.rows
        stiffness = self.stiffness.common * self.scale * self.stiffness.boost
        stiffness[rows.first_site : rows.first_cap] *= SITE_STIFFNESS
        stiffness[rows.first_cap + CHANGES] /= master.network.schedule.days**2  # a rotation has about one a day
        most = np.full(rows.total, PRICE_OF_BREAKING_A_ROW)
        least = np.where(np.arange(rows.total) < rows.first_site, -most, 0.0)
        most[rows.first_cap :] = self.price_of_breaking_a_cap
        costs = master.costs(self.rotations)
        costs[rows.first_tail :] -= self.pull * self.scale * self.share
        return Program(
            matrix, costs, right_hand_side, np.flatnonzero(np.isfinite(right_hand_side)), stiffness, least, most
        )

    def _improve(self, program: Program) -> tuple[Floats, Floats]:
        """Returns each row's mean multiplier and mean excess."""
        rows, before = self.master.rows, self.multipliers.copy()
        state = Iterate.at(np.concatenate([self.uncovered, self.share]), self.multipliers)
        reviews = REVIEWS_PER_ROUND * (1 + (self.stiffness.common > TWICE_AS_MANY_ABOVE))
        visits = improve(program, state, reviews, AWAKE_MARGIN * self.scale, int(self.random.integers(2**31)))
        self.engine.clock.effort += EFFORT_PER_ROUND + EFFORT_PER_VISIT * visits
        self.uncovered, self.share = state.share[: rows.first_tail], state.share[rows.first_tail :]
        equations = program.rows[program.rows < rows.first_site]
        self.excess = float(np.abs((state.pressure - state.multiplier) / program.stiffness)[equations].sum())
        return state.mean_multiplier, (self.multipliers - before) / program.stiffness / (reviews * UPDATES_PER_REVIEW)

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

"""Runs the pricing kernels across tails, on all threads."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor, wait
from typing import NamedTuple

import numpy as np

from mrp_core.solver.budget import Clock
from mrp_core.solver.network import Flags, Floats, Ints, Network
from mrp_core.solver.pricing.cost_to_go import CostToGo
from mrp_core.solver.pricing.search import Reach, Workspace
from mrp_core.solver.pricing.states import StateSpaces
from mrp_core.solver.pricing.tails import Order, price_tails
from mrp_core.solver.pricing.terms import IMPOSSIBLE, Prices, Restrictions
from mrp_core.solver.rotations import Rotations

NARROW = 24
WIDENING, SLOW_WIDTH = 6, 500
MOST_LABELS = 200_000
NO_CUTOFF = IMPOSSIBLE / 4
LONGEST_RUN = 32  # tails between looks at the clock
SINGLE_PRECISION = 2.0**-23
EFFORT_PER_CELL, EFFORT_PER_EXTENSION = 3e-10, 3e-7


class Priced(NamedTuple):
    """The rotations found, and for each tail asked for:"""

    rotations: Rotations
    cheapest: Floats  # the cost of the best found, or else the cutoff
    bound: Floats  # none of its rotations is cheaper
    settled: Flags  # no wider search could find one cheaper by more than the tolerance


class PricingEngine:
    """Owns a table and a search workspace for each of its threads."""

    def __init__(
        self, network: Network, spaces: StateSpaces, clock: Clock, pool: Executor | None = None, threads: int = 1
    ) -> None:
        self.network, self.spaces, self.clock = network, spaces, clock
        self.widest = MOST_LABELS // (network.schedule.days + 1) // WIDENING
        self._pool = pool
        self._tables = [CostToGo.allocate(network, int(spaces.size.max(initial=1))) for _ in range(threads)]
        self._width = NARROW
        self._workspaces = [Workspace.allocate(network, NARROW) for _ in range(threads)]

    def price(
        self, prices: Prices, limits: Restrictions, tails: Ints, cutoff: Floats,
        wanted: int = 1, width: int = NARROW, tolerance: float = 1e-4,
    ) -> Priced:  # fmt: skip
        """Up to `wanted` rotations for each tail that cost less than its cutoff."""
        self.clock.check()
        if width > self._width:
            self._width, self._workspaces = width, [Workspace.allocate(self.network, width) for _ in self._tables]
        count = len(tails)
        reach = Reach(width, float(tolerance), self.clock.alarm)
        found, effort, rotations = (
            np.zeros(count, np.int64),
            np.zeros((count, 2), np.int64),
            Rotations.empty(self.network, count * wanted),
        )
        order = Order(tails, cutoff.copy(), np.zeros(count), found, effort, wanted, rotations)
        threads = min(count, len(self._tables))
        runs = iter(_runs(count, threads, 1 if width > SLOW_WIDTH else LONGEST_RUN))

        def work(thread: int) -> None:
            for first, last in runs:
                if self.clock.is_over():
                    return
                price_tails(
                    self.network.schedule, self.network.fleet, self.spaces, prices, limits, self._tables[thread],
                    self._workspaces[thread], reach, order, first, last,
                )  # fmt: skip

        # A wide search can take seconds, so this thread then stays free to watch for a stop.
        watching = self._pool is not None and width > SLOW_WIDTH
        others = [self._pool.submit(work, thread) for thread in range(not watching, threads)] if self._pool else []
        try:
            if not watching:
                work(0)
        finally:
            while wait(others, timeout=0.1).not_done:
                self.clock.is_over()
        for other in others:
            other.result()
        self.clock.check()

        self.clock.effort += float(effort.sum(axis=0) @ (EFFORT_PER_CELL, EFFORT_PER_EXTENSION)) / max(1, threads)
        self.clock.tally.rounds += 1
        self.clock.tally.columns += int(found.sum())
        settled = order.bound >= order.cheapest - 2 * tolerance
        rotations = rotations.take((np.arange(wanted) < found[:, None]).ravel())
        return Priced(
            rotations, order.cheapest, np.minimum(order.bound, order.cheapest) - self._rounding(prices), settled
        )

    def price_widening(
        self, prices: Prices, limits: Restrictions, tails: Ints, cutoff: Floats, tolerance: float,
        is_enough: Callable[[Priced], bool], wanted: int = 1,
    ) -> Priced:  # fmt: skip
        """Search ever more widely for the unsettled tails, until the caller has enough or all are settled."""
        width = NARROW
        priced = self.price(prices, limits, tails, cutoff, wanted, width, tolerance)
        while not (priced.settled.all() or is_enough(priced) or width >= self.widest):
            width *= WIDENING
            rest = ~priced.settled
            more = self.price(prices, limits, tails[rest], priced.cheapest[rest], wanted, width, tolerance)
            priced.cheapest[rest], priced.settled[rest] = more.cheapest, more.settled
            priced.bound[rest] = np.maximum(priced.bound[rest], more.bound)
            priced = priced._replace(rotations=priced.rotations.join(more.rotations))
        return priced

    def cheapest_rotations(self, prices: Prices, limits: Restrictions, tails: Ints) -> Rotations:
        """A good rotation for each tail that has any."""

        def each_has_one(priced: Priced) -> bool:
            return bool(np.all(priced.settled | (priced.cheapest < NO_CUTOFF)))

        rotations = self.price_widening(
            prices, limits, tails, np.full(len(tails), NO_CUTOFF), 1e-3, each_has_one
        ).rotations
        _, from_the_end = np.unique(rotations.tail[::-1], return_index=True)
        return rotations.take(rotations.size - 1 - from_the_end)

    def _rounding(self, prices: Prices) -> float:
        """A bound on the error of the single-precision table: two additions a day, each off by half a last place."""
        nights = self.network.schedule.days + 1
        work = np.abs(prices.work).max(initial=0) + abs(prices.change)
        daily = (
            np.abs(prices.line).max(initial=0)
            + abs(prices.change)
            + prices.slot.max(initial=0)
            + work * self.spaces.effect.shape[1]
        )
        return float(SINGLE_PRECISION * nights * (nights * daily + prices.short))


def _runs(count: int, threads: int, longest: int) -> list[tuple[int, int]]:
    """Runs of tails for the threads to take in turn. They shorten, so that the threads finish together."""
    runs, first = [], 0
    while first < count:
        length = min(longest, -(-(count - first) // (2 * threads - 1)))
        runs.append((first, first + length))
        first += length
    return runs

"""The last step: on the same lines, move each check as late as the score allows, to waste less of its interval."""

from __future__ import annotations

import numpy as np

from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.master import Master
from mrp_core.solver.network import Network
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.pricing.terms import NOBODY, Prices, Restrictions
from mrp_core.solver.rotations import CHANGES, Rotations

LEVEL_WEIGHTS = (1000.0, 60.0, 4.0)  # short tails and the objective, against a check that is a whole horizon early
LARGEST_CHECK = 0.1  # against a check that is one night early


def postpone_checks(engine: PricingEngine, incumbent: Incumbent) -> None:
    master, network, plan = incumbent.master, incumbent.master.network, incumbent.best
    prices = _prices(master, incumbent.levels)
    owner = plan.owners(np.full(network.line_count, NOBODY))
    free = master.without(plan).limits._replace(owner=owner, must_fly=plan.lines)

    def merit(rotation: Rotations) -> tuple[list[int], int, float]:
        nights = sum(night * int(work).bit_count() for night, work in enumerate(rotation.work[0]))
        return (-rotation.counts[0, incumbent.levels]).tolist(), nights, -float(rotation.visits(network)[2].sum())

    moved = True
    while moved:
        moved = False
        for index in np.flatnonzero(incumbent.best.counts.any(axis=1)):
            old = incumbent.best.take(np.array([index]))
            _occupy(network, free, old, -1)
            new = engine.cheapest_rotations(prices, free, old.tail)
            taken = bool(new.size) and merit(new) > merit(old) and incumbent.offer(incumbent.best.replacing(new))
            _occupy(network, free, new if taken else old, 1)
            moved |= taken


def _prices(master: Master, levels: list[int]) -> Prices:
    network = master.network
    nights, man_hours = network.schedule.days + 1, network.fleet.man_hours
    weights = np.zeros(4)
    weights[CHANGES] = LEVEL_WEIGHTS[-1] * np.isfinite(master.caps[CHANGES])
    weights[levels[1:]] = LEVEL_WEIGHTS[: len(levels) - 1]
    prices = master.prices(np.zeros(master.rows.total), nights * weights)
    prices.work[:] += nights - network.site_night[:, None] + LARGEST_CHECK * man_hours / max(1, man_hours.max())
    return prices


def _occupy(network: Network, free: Restrictions, rotation: Rotations, times: int) -> None:
    _, site, man_hours = rotation.visits(network)
    free.man_hours[site] -= times * man_hours
    free.slots[site] -= times

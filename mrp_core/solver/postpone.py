"""The last step: on the same lines, move each check as late as the score allows, so that less of its interval is wasted."""

from __future__ import annotations

import numpy as np

from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.master import Master
from mrp_core.solver.network import NONE
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.pricing.terms import NOBODY
from mrp_core.solver.rotations import CHANGES, Rotations

LEVEL_WEIGHTS = (400.0, 20.0, 1.0)
NIGHT_EARLY, MAN_HOUR = 0.5, 0.02  # for the whole horizon, and for the largest check


def postpone_checks(master: Master, engine: PricingEngine, incumbent: Incumbent, plan: Rotations) -> None:
    network = master.network
    weights = np.zeros(4)
    weights[CHANGES] = np.isfinite(master.caps[CHANGES])
    weights[incumbent.levels[1:]] = LEVEL_WEIGHTS[: len(incumbent.levels) - 1]
    prices = master.prices(np.zeros(master.rows.total), weights)
    nights, man_hours = network.schedule.days + 1, network.fleet.man_hours
    earliness = (nights - network.site_night[:, None]) / nights
    prices.work[:] += NIGHT_EARLY * earliness + MAN_HOUR / nights * man_hours / max(1, man_hours.max())
    prices = prices._replace(work=prices.work * nights, short=prices.short * nights, change=prices.change * nights)

    def lateness(rotation: Rotations) -> tuple[float, float]:
        _, site, hours = rotation.visits(network)
        checks_by_night = np.array([int(work).bit_count() for work in rotation.work[0]])
        return float(checks_by_night @ np.arange(nights)), -float(hours.sum())

    rest = master.without(plan).limits._replace(owner=np.full(network.line_count, NOBODY), must_fly=plan.lines)
    tail, day = np.nonzero(plan.lines != NONE)
    rest.owner[plan.lines[tail, day]] = tail
    moved = True
    while moved:
        moved = False
        for tail in np.flatnonzero(plan.work.any(axis=1) | (plan.counts[:, 1:] > 0).any(axis=1)):
            old = plan.take(np.array([tail]))
            _occupy(master, rest.man_hours, rest.slots, old, -1)
            new = engine.cheapest_rotations(prices, rest, old.tail)
            if new.size:
                gain = incumbent.rank(new.counts[0]), incumbent.rank(old.counts[0])
                if (gain[0] < gain[1] or (gain[0] == gain[1] and lateness(new) > lateness(old))) and incumbent.offer(
                    plan.replacing(new)
                ):
                    plan, old, moved = plan.replacing(new), new, True
            _occupy(master, rest.man_hours, rest.slots, old, 1)


def _occupy(master: Master, man_hours: np.ndarray, slots: np.ndarray, rotation: Rotations, times: int) -> None:
    _, site, hours = rotation.visits(master.network)
    man_hours[site] -= times * hours
    slots[site] -= times

"""What the master tells the pricing problem: prices, and the decisions taken so far."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mrp_core.solver.compiled import step
from mrp_core.solver.network import NONE, Flags, Fleet, Floats, Ints, Network, Schedule

IMPOSSIBLE = 1e30  # finite, so that single precision can add to it
ANYONE, NOBODY = -1, -2


class Prices(NamedTuple):
    line: Floats
    work: Floats  # [site, size], the weight of a check included
    slot: Floats  # [site]
    short: float
    change: float


class Restrictions(NamedTuple):
    """What each tail may and must do. Branching, diving and neighbourhoods all speak in these terms."""

    may_fly: Flags  # [tail, line]; large, so shared between copies and never written to
    owner: Ints  # [line] -> the only tail that may fly it, or ANYONE, or NOBODY
    must_fly: Ints  # [tail, day] -> line
    must_do: Ints  # [tail, night] -> set of checks
    must_not_do: Ints  # [tail, night] -> set of checks
    man_hours: Floats  # [site], left for these tails
    slots: Ints  # [site]

    @classmethod
    def of(cls, network: Network) -> Restrictions:
        locked = network.fleet.locked
        owner, must_fly = np.full(network.line_count, ANYONE), np.full(locked.shape, NONE)
        return cls(
            network.eligible, owner, must_fly, locked, np.zeros_like(locked), network.site_man_hours, network.site_slots
        ).copy()

    def copy(self) -> Restrictions:
        small: list[Any] = [array.copy() for array in self[1:]]
        return Restrictions(self.may_fly, *small)


@step
def is_open(limits: Restrictions, tail: int, line: int, day: int) -> bool:
    if limits.owner[line] != ANYONE and limits.owner[line] != tail:
        return False
    if limits.must_fly[tail, day] != NONE and limits.must_fly[tail, day] != line:
        return False
    return bool(limits.may_fly[tail, line])


@step
def is_moved(schedule: Schedule, tail: int, line: int) -> bool:
    return bool(schedule.published[line] != NONE and schedule.published[line] != tail)


@step
def line_price(schedule: Schedule, prices: Prices, tail: int, line: int) -> float:
    return float(prices.line[line] + prices.change * is_moved(schedule, tail, line))


@step
def check_price(fleet: Fleet, prices: Prices, tail: int, check: int, site: int) -> float:
    """Each planned check is charged as a change up front, and refunded here if it is kept."""
    kept = fleet.planned[tail, site] >> check & 1
    return float(prices.work[site, fleet.size[tail, check]] - prices.change * kept)


@step
def work_price(fleet: Fleet, prices: Prices, limits: Restrictions, tail: int, site: int, work: int) -> float:
    if not work:
        return 0.0
    if work & (work - 1) and not fleet.same_day_checks:
        return IMPOSSIBLE
    price, man_hours = prices.slot[site], 0.0
    for check in range(fleet.check_count[tail]):
        if work >> check & 1:
            price += check_price(fleet, prices, tail, check, site)
            man_hours += fleet.man_hours[fleet.size[tail, check]]
    return float(price) if man_hours <= limits.man_hours[site] else IMPOSSIBLE


@step
def open_checks(fleet: Fleet, limits: Restrictions, tail: int, night: int, station: int) -> int:
    """The set of checks that the tail could have here tonight."""
    site = fleet.site[night, station]
    if site == NONE or limits.slots[site] <= 0:
        return 0
    if fleet.locked_station[tail, night] != NONE and fleet.locked_station[tail, night] != station:
        return 0
    checks = fleet.able[tail, site] & ~limits.must_not_do[tail, night]
    for check in range(fleet.check_count[tail]):
        if fleet.man_hours[fleet.size[tail, check]] > limits.man_hours[site]:
            checks &= ~(1 << check)
    return int(checks)


@step
def first_departure(schedule: Schedule, day: int, station: int, ready: int) -> int:
    """The first line to leave a station on a day at or after a time, or the end of that day's run."""
    low, high = schedule.first_out[day, station], schedule.first_out[day, station + 1]
    while low < high:
        middle = (low + high) >> 1
        if schedule.departure[middle] < ready:
            low = middle + 1
        else:
            high = middle
    return int(low)

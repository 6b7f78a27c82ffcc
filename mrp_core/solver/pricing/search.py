"""A* over one tail's exact labels, guided by the tabulated cost to go.

At most `width` labels are extended per day. What that leaves out still counts in the bound, which is always valid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import CYCLES, DAYS, MINUTES, NONE, Flags, Fleet, Floats, Ints, Network, Schedule
from mrp_core.solver.pricing.cost_to_go import CostToGo
from mrp_core.solver.pricing.frontier import Frontier, clear, pop, push
from mrp_core.solver.pricing.labels import (
    LINE,
    PARENT,
    READY,
    RESET,
    RIVAL,
    STATION,
    WORK,
    Labels,
    allowed_checks,
    do_work,
    dominates,
    is_short,
    room,
    spend_day,
    start,
)
from mrp_core.solver.pricing.packages import likely_package, package, package_count
from mrp_core.solver.pricing.states import StateSpaces, locate
from mrp_core.solver.pricing.terms import (
    IMPOSSIBLE,
    Prices,
    Restrictions,
    first_departure,
    is_open,
    line_price,
    work_price,
)

MOST_RIVALS = 48  # dominance only saves work, so it may look at just the latest labels
EXTENSIONS_PER_LABEL = 32
PACKAGES_PER_WIDTH = 16


class Reach(NamedTuple):
    """How hard to search."""

    width: int
    tolerance: float  # a saving smaller than this is not worth finding
    alarm: Flags  # set from outside to end the search


class Workspace(NamedTuple):
    labels: Labels
    frontier: Frontier
    latest: Ints  # [line, or night and station] -> the last label extended there
    extended: Ints  # [day]
    surcharge: Floats  # [line], on top of its price

    @classmethod
    def allocate(cls, network: Network, width: int) -> Workspace:
        count = width * (network.schedule.days + 1) + 2
        return cls(
            Labels.allocate(network, count),
            Frontier.allocate(count * EXTENSIONS_PER_LABEL + 20_000),
            np.full(network.line_count + network.fleet.site.size, NONE),
            np.empty(network.schedule.days + 2, np.int64),
            np.zeros(network.line_count),
        )


@step
def _offer_next_day(
    schedule: Schedule, fleet: Fleet, spaces: StateSpaces, prices: Prices, limits: Restrictions, table: CostToGo,
    space: Workspace, tail: int, rested: int, cutoff: float, head_start: float,
) -> float:  # fmt: skip
    """Put on the frontier each way to spend the day after a night's work. Returns the best estimate left off."""
    labels, frontier = space.labels, space.frontier
    facts, cost = labels.facts[rested], labels.cost[rested]
    day, station, parent, work = facts[DAYS] + 1, facts[STATION], facts[PARENT], facts[WORK]
    if day > schedule.days:
        cost += prices.short * is_short(schedule, fleet, labels, tail, rested)
        return (
            IMPOSSIBLE if cost < cutoff and push(frontier, cost - head_start, cost, parent, work, NONE) else float(cost)
        )

    unit, bucket, reset = spaces.unit[tail], spaces.bucket[tail], 0
    for check in range(fleet.check_count[tail]):
        if facts[RESET] >> check & 1:
            reset |= spaces.effect[tail, check]
    primary, shift = max(0, spaces.primary[tail]), 0
    primary_expiry = labels.expiry[rested, primary, unit]
    if reset & spaces.primary_effect[tail]:
        shift = spaces.shift[tail, labels.expiry[rested, primary, DAYS] - fleet.interval[tail, primary, DAYS]]
    minutes, cycles = room(fleet, labels, tail, rested, MINUTES), room(fleet, labels, tail, rested, CYCLES)
    end = schedule.first_out[day, station + 1]
    first = (
        first_departure(schedule, day, station, facts[READY]) if room(fleet, labels, tail, rested, DAYS) > 0 else end
    )
    left_off = IMPOSSIBLE
    for option in range(first, end + 1):
        if option == end:
            if limits.must_fly[tail, day] != NONE:
                continue
            line, flown, total, row = NONE, facts[unit], cost, table.parked[day, station]
        else:
            line = option
            if (
                not is_open(limits, tail, line, day)
                or schedule.use[line, MINUTES] > minutes
                or schedule.use[line, CYCLES] > cycles
            ):
                continue
            flown, row = facts[unit] + schedule.use[line, unit], table.landed[line]
            total = cost + line_price(schedule, prices, tail, line) + space.surcharge[line]
        state = shift + locate(spaces, tail, reset, flown // bucket, (primary_expiry - flown) // bucket)
        estimate = total + table.cells[row + state]
        if estimate >= cutoff or not push(frontier, estimate - head_start, total, parent, work, line):
            left_off = min(left_off, estimate)
    return left_off


@step
def _node(schedule: Schedule, fleet: Fleet, label: Ints) -> int:
    return int(
        label[LINE] if label[LINE] != NONE else len(schedule.day) + label[DAYS] * fleet.site.shape[1] + label[STATION]
    )


@step
def _is_dominated(schedule: Schedule, fleet: Fleet, space: Workspace, tail: int, label: int) -> bool:
    """If it is not, the label joins those that later ones are held against."""
    node = _node(schedule, fleet, space.labels.facts[label])
    rival = space.latest[node]
    for _ in range(MOST_RIVALS):
        if rival == NONE:
            break
        if dominates(schedule, fleet, space.labels, tail, rival, label):
            return True
        rival = space.labels.facts[rival, RIVAL]
    space.labels.facts[label, RIVAL], space.latest[node] = space.latest[node], label
    return False


@kernel
def search(
    schedule: Schedule, fleet: Fleet, spaces: StateSpaces, prices: Prices, limits: Restrictions, table: CostToGo,
    space: Workspace, reach: Reach, tail: int, cutoff: float,
) -> tuple[int, float]:  # fmt: skip
    """The last label of the cheapest rotation found below the cutoff (or NONE), and a bound on all rotations."""
    labels, frontier = space.labels, space.frontier
    for day in range(len(space.extended)):
        space.extended[day] = 0
    clear(frontier)
    start(fleet, labels, tail, prices.change * fleet.planned_count[tail])
    label, spare, complete = 0, 1, NONE
    wanted, bound, priority = cutoff - reach.tolerance, IMPOSSIBLE, -IMPOSSIBLE

    while label != NONE:
        night, station = labels.facts[label, DAYS], labels.facts[label, STATION]
        allowed, required = allowed_checks(schedule, fleet, limits, labels, tail, label), limits.must_do[tail, night]
        # Of equal estimates the deepest goes first, so that a plateau is crossed and not explored.
        head_start = reach.tolerance * (night + 1) / (schedule.days + 1)
        optional, most = allowed & ~required, PACKAGES_PER_WIDTH * reach.width
        count = 0 if required & ~allowed else package_count(fleet, optional)
        too_many = count > most and fleet.same_day_checks
        for index in range(most if too_many else count):
            if reach.alarm[0]:
                break  # the caller throws this search away
            if too_many:
                work = required | likely_package(schedule, fleet, labels, tail, label, optional, index)
            else:
                work = required | package(fleet, optional, index)
            price = work_price(fleet, prices, limits, tail, fleet.site[night, station], work)
            if price < IMPOSSIBLE:
                do_work(fleet, labels, tail, label, work, spare)
                labels.cost[spare] = labels.cost[label] + price
                left_off = _offer_next_day(
                    schedule, fleet, spaces, prices, limits, table, space, tail, spare, wanted, head_start
                )
                bound = min(bound, left_off)
        if too_many:
            bound = min(bound, priority)

        label = NONE
        while label == NONE and complete == NONE and frontier.counts[0] and not reach.alarm[0]:
            priority, index = frontier.priority[0], pop(frontier)
            parent, work, line = (
                frontier.extension[index, 0],
                frontier.extension[index, 1],
                frontier.extension[index, 2],
            )
            day = labels.facts[parent, DAYS] + 1
            if space.extended[day] >= reach.width:
                bound = min(bound, priority)
                continue
            do_work(fleet, labels, tail, parent, work, spare)
            labels.cost[spare] = frontier.cost[index]
            if not spend_day(schedule, fleet, labels, tail, spare, line):
                continue
            if day > schedule.days:
                complete, bound = spare, min(bound, labels.cost[spare])
            elif not _is_dominated(schedule, fleet, space, tail, spare):
                space.extended[day] += 1
                label, spare = spare, spare + 1

    for label in range(1, spare):
        space.latest[_node(schedule, fleet, labels.facts[label])] = NONE
    return complete, min(bound, frontier.priority[0]) if frontier.counts[0] else bound

"""Pricing a run of tails: one table each, then searches for rotations that differ from one another."""

from __future__ import annotations

from typing import NamedTuple

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import DAYS, NONE, Fleet, Floats, Ints, Schedule
from mrp_core.solver.pricing.cost_to_go import CostToGo, tabulate
from mrp_core.solver.pricing.labels import IS_SHORT, LINE, PARENT, STATION, WORK, Labels
from mrp_core.solver.pricing.search import Reach, Workspace, search
from mrp_core.solver.pricing.states import StateSpaces
from mrp_core.solver.pricing.terms import Prices, Restrictions, is_moved
from mrp_core.solver.rotations import CHANGES, CHECKS, SHORT, Rotations

BRIEF_WIDTH = 10  # only the first search bears on the bound


class Order(NamedTuple):
    """What is asked, and room for the answers, with one entry for each tail asked for."""

    tails: Ints
    cheapest: Floats  # comes in as the cutoff: only cheaper rotations are wanted
    bound: Floats  # no rotation is cheaper, but for the table's rounding
    found: Ints
    effort: Ints  # [tail] -> table cells filled, extensions weighed
    wanted: int
    rotations: Rotations  # `wanted` places for each tail


@step
def _write_rotation(
    schedule: Schedule, fleet: Fleet, labels: Labels, tail: int, label: int, rotations: Rotations, place: int
) -> None:
    rotations.tail[place], rotations.counts[place, SHORT] = tail, labels.facts[label, IS_SHORT]
    checks, changes = 0, fleet.planned_count[tail]
    while labels.facts[label, PARENT] != NONE:
        work, label = labels.facts[label, WORK], labels.facts[label, PARENT]
        night, line, station = labels.facts[label, DAYS], labels.facts[label, LINE], labels.facts[label, STATION]
        rotations.lines[place, night], rotations.work[place, night], rotations.station[place, night] = (
            line,
            work,
            station,
        )
        changes += line != NONE and is_moved(schedule, tail, line)
        for check in range(fleet.check_count[tail]):
            if work >> check & 1:
                checks += 1
                changes -= fleet.planned[tail, fleet.site[night, station]] >> check & 1
    rotations.counts[place, CHECKS], rotations.counts[place, CHANGES] = checks, changes


@step
def _surcharge(space: Workspace, lines: Ints, total: float) -> bool:
    """Share a surcharge among a rotation's lines. False if it has none."""
    flown = 0
    for line in lines:
        flown += line != NONE
    for line in lines:
        if line != NONE:
            space.surcharge[line] += total / flown
    return flown > 0


@kernel
def price_tails(
    schedule: Schedule, fleet: Fleet, spaces: StateSpaces, prices: Prices, limits: Restrictions, table: CostToGo,
    space: Workspace, reach: Reach, order: Order, first: int, last: int,
) -> None:  # fmt: skip
    """Each rotation found has its saving put on its lines: the plain next best would differ in just one line."""
    brief = Reach(min(reach.width, BRIEF_WIDTH), reach.tolerance, reach.alarm)
    for asked in range(first, last):
        tail, cutoff = order.tails[asked], order.cheapest[asked]
        order.effort[asked, 0] = tabulate(schedule, fleet, spaces, prices, limits, table, tail)
        for line in range(len(space.surcharge)):
            space.surcharge[line] = 0.0
        for attempt in range(order.wanted):
            effort = reach if attempt == 0 else brief
            label, bound = search(schedule, fleet, spaces, prices, limits, table, space, effort, tail, cutoff)
            order.effort[asked, 1] += space.frontier.counts[1]
            if attempt == 0:
                order.bound[asked] = bound
                order.cheapest[asked] = cutoff if label == NONE else space.labels.cost[label]
            if label == NONE:
                break
            place = asked * order.wanted + attempt
            _write_rotation(schedule, fleet, space.labels, tail, label, order.rotations, place)
            order.found[asked] += 1
            if not _surcharge(space, order.rotations.lines[place], cutoff - space.labels.cost[label]):
                break

"""A* over one tail's exact labels, guided by the tabulated cost to go.

At most `width` labels are extended per day. What that leaves out still counts in the bound, which is always valid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import CYCLES, DAYS, MINUTES, NONE, Flags, Fleet, Floats, Ints, Network, Schedule
from mrp_core.solver.pricing.cost_to_go import CostToGo, tabulate
from mrp_core.solver.pricing.frontier import Frontier, clear, pop, push
from mrp_core.solver.pricing.labels import (
    LINE, PARENT, READY, RESET, RIVAL, STATION, WORK, Labels, do_work, dominates, may_pass, must_be_due, room, spend_day, start,
)  # fmt: skip
from mrp_core.solver.pricing.states import StateSpaces, locate
from mrp_core.solver.pricing.terms import (
    IMPOSSIBLE, Prices, Restrictions, check_price, first_departure, is_moved, is_open, line_price, open_checks,
)  # fmt: skip
from mrp_core.solver.rotations import CHANGES, CHECKS, SHORT, Rotations

MOST_RIVALS = 48  # dominance only saves work, so it may look at just the latest labels
EXTENSIONS_PER_LABEL = 32
FEWEST_PACKAGES = 64


class Query(NamedTuple):
    tails: Ints
    cutoff: Floats  # per tail asked for: only cheaper rotations are wanted
    width: int
    tolerance: float  # a saving smaller than this is not worth finding
    alarm: Flags  # set from outside to end the search


class Answer(NamedTuple):
    """Per tail asked for."""

    rotations: Rotations  # the same number of places for each tail
    cost: Floats  # [tail, rotation]
    found: Ints
    bound: Floats  # no rotation is cheaper, but for the table's rounding
    effort: Ints  # [tail] -> table cells filled, extensions weighed


class Workspace(NamedTuple):
    labels: Labels
    frontier: Frontier
    latest: Ints  # [line, or night and station] -> the last label extended there
    extended: Ints  # [day]

    @classmethod
    def allocate(cls, network: Network, width: int) -> Workspace:
        count = width * (network.schedule.days + 1) + 2
        return cls(
            Labels.allocate(network, count),
            Frontier.allocate(count * EXTENSIONS_PER_LABEL + 20_000),
            np.empty(network.line_count + network.fleet.site.size, np.int64),
            np.empty(network.schedule.days + 2, np.int64),
        )


@step
def _allowed_checks(
    schedule: Schedule, fleet: Fleet, limits: Restrictions, labels: Labels, tail: int, label: int
) -> int:
    facts = labels.facts[label]
    checks = open_checks(fleet, limits, tail, facts[DAYS], facts[STATION]) & ~(facts[RESET] & fleet.once[tail])
    to_justify = checks & must_be_due(fleet, tail, facts[DAYS])
    deadline = facts[DAYS] + 1 + fleet.early_days
    for check in range(fleet.check_count[tail]):
        if to_justify >> check & 1 and not may_pass(
            schedule, fleet, tail, facts, labels.expiry[label, check], deadline
        ):
            checks &= ~(1 << check)
    return int(checks)


@step
def _work_price(fleet: Fleet, prices: Prices, limits: Restrictions, tail: int, site: int, work: int) -> float:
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
def _is_short(schedule: Schedule, fleet: Fleet, labels: Labels, tail: int, label: int) -> bool:
    """For a label after the last night's work."""
    return schedule.reserve_day and bool(
        room(fleet, labels, tail, label, MINUTES) < schedule.reserve[MINUTES]
        or room(fleet, labels, tail, label, CYCLES) < schedule.reserve[CYCLES]
        or room(fleet, labels, tail, label, DAYS) < 1
    )


@step
def _offer_next_day(
    schedule: Schedule, fleet: Fleet, spaces: StateSpaces, prices: Prices, limits: Restrictions, table: CostToGo,
    space: Workspace, tail: int, rested: int, cost: float, cutoff: float, head_start: float,
) -> float:  # fmt: skip
    """Put on the frontier each way to spend the day after a night's work. Returns the best estimate left off."""
    labels, frontier = space.labels, space.frontier
    facts = labels.facts[rested]
    day, station, parent, work = facts[DAYS] + 1, facts[STATION], facts[PARENT], facts[WORK]
    if day > schedule.days:
        cost += prices.short * _is_short(schedule, fleet, labels, tail, rested)
        return IMPOSSIBLE if cost < cutoff and push(frontier, cost - head_start, cost, parent, work, NONE) else cost

    unit, bucket, reset = spaces.unit[tail], spaces.bucket[tail], 0
    for check in range(fleet.check_count[tail]):
        if facts[RESET] >> check & 1:
            reset |= spaces.effect[tail, check]
    primary_expiry = labels.expiry[rested, max(0, spaces.primary[tail]), unit]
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
            total = cost + line_price(schedule, prices, tail, line)
        estimate = (
            total + table.cells[row + locate(spaces, tail, reset, flown // bucket, (primary_expiry - flown) // bucket)]
        )
        if estimate >= cutoff or not push(frontier, estimate - head_start, total, parent, work, line):
            left_off = min(left_off, estimate)
    return left_off


@step
def _is_dominated(schedule: Schedule, fleet: Fleet, space: Workspace, tail: int, label: int) -> bool:
    """If it is not, the label joins those that later ones are held against."""
    facts = space.labels.facts[label]
    node = (
        facts[LINE] if facts[LINE] != NONE else len(schedule.day) + facts[DAYS] * fleet.site.shape[1] + facts[STATION]
    )
    rival = space.latest[node]
    for _ in range(MOST_RIVALS):
        if rival == NONE:
            break
        if dominates(schedule, fleet, space.labels, tail, rival, label):
            return True
        rival = space.labels.facts[rival, RIVAL]
    facts[RIVAL], space.latest[node] = space.latest[node], label
    return False


@step
def _write_rotation(
    schedule: Schedule,
    fleet: Fleet,
    labels: Labels,
    tail: int,
    label: int,
    short: bool,
    rotations: Rotations,
    place: int,
) -> None:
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
    rotations.tail[place] = tail
    rotations.counts[place, SHORT], rotations.counts[place, CHECKS], rotations.counts[place, CHANGES] = (
        short,
        checks,
        changes,
    )


@kernel
def search(
    schedule: Schedule, fleet: Fleet, spaces: StateSpaces, prices: Prices, limits: Restrictions, table: CostToGo,
    space: Workspace, query: Query, answer: Answer, asked: int,
) -> None:  # fmt: skip
    tail, labels, frontier = query.tails[asked], space.labels, space.frontier
    cutoff = query.cutoff[asked] - query.tolerance
    for node in range(len(space.latest)):
        space.latest[node] = NONE
    for day in range(len(space.extended)):
        space.extended[day] = 0
    clear(frontier)
    start(fleet, labels, tail, prices.change * fleet.planned_count[tail])
    label, spare, found, bound, packages = 0, 1, 0, IMPOSSIBLE, 0

    while label != NONE:
        night, station = labels.facts[label, DAYS], labels.facts[label, STATION]
        allowed, required = _allowed_checks(schedule, fleet, limits, labels, tail, label), limits.must_do[tail, night]
        # Of equal estimates the deepest goes first, so that a plateau is crossed and not explored.
        head_start = query.tolerance * (night + 1) / (schedule.days + 1)
        optional, chosen, tried = allowed & ~required, 0, 0
        while not required & ~allowed:
            price = _work_price(fleet, prices, limits, tail, fleet.site[night, station], required | chosen)
            if price < IMPOSSIBLE:
                do_work(fleet, labels, tail, label, required | chosen, spare)
                cost = labels.cost[label] + price
                left_off = _offer_next_day(
                    schedule, fleet, spaces, prices, limits, table, space, tail, spare, cost, cutoff, head_start
                )
                bound = min(bound, left_off)
            tried += 1
            chosen = (chosen - optional) & optional  # the next subset
            if not chosen:
                break
            if tried >= FEWEST_PACKAGES * query.width or query.alarm[0]:
                bound = -IMPOSSIBLE
                break
        packages += tried

        label = NONE
        while label == NONE and frontier.counts[0] and found < answer.cost.shape[1] and not query.alarm[0]:
            priority, index = frontier.priority[0], pop(frontier)
            parent, work, line = (
                frontier.extension[index, 0],
                frontier.extension[index, 1],
                frontier.extension[index, 2],
            )
            day = labels.facts[parent, DAYS] + 1
            if space.extended[day] >= query.width:
                bound = min(bound, priority)
                continue
            do_work(fleet, labels, tail, parent, work, spare)
            labels.cost[spare] = frontier.cost[index]
            short = day > schedule.days and _is_short(schedule, fleet, labels, tail, spare)
            if not spend_day(schedule, fleet, labels, tail, spare, line):
                continue
            if day > schedule.days:
                place = asked * answer.cost.shape[1] + found
                _write_rotation(schedule, fleet, labels, tail, spare, short, answer.rotations, place)
                answer.cost[asked, found] = labels.cost[spare]
                bound = min(bound, labels.cost[spare])
                found += 1
            elif not _is_dominated(schedule, fleet, space, tail, spare):
                space.extended[day] += 1
                label, spare = spare, spare + 1

    answer.found[asked] = found
    answer.bound[asked] = min(bound, frontier.priority[0]) if frontier.counts[0] else bound
    answer.effort[asked, 1] = frontier.counts[1] + packages


@kernel
def price_tails(
    schedule: Schedule, fleet: Fleet, spaces: StateSpaces, prices: Prices, limits: Restrictions, table: CostToGo,
    space: Workspace, query: Query, answer: Answer, first: int, last: int,
) -> None:  # fmt: skip
    for asked in range(first, last):
        answer.effort[asked, 0] = tabulate(schedule, fleet, spaces, prices, limits, table, query.tails[asked])
        search(schedule, fleet, spaces, prices, limits, table, space, query, answer, asked)

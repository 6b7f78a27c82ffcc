"""Backward dynamic programming over one tail's relaxed states: a lower bound on the rest of any rotation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import NONE, Flags, Fleet, Floats, Ints, Network, Schedule
from mrp_core.solver.pricing.states import (
    EFFECT,
    FROM,
    LAST_DAY,
    LENGTH,
    START,
    STRIDE,
    TO,
    WIDTH,
    StateSpaces,
)
from mrp_core.solver.pricing.terms import (
    IMPOSSIBLE,
    Prices,
    Restrictions,
    check_price,
    first_departure,
    is_open,
    line_price,
    open_checks,
)

Cells = NDArray[np.float32]
DEAD_END = 0  # the row in which every state is impossible
MOST_FOLLOWED = 4


def table_rows(network: Network) -> int:
    return 2 * network.line_count + network.fleet.site.size + 2


class CostToGo(NamedTuple):
    """Rows of `cells` hold one cost per state. The other arrays give a node's row by its first cell."""

    cells: Cells
    landed: Ints  # [line]: on arrival, before that night's work
    parked: Ints  # [night, station]: after an idle day, before that night's work
    leaving: Ints  # [line]: free to take this line or a later one from its station, or to stay idle
    reached: Flags  # [night, station]
    has_work: Flags  # [station], for the night in hand
    effect_cost: Floats  # [station, effect], for the same
    effect_row: Ints

    @classmethod
    def allocate(cls, network: Network, states: int) -> CostToGo:
        nights_by_stations = network.fleet.site.shape
        return cls(
            np.empty(table_rows(network) * states, np.float32),
            np.zeros(network.line_count, np.int64),
            np.zeros(nights_by_stations, np.int64),
            np.zeros(network.line_count, np.int64),
            np.zeros(nights_by_stations, np.bool_),
            np.zeros(len(network.stations), np.bool_),
            np.zeros((len(network.stations), 1 << MOST_FOLLOWED)),
            np.zeros(1 << MOST_FOLLOWED, np.int64),
        )


@step
def _fill(target: Cells, value: float) -> None:
    for cell in range(len(target)):
        target[cell] = np.float32(value)


@step
def _add(target: Cells, source: Cells, cost: float) -> None:
    for cell in range(len(target)):
        target[cell] = source[cell] + np.float32(cost)


@step
def _least(target: Cells, other: Cells, source: Cells, cost: float) -> None:
    for cell in range(len(target)):
        target[cell] = min(other[cell], source[cell] + np.float32(cost))


@step
def _lower_to(target: Cells, source: Cells, cost: float) -> None:
    for cell in range(len(target)):
        target[cell] = min(target[cell], source[cell] + np.float32(cost))


@step
def _cap(target: Cells, value: float) -> None:
    for cell in range(len(target)):
        target[cell] = min(target[cell], np.float32(value))


@step
def _mark_reachable(schedule: Schedule, fleet: Fleet, limits: Restrictions, table: CostToGo, tail: int) -> None:
    reached = table.reached
    for station in range(reached.shape[1]):
        reached[0, station] = station == fleet.station[tail]
    for day in range(1, schedule.days + 1):
        for station in range(reached.shape[1]):
            reached[day, station] = reached[day - 1, station] and limits.must_fly[tail, day] == NONE
        for line in range(schedule.first_out[day, 0], schedule.first_out[day, -1]):
            if is_open(limits, tail, line, day) and reached[day - 1, schedule.origin[line]]:
                reached[day, schedule.destination[line]] = True


@step
def _price_effects(
    fleet: Fleet,
    spaces: StateSpaces,
    prices: Prices,
    limits: Restrictions,
    tail: int,
    night: int,
    station: int,
    cost: Floats,
) -> bool:
    """The least that a night's work with each effect can cost. False if the night can only be spent without work."""
    possible, required = open_checks(fleet, limits, tail, night, station), limits.must_do[tail, night]
    if not possible and not required:
        return False
    for effect in range(len(cost)):
        cost[effect] = IMPOSSIBLE
    if required & ~possible:
        return True
    site, base_effect, base_cost = fleet.site[night, station], 0, 0.0
    for check in range(fleet.check_count[tail]):
        if required >> check & 1:
            base_effect |= spaces.effect[tail, check]
            base_cost += check_price(fleet, prices, tail, check, site)
    cost[base_effect] = base_cost
    for check in range(fleet.check_count[tail]):
        if (possible & ~required) >> check & 1:
            price, more = check_price(fleet, prices, tail, check, site), spaces.effect[tail, check]
            if fleet.same_day_checks:
                for effect in range(len(cost) - 1, -1, -1):
                    cost[effect | more] = min(cost[effect | more], cost[effect] + price)
            elif not required:
                cost[more] = min(cost[more], price)
    for effect in range(0 if required else 1, len(cost)):
        cost[effect] += prices.slot[site]
    return True


@step
def _row_leaving(
    schedule: Schedule, limits: Restrictions, table: CostToGo, tail: int, day: int, station: int, line: int
) -> int:
    if line < schedule.first_out[day, station + 1]:
        return int(table.leaving[line])
    return int(table.parked[day, station]) if limits.must_fly[tail, day] == NONE else DEAD_END


@step
def _spend_night(spaces: StateSpaces, table: CostToGo, tail: int, night: int, cost: Floats, row: int) -> None:
    """Fill `row` with the best of the effects, each followed by its row in `effect_row`."""
    cells, size = table.cells, spaces.size[tail]
    _add(cells[row : row + size], cells[table.effect_row[0] :], cost[0])
    for index in range(spaces.first_move[tail], spaces.first_move[tail + 1]):
        move = spaces.moves[index]
        if cost[move[EFFECT]] < IMPOSSIBLE / 2:
            states = cells[row + move[FROM] : row + move[FROM] + move[LENGTH]]
            onward = table.effect_row[move[EFFECT]] + move[TO]
            if move[EFFECT] & spaces.primary_effect[tail]:
                onward += spaces.shift[tail, night]
            if move[STRIDE]:
                _lower_to(states, cells[onward:], cost[move[EFFECT]])
            else:
                _cap(states, cells[onward] + cost[move[EFFECT]])


@step
def _fly(
    spaces: StateSpaces, cells: Cells, tail: int, day: int, use: int, price: float, landed: int, later: int, row: int
) -> None:
    """Fill `row` with the better of flying a line, where the limits allow it, and waiting for a later one."""
    for layer in range(spaces.first_layer[tail, 0], spaces.first_layer[tail, -1]):
        start, width = spaces.layers[layer, START], spaces.layers[layer, WIDTH]
        grounded = min(use, width) if day <= spaces.layers[layer, LAST_DAY] else width
        _add(cells[row + start : row + start + grounded], cells[later + start :], 0.0)
        able = cells[row + start + grounded : row + start + width]
        _least(able, cells[later + start + grounded :], cells[landed + start :], price)


@step
def _end_of_horizon(schedule: Schedule, spaces: StateSpaces, prices: Prices, tail: int, cells: Cells) -> None:
    _fill(cells, 0.0)
    if schedule.reserve_day:
        use = schedule.reserve[spaces.unit[tail]] // spaces.bucket[tail]
        for layer in range(spaces.first_layer[tail, 0], spaces.first_layer[tail, -1]):
            start, width = spaces.layers[layer, START], spaces.layers[layer, WIDTH]
            short = min(use, width) if schedule.days < spaces.layers[layer, LAST_DAY] else width
            _fill(cells[start : start + short], prices.short)


@kernel
def tabulate(
    schedule: Schedule,
    fleet: Fleet,
    spaces: StateSpaces,
    prices: Prices,
    limits: Restrictions,
    table: CostToGo,
    tail: int,
) -> int:
    """Fill the table from the last night back to the first. Returns the number of cells used."""
    cells, size = table.cells, spaces.size[tail]
    effects = spaces.effects[tail]
    _fill(cells[:size], IMPOSSIBLE)
    end, free = size, 2 * size
    _end_of_horizon(schedule, spaces, prices, tail, cells[end:free])
    _mark_reachable(schedule, fleet, limits, table, tail)

    for day in range(schedule.days, 0, -1):
        last = day == schedule.days
        for station in range(table.reached.shape[1]):
            table.parked[day, station] = DEAD_END
            if table.reached[day, station]:
                cost = table.effect_cost[station, :effects]
                first = schedule.first_out[day + 1, station]
                onward = end if last else _row_leaving(schedule, limits, table, tail, day + 1, station, first)
                table.parked[day, station] = onward
                table.has_work[station] = _price_effects(fleet, spaces, prices, limits, tail, day, station, cost)
                if table.has_work[station]:
                    for effect in range(effects):
                        table.effect_row[effect] = onward
                    _spend_night(spaces, table, tail, day, cost, free)
                    table.parked[day, station], free = free, free + size

        for line in range(schedule.first_out[day, -1] - 1, schedule.first_out[day, 0] - 1, -1):
            origin, station = schedule.origin[line], schedule.destination[line]
            if not table.reached[day - 1, origin]:
                continue
            later = _row_leaving(schedule, limits, table, tail, day, origin, line + 1)
            table.leaving[line] = later
            if not is_open(limits, tail, line, day):
                continue
            cost = table.effect_cost[station, :effects]
            if last:
                table.landed[line] = table.parked[day, station]
            else:
                has_work = table.has_work[station]
                for effect in range(effects if has_work else 1):
                    ready = schedule.arrival[line] + max(schedule.min_turn, spaces.effect_ground[tail, effect])
                    first = first_departure(schedule, day + 1, station, ready)
                    table.effect_row[effect] = _row_leaving(schedule, limits, table, tail, day + 1, station, first)
                table.landed[line] = table.effect_row[0]
                if has_work:
                    _spend_night(spaces, table, tail, day, cost, free)
                    table.landed[line], free = free, free + size
            if table.landed[line] != DEAD_END:
                use = schedule.use[line, spaces.unit[tail]] // spaces.bucket[tail]
                price = line_price(schedule, prices, tail, line)
                _fly(spaces, cells, tail, day, use, price, table.landed[line], later, free)
                table.leaving[line], free = free, free + size
    return int(free)

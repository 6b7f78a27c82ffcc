"""A small relaxed state space for each tail, over which the cost to go can be tabulated.

It follows one unit (hours or cycles, in buckets) and a few checks. The *primary* check is followed through all its
resets; the others, and all calendar limits, until their first. Whatever is rounded is rounded in the tail's favour,
so the tabulated cost never exceeds the true one.

A state is a layer and the room left before the layer's tightest limit. A layer is the set of followed checks that
have been reset, with (while another check is still to come) the total flying at which the primary falls due again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import CYCLES, DAYS, MINUTES, NEVER, NONE, Ints, Network

MOST_FOLLOWED = 4
CEILING_STEPS = 4
MOST_TABLE_CELLS = 40_000_000

# Columns of a layer. Amounts are totals since tonight, in buckets. An EDGE of NONE means that only the primary binds.
RESET, CEILING, EDGE, LAST_DAY, START, WIDTH = range(6)
# Columns of a move: doing work with EFFECT takes the states FROM.. (LENGTH of them) to TO.., in steps of STRIDE.
EFFECT, FROM, LENGTH, TO, STRIDE = range(5)


class StateSpaces(NamedTuple):
    unit: Ints
    bucket: Ints
    primary: Ints  # [tail] -> check, or NONE; it is bit 0 of an effect
    interval: Ints  # [tail], the primary's, in buckets
    size: Ints  # [tail]
    effect: Ints  # [tail, check] -> the followed checks that it resets
    effect_ground: Ints  # [tail, effect] -> the least ground time that has this effect
    first_layer: Ints  # [tail, reset set] -> layer; the tail's layers end at [tail, -1]
    layers: Ints
    first_move: Ints
    moves: Ints


def table_rows(network: Network) -> int:
    return 2 * network.line_count + (network.schedule.days + 1) * len(network.stations) + 2


def build_state_spaces(network: Network, buckets: int) -> StateSpaces:
    fleet, count = network.fleet, network.tail_count
    unit, bucket, primary, interval, size = np.zeros((5, count), np.int64)
    effect = np.zeros_like(fleet.resets)
    effect_ground = np.zeros((count, 1 << MOST_FOLLOWED), np.int64)
    first_layer = np.zeros((count, (1 << MOST_FOLLOWED) + 1), np.int64)
    layers: list[list[int]] = []
    for tail in range(count):
        unit[tail], followed, primary[tail], span = _what_to_follow(network, tail)
        bucket[tail] = max(1, -(-span // buckets))
        while True:
            own = _layers(network, tail, unit[tail], followed, primary[tail], bucket[tail])
            size[tail] = own[-1][START] + own[-1][WIDTH]
            if size[tail] * table_rows(network) <= MOST_TABLE_CELLS or bucket[tail] > span:
                break
            bucket[tail] *= 2
        interval[tail] = fleet.interval[tail, primary[tail], unit[tail]] // bucket[tail]
        first_layer[tail] = len(layers) + np.searchsorted(
            [layer[RESET] for layer in own], np.arange(first_layer.shape[1])
        )
        layers += own
        for bit, check in enumerate(followed):
            resetting = fleet.resets[tail] >> check & 1
            effect[tail] |= resetting << bit
            with_bit = np.arange(1 << MOST_FOLLOWED) >> bit & 1
            effect_ground[tail] = np.maximum(effect_ground[tail], with_bit * fleet.ground[tail, resetting == 1].min())
    spaces = StateSpaces(
        unit, bucket, primary, interval, size, effect, effect_ground, first_layer,
        np.array(layers, np.int64).reshape(-1, 6), np.zeros(count + 1, np.int64), np.zeros((0, 5), np.int64),
    )  # fmt: skip
    spaces = spaces._replace(moves=np.zeros((list_moves(spaces), 5), np.int64))
    list_moves(spaces)
    return spaces


def _reach(network: Network, tail: int) -> list[int]:
    """The most minutes, cycles and days that the tail can fly."""
    schedule, fleet = network.schedule, network.fleet
    most = schedule.most_flying[fleet.fleet[tail], 0, fleet.station[tail], -1]
    return [*most.tolist(), schedule.days + schedule.reserve_day]


def _what_to_follow(network: Network, tail: int) -> tuple[int, list[int], int, int]:
    """The unit, the followed checks, the primary one, and the amount that the buckets must span."""
    fleet, reach = network.fleet, _reach(network, tail)
    checks = range(fleet.check_count[tail])
    left, interval = fleet.left[tail].tolist(), fleet.interval[tail].tolist()

    def times_due(check: int, unit: int) -> float:
        beyond = reach[unit] - left[check][unit]
        return 0 if beyond <= 0 else beyond / min(max(interval[check][unit], 1), max(reach[unit], 1))

    unit = max(MINUTES, CYCLES, key=lambda unit: sum(times_due(check, unit) for check in checks))
    followed = [check for check in checks if times_due(check, unit) or times_due(check, DAYS)]
    followed.sort(key=lambda check: -max(times_due(check, unit), times_due(check, DAYS)))
    primary = min(
        (c for c in followed if interval[c][unit] < reach[unit]), key=lambda c: interval[c][unit], default=NONE
    )
    followed = sorted(followed, key=lambda check: check != primary)[:MOST_FOLLOWED]
    if primary != NONE:
        return unit, followed, primary, interval[primary][unit]
    return unit, followed, primary, reach[unit] if any(times_due(check, unit) for check in followed) else NEVER


def _layers(network: Network, tail: int, unit: int, followed: list[int], primary: int, bucket: int) -> list[list[int]]:
    left, bucket = network.fleet.left[tail].tolist(), int(bucket)
    reach = _reach(network, tail)[unit] // bucket
    room = {check: min(reach, max(0, left[check][unit]) // bucket) for check in followed}
    interval = int(network.fleet.interval[tail, primary, unit]) // bucket
    latest = max((room[check] for check in followed if check != primary and room[check] < reach), default=0)
    highest = max(interval, min(reach, interval + latest + 1))
    grid = sorted({interval + -(-(highest - interval) * n // CEILING_STEPS) for n in range(1, CEILING_STEPS + 1)})

    layers: list[list[int]] = []
    for reset in range(1 << len(followed)):
        to_come = [check for bit, check in enumerate(followed) if not reset >> bit & 1]
        last_day = min((left[check][DAYS] for check in to_come), default=NEVER)
        other = min((room[check] for check in to_come if check != primary), default=reach)
        if primary == NONE:
            shapes = [(reach, other, other)]
        elif other == reach:
            shapes = [(NONE, NONE, room[primary] if primary in to_come else interval)]
        elif primary in to_come:
            shapes = [(room[primary], min(room[primary], other), min(room[primary], other))]
        else:
            least_flown = [0, *(ceiling + 1 - interval for ceiling in grid[:-1])]
            shapes = [
                (top, min(top, other), max(0, min(top, other) - flown))
                for top, flown in zip(grid, least_flown, strict=True)
            ]
        for ceiling, edge, most_room in shapes:
            start = layers[-1][START] + layers[-1][WIDTH] if layers else 0
            layers.append([reset, ceiling, edge, last_day, start, most_room + 1])
    return layers


@step
def locate(spaces: StateSpaces, tail: int, reset: int, flown: int, primary_room: int) -> int:
    """The state of a tail that has flown so many buckets and has so many left before its primary check."""
    layer, last = spaces.first_layer[tail, reset], spaces.first_layer[tail, reset + 1] - 1
    while layer < last and spaces.layers[layer, CEILING] < flown + primary_room:
        layer += 1
    edge = spaces.layers[layer, EDGE]
    room = primary_room if edge == NONE else edge - flown
    return int(spaces.layers[layer, START] + max(0, min(room, spaces.layers[layer, WIDTH] - 1)))


@step
def _state_after(spaces: StateSpaces, tail: int, layer: int, room: int, effect: int) -> int:
    flown, primary_room = 0, room
    if spaces.layers[layer, EDGE] != NONE:
        flown = spaces.layers[layer, EDGE] - room
        primary_room = spaces.layers[layer, CEILING] - flown
    if effect & 1 and spaces.primary[tail] != NONE:
        primary_room = spaces.interval[tail]
    return locate(spaces, tail, spaces.layers[layer, RESET] | effect, flown, primary_room)


@kernel
def list_moves(spaces: StateSpaces) -> int:
    """Describe what each effect does to the states, as runs. Fills as many moves as there is room for; counts all."""
    count = 0
    for tail in range(len(spaces.size)):
        first, last = spaces.first_layer[tail, 0], spaces.first_layer[tail, -1]
        for effect in range(1, spaces.layers[last - 1, RESET] + 1):
            for layer in range(first, last):
                room, width = 0, spaces.layers[layer, WIDTH]
                while room < width:
                    to = _state_after(spaces, tail, layer, room, effect)
                    stride = 1 if room + 1 < width and _state_after(spaces, tail, layer, room + 1, effect) != to else 0
                    length = 1
                    while (
                        room + length < width
                        and _state_after(spaces, tail, layer, room + length, effect) == to + stride * length
                    ):
                        length += 1
                    if count < len(spaces.moves):
                        move = spaces.moves[count]
                        move[EFFECT], move[FROM], move[LENGTH] = effect, spaces.layers[layer, START] + room, length
                        move[TO], move[STRIDE] = to, stride
                    count += 1
                    room += length
        spaces.first_move[tail + 1] = count
    return count

"""Chooses what each tail's relaxed state space follows, and lays out its layers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mrp_core.solver.network import CYCLES, DAYS, MINUTES, NEVER, NONE, Network
from mrp_core.solver.pricing.cost_to_go import MOST_FOLLOWED, table_rows
from mrp_core.solver.pricing.states import RESET, SHIFT, START, WIDTH, StateSpaces, list_moves

MOST_STATES = 6000
MOST_TABLE_CELLS = 40_000_000


class Detail(NamedTuple):
    buckets: int  # in the primary's interval
    ceilings: int  # in the same
    last_days: int


# The finest that fits is used.
DETAILS = (
    Detail(128, 4, 8), Detail(96, 3, 6), Detail(64, 2, 4), Detail(48, 1, 2), Detail(16, 1, 0), Detail(1, 1, 0),
)  # fmt: skip


class Followed(NamedTuple):
    unit: int
    checks: list[int]  # the primary last
    primary: int
    span: int  # the amount that the buckets must cover


class Layout(NamedTuple):
    bucket: int
    interval: int
    layers: list[list[int]]
    shift: list[int]

    @property
    def size(self) -> int:
        return self.layers[-1][START] + self.layers[-1][WIDTH]


def build_state_spaces(network: Network, details: Sequence[Detail] = DETAILS) -> StateSpaces:
    fleet, count = network.fleet, network.tail_count
    most_states = min(MOST_STATES, MOST_TABLE_CELLS // table_rows(network))
    unit, bucket, size, primary, primary_effect, interval, effects = np.zeros((7, count), np.int64)
    shift, effect = np.zeros_like(fleet.locked), np.zeros_like(fleet.resets)
    every_effect = np.arange(1 << MOST_FOLLOWED)
    effect_ground = np.zeros((count, len(every_effect)), np.int64)
    first_layer = np.zeros((count, len(every_effect) + 2), np.int64)
    layers: list[list[int]] = []
    for tail in range(count):
        followed = _what_to_follow(network, tail)
        for detail in details:
            layout = _lay_out(network, tail, followed, detail)
            if layout.size <= most_states:
                break
        unit[tail], primary[tail], effects[tail] = followed.unit, followed.primary, 1 << len(followed.checks)
        primary_effect[tail] = 0 if followed.primary == NONE else effects[tail] // 2
        bucket[tail], interval[tail], size[tail], shift[tail] = (
            layout.bucket,
            layout.interval,
            layout.size,
            layout.shift,
        )
        unshifted = [layer[RESET] for layer in layout.layers if not layer[SHIFT]]
        first_layer[tail, :-1] = len(layers) + np.searchsorted(unshifted, np.arange(len(every_effect) + 1))
        layers += layout.layers
        first_layer[tail, -1] = len(layers)
        for bit, check in enumerate(followed.checks):
            resetting = fleet.resets[tail] >> check & 1
            effect[tail] |= resetting << bit
            least_ground = fleet.ground[tail, resetting == 1].min()
            effect_ground[tail] = np.maximum(effect_ground[tail], (every_effect >> bit & 1) * least_ground)
    spaces = StateSpaces(
        unit, bucket, size, primary, primary_effect, interval, shift, effects, effect, effect_ground, first_layer,
        np.array(layers, np.int64).reshape(-1, SHIFT + 1), np.zeros(count + 1, np.int64), np.zeros((0, 5), np.int64),
    )  # fmt: skip
    spaces = spaces._replace(moves=np.zeros((list_moves(spaces), 5), np.int64))
    list_moves(spaces)
    return spaces


def _reach(network: Network, tail: int) -> list[int]:
    """The most minutes, cycles and days that the tail can fly."""
    schedule, fleet = network.schedule, network.fleet
    most = schedule.most_flying[fleet.fleet[tail], 0, fleet.station[tail], -1]
    return [*most.tolist(), schedule.days + schedule.reserve_day]


def _what_to_follow(network: Network, tail: int) -> Followed:
    fleet, reach = network.fleet, _reach(network, tail)
    checks = range(fleet.check_count[tail])
    left, interval = fleet.left[tail].tolist(), fleet.interval[tail].tolist()

    def times_due(check: int, unit: int) -> float:
        beyond = reach[unit] - left[check][unit]
        return 0 if beyond <= 0 else float(min(beyond, reach[unit]) / max(1, min(interval[check][unit], reach[unit])))

    def tightness(unit: int) -> float:
        """By the usual line, not the longest: that is what rotations are made of."""
        return sum(
            usual_line[unit] / max(1, min(interval[c][unit], reach[unit] + left[c][unit]))
            for c in checks
            if times_due(c, unit)
        )

    usual_line = network.schedule.use[network.eligible[tail]].sum(axis=0)
    unit = max(MINUTES, CYCLES, key=tightness)
    urgency = {check: max(times_due(check, unit), times_due(check, DAYS)) for check in checks}
    followed = sorted((check for check in checks if urgency[check]), key=lambda check: -urgency[check])
    recurs = [c for c in followed if interval[c][unit] < reach[unit] or interval[c][DAYS] < reach[DAYS]]
    span = reach[unit] if any(times_due(check, unit) for check in followed) else NEVER
    if not recurs:
        return Followed(unit, followed[:MOST_FOLLOWED], NONE, span)
    others = [check for check in followed if check != recurs[0]][: MOST_FOLLOWED - 1]
    return Followed(unit, [*others, recurs[0]], recurs[0], min(span, interval[recurs[0]][unit]))


def _lay_out(network: Network, tail: int, followed: Followed, detail: Detail) -> Layout:
    unit, primary, left = followed.unit, followed.primary, network.fleet.left[tail].tolist()
    bucket = max(1, -(-followed.span // detail.buckets))
    reach = _reach(network, tail)[unit] // bucket
    room = {check: min(reach, max(0, left[check][unit]) // bucket) for check in followed.checks}
    interval = reach if primary == NONE else min(reach, int(network.fleet.interval[tail, primary, unit]) // bucket)

    layers: list[list[int]] = []
    size = 0
    for reset in range(1 << len(followed.checks)):
        to_come = [check for bit, check in enumerate(followed.checks) if not reset >> bit & 1]
        last_day = min((left[check][DAYS] for check in to_come), default=NEVER)
        other = min((room[check] for check in to_come if check != primary), default=reach)
        if primary == NONE or (primary in to_come and other < reach):
            ceiling = room.get(primary, reach)
            shapes = [(ceiling, min(ceiling, other), min(ceiling, other))]
        elif other == reach:
            shapes = [(NONE, NONE, room[primary] if primary in to_come else interval)]
        else:
            shapes = _shapes_after_a_reset(interval, other, reach, detail)
        for ceiling, edge, most_room in shapes:
            layers.append([reset, ceiling, edge, last_day, size, most_room + 1, 0])
            size += most_room + 1

    shift = [0] * (network.schedule.days + 1)
    if primary != NONE and detail.last_days:
        renewed = [layer for layer in layers if layer[RESET] >> (len(followed.checks) - 1)]
        days = int(network.fleet.interval[tail, primary, DAYS])
        nights = range(max(0, _reach(network, tail)[DAYS] - days))
        together = max(1, -(-len(nights) // detail.last_days))
        for twin, first in enumerate(nights[::together], 1):
            group, offset = nights[first : first + together], twin * (size - renewed[0][START])
            shift[first : first + len(group)] = [offset] * len(group)
            layers += [
                [reset, ceiling, edge, min(last_day, group[-1] + days), start + offset, width, offset]
                for reset, ceiling, edge, last_day, start, width, _ in renewed
            ]
    return Layout(bucket, interval, layers, shift)


def _shapes_after_a_reset(interval: int, other: int, reach: int, detail: Detail) -> list[tuple[int, int, int]]:
    """The ceiling, edge and most room of each layer in which the primary is reset and `other` is still to come."""

    def steps(low: int, high: int) -> list[int]:
        count = min(2 * detail.ceilings, -(-(high - low) * detail.ceilings // max(1, interval)))
        return sorted({low + -(-(high - low) * index // count) for index in range(1, count + 1)})

    primary_first = [interval, *steps(interval, other)] if interval <= other else []
    lowest = max(interval, other)
    other_first = steps(lowest, min(reach, other + interval + 1)) or [reach]
    least_flown = [
        lowest + 1 - interval if primary_first else 0,
        *(ceiling + 1 - interval for ceiling in other_first[:-1]),
    ]
    return [(ceiling, ceiling, interval) for ceiling in primary_first] + [
        (ceiling, other, max(0, other - flown)) for ceiling, flown in zip(other_first, least_flown, strict=True)
    ]

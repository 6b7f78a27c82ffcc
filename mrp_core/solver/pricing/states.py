"""A small relaxed state space for each tail, over which the cost to go can be tabulated.

It follows one unit (hours or cycles, in buckets), the calendar, and a few checks. The *primary* check is followed
through all its resets, the others until their first. All rounding is in the tail's favour, so a tabulated cost never
exceeds the true one.

A state is a layer and the room left before the tightest limit. Flying lowers the room and keeps the layer. A layer
tells which followed checks have been reset, the primary's last day, and its *ceiling*: the total flying at which it
falls due. Against the fixed limits of the checks still to come, the ceiling gives the looser of the two counters.
"""

from __future__ import annotations

from typing import NamedTuple

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import NONE, Ints

# Columns of a layer. EDGE is the total flying at which the room is zero, or NONE if only the primary can bind.
# SHIFT is how far the layer's states lie from those of its twin without a last day.
RESET, CEILING, EDGE, LAST_DAY, START, WIDTH, SHIFT = range(7)
# Columns of a move: doing work with EFFECT takes the states FROM.. (LENGTH of them) to TO.., in steps of STRIDE.
EFFECT, FROM, LENGTH, TO, STRIDE = range(5)


class StateSpaces(NamedTuple):
    """An effect is the set of followed checks that a night's work resets."""

    unit: Ints
    bucket: Ints
    size: Ints
    primary: Ints  # [tail] -> check, or NONE
    primary_effect: Ints  # [tail]; its bit is the highest, so that the layers after a reset lie together
    interval: Ints  # [tail], the primary's, in buckets
    shift: Ints  # [tail, night] -> the SHIFT of the layers that a reset of the primary leads to
    effects: Ints  # [tail] -> how many there are
    effect: Ints  # [tail, check]
    effect_ground: Ints  # [tail, effect] -> the least ground time that has this effect
    first_layer: Ints  # [tail, effect so far] -> layer; the twins with a last day follow, up to [tail, -1]
    layers: Ints
    first_move: Ints
    moves: Ints  # for the primary's resets, without the night's shift


@step
def locate(spaces: StateSpaces, tail: int, reset: int, flown: int, primary_room: int) -> int:
    """The state, before any shift, of a tail that has flown so many buckets and has so many left on its primary."""
    first, last = spaces.first_layer[tail, reset], spaces.first_layer[tail, reset + 1] - 1
    layer, ceiling = first, flown + primary_room
    while layer < last and spaces.layers[layer, CEILING] < ceiling:
        layer += 1
    edge = spaces.layers[layer, EDGE]
    room = primary_room if edge == NONE else edge - flown
    if layer > first and ceiling < spaces.layers[layer, CEILING] == edge:
        layer, room = layer - 1, primary_room  # the primary is the tighter: keep it exact and round the others
    return int(spaces.layers[layer, START] + max(0, min(room, spaces.layers[layer, WIDTH] - 1)))


@step
def _state_after(spaces: StateSpaces, tail: int, layer: int, room: int, effect: int) -> int:
    flown, primary_room, shift = 0, room, spaces.layers[layer, SHIFT]
    if spaces.layers[layer, EDGE] != NONE:
        flown = spaces.layers[layer, EDGE] - room
        primary_room = min(spaces.interval[tail], spaces.layers[layer, CEILING] - flown)
    if effect & spaces.primary_effect[tail]:
        primary_room, shift = spaces.interval[tail], 0
    return int(shift + locate(spaces, tail, spaces.layers[layer, RESET] | effect, flown, primary_room))


@kernel
def list_moves(spaces: StateSpaces) -> int:
    """Describe what each effect does to the states, as runs. Writes as many as there is room for, and counts all."""
    count = 0
    for tail in range(len(spaces.size)):
        for effect in range(1, spaces.effects[tail]):
            for layer in range(spaces.first_layer[tail, 0], spaces.first_layer[tail, -1]):
                room, width = 0, spaces.layers[layer, WIDTH]
                while room < width:
                    to, stride, length = _state_after(spaces, tail, layer, room, effect), 0, 1
                    while room + length < width:
                        onward = _state_after(spaces, tail, layer, room + length, effect) - to
                        if length == 1 and onward == 1:
                            stride = 1
                        if onward != stride * length:
                            break
                        length += 1
                    if count < len(spaces.moves):
                        move = spaces.moves[count]
                        move[EFFECT], move[FROM], move[LENGTH] = effect, spaces.layers[layer, START] + room, length
                        move[TO], move[STRIDE] = to, stride
                    count += 1
                    room += length
        spaces.first_move[tail + 1] = count
    return count

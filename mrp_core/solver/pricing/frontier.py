"""The open list of the search: a binary heap of extensions not yet made."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrp_core.solver.compiled import step
from mrp_core.solver.network import Floats, Ints


class Frontier(NamedTuple):
    """Extensions stay where they were written; the heap orders their indices."""

    counts: Ints  # in the heap, and written
    priority: Floats  # in heap order
    entry: Ints  # indices, in heap order
    cost: Floats
    extension: Ints  # [index] -> parent label, work, line

    @classmethod
    def allocate(cls, count: int) -> Frontier:
        return cls(
            np.zeros(2, np.int64),
            np.empty(count),
            np.empty(count, np.int64),
            np.empty(count),
            np.empty((count, 3), np.int64),
        )


@step
def clear(frontier: Frontier) -> None:
    frontier.counts[0] = frontier.counts[1] = 0


@step
def push(frontier: Frontier, priority: float, cost: float, parent: int, work: int, line: int) -> bool:
    """False if there is no room."""
    place, index = frontier.counts[0], frontier.counts[1]
    if index == len(frontier.cost):
        return False
    frontier.counts[0], frontier.counts[1] = place + 1, index + 1
    frontier.cost[index] = cost
    frontier.extension[index, 0], frontier.extension[index, 1], frontier.extension[index, 2] = parent, work, line
    while place > 0 and frontier.priority[(place - 1) >> 1] > priority:
        above = (place - 1) >> 1
        frontier.priority[place], frontier.entry[place] = frontier.priority[above], frontier.entry[above]
        place = above
    frontier.priority[place], frontier.entry[place] = priority, index
    return True


@step
def pop(frontier: Frontier) -> int:
    """The index of the extension with the least priority."""
    least, size = frontier.entry[0], frontier.counts[0] - 1
    frontier.counts[0] = size
    priority, index, place = frontier.priority[size], frontier.entry[size], 0
    while 2 * place + 1 < size:
        below = 2 * place + 1
        if below + 1 < size and frontier.priority[below + 1] < frontier.priority[below]:
            below += 1
        if frontier.priority[below] >= priority:
            break
        frontier.priority[place], frontier.entry[place] = frontier.priority[below], frontier.entry[below]
        place = below
    frontier.priority[place], frontier.entry[place] = priority, index
    return int(least)

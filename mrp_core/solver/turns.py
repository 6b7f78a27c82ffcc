"""Shares the time among the levels of the objective."""

from __future__ import annotations

import numpy as np

from mrp_core.solver.convergence import Steps
from mrp_core.solver.levels import Levels
from mrp_core.solver.network import Floats

# By the number of unproven levels after it, the share of the time after which a level leaves the rest to them.
LAST_CALL = (1.0, 0.65, 0.5, 0.4)
TURN_GROWTH = 1.5


def take_turns(levels: Levels) -> None:
    """Until all levels are proven. Turns are measured in effort; a level starts anew when one before it gains."""
    incumbent, clock = levels.incumbent, levels.clock
    under_way: dict[int, tuple[Floats, Steps]] = {}
    turn, opened, rest = max(0.05, 1.2 * clock.effort), clock.seconds, clock.remaining
    while not incumbent.is_optimal:
        for position, level in enumerate(incumbent.levels):
            waiting = sum(not incumbent.is_proven(later) for later in incumbent.levels[position + 1 :])
            clock.allow(opened + rest * LAST_CALL[waiting] - clock.seconds)
            gap = incumbent.score[level] - incumbent.bounds[level]
            until = clock.effort + turn * (2 if not waiting else 0.5 if position == 2 and gap <= 1 else 1)
            while not incumbent.is_proven(level) and clock.effort < until and clock.hurry < 1:
                caps = incumbent.caps_for(level)
                if level not in under_way or not np.array_equal(under_way[level][0], caps):
                    under_way[level] = caps, levels.steps(level)
                next(under_way[level][1])
            clock.check()
        turn *= TURN_GROWTH

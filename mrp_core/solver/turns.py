"""Shares the time among the levels of the objective."""

from __future__ import annotations

import numpy as np

from mrp_core.solver.convergence import Steps
from mrp_core.solver.levels import Levels
from mrp_core.solver.network import Floats
from mrp_core.solver.tune import log

# By the number of unproven levels after it, the share of the time after which a level leaves the rest to them.
LAST_CALL = (1.0, 0.65, 0.5, 0.4)
TURN_GROWTH = 1.5


def take_turns(levels: Levels) -> None:
    """Until every level is proven. Turns are measured in effort and grow; a level starts anew when one before it gains."""
    incumbent, clock = levels.incumbent, levels.clock
    under_way: dict[int, tuple[Floats, Steps]] = {}
    turn, opened, rest = max(0.05, 2 * clock.effort), clock.seconds, clock.remaining
    while not incumbent.is_optimal:
        for position, level in enumerate(incumbent.levels):
            waiting = sum(not incumbent.is_proven(later) for later in incumbent.levels[position + 1 :])
            clock.allow(opened + rest * LAST_CALL[waiting] - clock.seconds)
            until = clock.effort + turn * (1 if waiting else 2)
            if clock.hurry < 1 and not incumbent.is_proven(level):
                log(f"level {level} {clock.seconds:.2f}/{clock.effort:.2f}", incumbent.score, incumbent.bounds)
            while not incumbent.is_proven(level) and clock.effort < until and clock.hurry < 1:
                caps = incumbent.caps_for(level)
                if level not in under_way or not np.array_equal(under_way[level][0], caps):
                    under_way[level] = caps, levels.steps(level)
                next(under_way[level][1])
            clock.check()
        turn *= TURN_GROWTH

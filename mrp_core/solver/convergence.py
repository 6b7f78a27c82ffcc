"""When a relaxation has had enough rounds."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from mrp_core.solver.relaxation import Relaxation

# Long work yields often, so that the levels of the objective can take turns.
Steps = Iterator[None]

ROUGHLY, CLOSELY = 1e-2, 2e-3
FEWEST_ROUNDS, STALL_ROUNDS = 3, 25


def converge(
    relaxation: Relaxation,
    precision: float,
    until_hurry: float,
    is_done: Callable[[float, float], bool] = lambda *_: False,
) -> Steps:
    """Generate columns until the LP's value is known to a relative precision. Leaves `priced_at` where it was best.

    `is_done` is told the best estimate so far, and a guess at how high the value could be.
    """
    best, best_at, mark, idle, rounds = -np.inf, relaxation.priced_at, -np.inf, 0, 0
    while idle < STALL_ROUNDS:
        relaxation.run_round()
        rounds += 1
        if relaxation.estimate > best:
            best, best_at = relaxation.estimate, relaxation.priced_at
        tolerance = 0.03 * relaxation.scale + precision * abs(best)
        mark, idle = (best, 0) if best > mark + tolerance / 2 else (mark, idle + 1)
        doubt = relaxation.doubt_about(best)
        yield
        if relaxation.engine.clock.hurry > until_hurry:
            break
        if rounds >= FEWEST_ROUNDS and (doubt < tolerance or is_done(best, best + doubt)):
            break
    relaxation.priced_at, relaxation.estimate = best_at, best

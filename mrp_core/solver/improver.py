"""Lowering one level's score: neighbourhoods of the best plan, and fresh dives, mended until they overtake it."""

from __future__ import annotations

import numpy as np

from mrp_core.solver.convergence import Steps
from mrp_core.solver.dive import dive
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.master import Master
from mrp_core.solver.neighbourhoods import Neighbourhoods
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import Rotations

PATIENCE_PER_ROW = 1e-3
PACE, HURRY_BEFORE_SPEEDING_UP = 0.045, 0.7


def first_patience(master: Master) -> float:
    """The effort that a search may spend without a gain, before it has failed once."""
    return PATIENCE_PER_ROW * max(10, master.size)


def improve(guide: Relaxation, incumbent: Incumbent, level: int, patience: float) -> Steps:
    """Search neighbourhoods of the best plan, until this much effort passes without a gain."""
    clock, neighbourhoods = guide.engine.clock, Neighbourhoods(guide, incumbent.standing)
    until = clock.effort + patience
    while clock.effort < until and not neighbourhoods.exhausted:
        before = incumbent.standing(incumbent.best, level)
        incumbent.offer(neighbourhoods.improve(incumbent.best, level))
        if incumbent.standing(incumbent.best, level) < before:
            until = clock.effort + patience
        yield


def dive_afresh(guide: Relaxation, incumbent: Incumbent, pull: float = 0.0) -> Rotations | None:
    """Offers the plan, and returns it."""
    guide.run_round()
    clock = guide.engine.clock
    found = dive(guide, lambda: max(PACE, clock.hurry - HURRY_BEFORE_SPEEDING_UP), True, pull)
    incumbent.offer(found)
    return found and found.take(np.argsort(found.tail))


def mend(rival: Rotations | None, guide: Relaxation, incumbent: Incumbent, level: int, patience: float) -> Steps:
    """A dive often ends ahead on its own level but a line or a check behind on an earlier one. Win that back."""
    if rival is None:
        return
    clock, neighbourhoods = guide.engine.clock, Neighbourhoods(guide, incumbent.standing)
    until = clock.effort + patience
    while clock.effort < until and not neighbourhoods.exhausted:
        score = incumbent.master.score(rival)
        behind = np.flatnonzero(score > incumbent.caps_for(level))
        if not len(behind) or score[level] >= incumbent.score[level] or clock.hurry >= 1:
            break
        before, rival = incumbent.standing(rival, behind[0]), neighbourhoods.improve(rival, behind[0])
        if incumbent.standing(rival, behind[0]) < before:
            until = clock.effort + patience
        incumbent.offer(rival)
        yield

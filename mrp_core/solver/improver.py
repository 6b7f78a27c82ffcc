"""Lowering one level's score: neighbourhoods of the best plan, and fresh dives that are mended until they overtake it."""

from __future__ import annotations

import numpy as np

from mrp_core.solver.convergence import Steps
from mrp_core.solver.dive import dive
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.neighbourhoods import Neighbourhoods
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import UNCOVERED, Rotations
from mrp_core.solver.tune import P, log


def improve(
    guide: Relaxation, incumbent: Incumbent, level: int, patience: float, focus: np.ndarray | None = None
) -> Steps:
    """Search neighbourhoods of the best plan, until this much effort passes without a gain."""
    clock, neighbourhoods = guide.engine.clock, Neighbourhoods(guide, incumbent.standing, focus)
    until = clock.effort + patience
    while clock.effort < until and not incumbent.is_proven(level):
        before = incumbent.standing(incumbent.best, level)
        incumbent.offer(neighbourhoods.improve(incumbent.best, level))
        if incumbent.standing(incumbent.best, level) < before:
            until = clock.effort + patience
        yield
    log(f"  improved {clock.seconds:.2f}/{clock.effort:.2f}", incumbent.score, round(neighbourhoods.size))


def dive_afresh(guide: Relaxation, incumbent: Incumbent, pull: float = 0.0) -> Rotations | None:
    """Offers the plan, and returns it."""
    guide.run_round()
    clock = guide.engine.clock
    found = dive(guide, lambda: max(P("PACE", 0.035), clock.hurry - 0.7), pull)
    log(
        f"  dive {clock.seconds:.2f}/{clock.effort:.2f}", found and incumbent.master.score(found), guide.counts.round(1)
    )
    incumbent.offer(found)
    return found and found.take(np.argsort(found.tail))


def mend(rival: Rotations | None, guide: Relaxation, incumbent: Incumbent, level: int, patience: float) -> Steps:
    """A dive often ends ahead on its own level but a line or a check behind on an earlier one. Win that back."""
    if rival is None:
        return
    clock, neighbourhoods = guide.engine.clock, Neighbourhoods(guide, incumbent.standing)
    until = clock.effort + patience
    while clock.effort < until:
        score = incumbent.master.score(rival)
        behind = np.flatnonzero(score > incumbent.caps_for(level))
        if not len(behind) or (level != UNCOVERED and score[level] >= incumbent.score[level]):
            break
        before, rival = incumbent.standing(rival, behind[0]), neighbourhoods.improve(rival, behind[0])
        if incumbent.standing(rival, behind[0]) < before:
            until = clock.effort + patience
        incumbent.offer(rival)
        yield
    log(
        f"  mended {clock.seconds:.2f}/{clock.effort:.2f}",
        incumbent.master.score(rival),
        incumbent.score,
        round(neighbourhoods.size),
    )

"""Turning a relaxation into a plan: settle the rotations with the largest shares, generate columns again, repeat."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mrp_core.solver.master import Master
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.pricing.terms import Prices
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import Rotations
from mrp_core.solver.tune import P

AS_GOOD_AS_WHOLE = P("WHOLE", 0.95)
FIRST_STIFFNESS = P("DS", 0.3)
ENDGAME, MOST_ROUNDS = P("END", 80), P("MOST", 4)  # most is lost among the last tails, where rounds are cheap


def dive(start: Relaxation, pace: Callable[[], float], pull: float = 0.0, cutoff: float = np.inf) -> Rotations | None:
    """`pace` gives the share of the free tails to settle next. None at a dead end, or once `cutoff` is out of reach."""
    relaxation, settled = start.restricted_to(start.master), Rotations.empty(start.master.network)
    relaxation.pull, relaxation.stiffness = pull, min(start.stiffness, FIRST_STIFFNESS)
    while len(relaxation.master.tails):
        master = relaxation.master
        largest_first = np.argsort(-relaxation.share, kind="stable")
        candidates = relaxation.rotations.take(largest_first[: 4 * len(master.tails)])
        whole = int(np.count_nonzero(relaxation.share >= AS_GOOD_AS_WHOLE))
        chosen = master.compatible(candidates, whole + max(1, round(pace() * len(master.tails))))
        if not chosen.size:
            return None
        settled = settled.join(chosen)
        cutoff -= float(chosen.counts.sum(axis=0) @ master.weights)
        relaxation = relaxation.restricted_to(master.without(chosen))
        for rounds in range(MOST_ROUNDS if len(relaxation.master.tails) else 0):
            relaxation.run_round()
            if relaxation.estimate > cutoff:
                return None
            if rounds + 1 >= P("LEAST", 2) and (len(master.tails) > ENDGAME or relaxation.excess < P("EXC", 1.0)):
                break
    return settled


def fill_greedily(master: Master, engine: PricingEngine, prices: Prices) -> Rotations | None:
    """Each tail takes its cheapest rotation; those that clash choose again from what is left. None at a dead end."""
    settled = Rotations.empty(master.network)
    while len(master.tails):
        wishes = engine.cheapest_rotations(prices, master.limits, master.tails)
        if wishes.size < len(master.tails):
            return None
        has_lock = master.limits.must_do[wishes.tail].any(axis=1)
        chosen = master.compatible(wishes.take(has_lock) if has_lock.any() else wishes)
        settled, master = settled.join(chosen), master.without(chosen)
    return settled

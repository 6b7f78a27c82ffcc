"""Turning a relaxation into a plan: fix what has the largest share, generate columns again, repeat."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mrp_core.solver.master import Master
from mrp_core.solver.network import NONE, Ints
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.pricing.terms import ANYONE, Prices
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import Rotations

AS_GOOD_AS_WHOLE, TOO_SMALL_TO_FIX = 0.95, 0.1
FIRST_STIFFNESS = 0.3
ENDGAME, MOST_ROUNDS = 80, 4  # most is lost among the last tails, where rounds are cheap
MOST_RELEASES = 10


def dive(
    start: Relaxation, pace: Callable[[], float], by_lines: bool, pull: float = 0.0, cutoff: float = np.inf
) -> Rotations | None:
    """`pace` gives the share of what is free to fix next. None at a dead end, or once `cutoff` is out of reach.

    Fixing single lines leaves more room for the last tails than fixing whole rotations does, and takes more steps.
    """
    relaxation, settled = start.restricted_to(start.master), Rotations.empty(start.master.network)
    relaxation.pull, relaxation.stiffness = pull, start.stiffness.at_most(FIRST_STIFFNESS)
    releases = 0
    while len(relaxation.master.tails):
        master = _fix_lines(relaxation, pace()) if by_lines and releases < MOST_RELEASES else None
        chosen = _whole_rotations(relaxation, master) if master else _largest_rotations(relaxation, pace())
        if not master and not chosen.size:
            return None
        master = (master or relaxation.master).without(chosen)
        settled, cutoff = settled.join(chosen), cutoff - float(chosen.counts.sum(axis=0) @ master.weights)
        relaxation = relaxation.restricted_to(master)
        for rounds in range(MOST_ROUNDS if len(master.tails) else 0):
            relaxation.run_round()
            if len(stuck := relaxation.tails_without_rotation()):
                relaxation, releases = relaxation.restricted_to(_released(relaxation.master, stuck)), releases + 1
            elif relaxation.estimate > cutoff:
                return None
            elif rounds and (len(master.tails) > ENDGAME or relaxation.excess < 1):
                break
    return settled


def _largest_rotations(relaxation: Relaxation, pace: float) -> Rotations:
    master, largest_first = relaxation.master, np.argsort(-relaxation.share, kind="stable")
    whole = int(np.count_nonzero(relaxation.share >= AS_GOOD_AS_WHOLE))
    candidates = relaxation.rotations.take(largest_first[: 4 * len(master.tails)])
    return master.compatible(candidates, whole + max(1, round(pace * len(master.tails))))


def _whole_rotations(relaxation: Relaxation, master: Master) -> Rotations:
    whole = relaxation.rotations.take(relaxation.share >= AS_GOOD_AS_WHOLE)
    return master.compatible(whole.take(master.admits(whole)))


def _fix_lines(relaxation: Relaxation, pace: float) -> Master | None:
    """Give lines to the tails that fly the most of them. None if no line is left in doubt."""
    master, used = relaxation.master, np.flatnonzero(relaxation.share > 1e-3)
    limits, days, count = master.limits.copy(), master.network.schedule.day, master.network.line_count
    tails, lines = relaxation.rotations.tail[used], relaxation.rotations.lines[used]
    rotation, day = np.nonzero((lines != NONE) & (limits.must_fly[tails] == NONE))
    pairs, which = np.unique(tails[rotation] * count + lines[rotation, day], return_inverse=True)
    flows = np.bincount(which, relaxation.share[used][rotation])
    wanted, fixed = 1 + int(pace * np.count_nonzero(limits.owner == ANYONE)), 0
    for index in np.argsort(-flows, kind="stable"):
        if fixed == wanted or flows[index] < TOO_SMALL_TO_FIX:
            break
        tail, line = divmod(pairs[index], count)
        if limits.owner[line] == ANYONE and limits.must_fly[tail, days[line]] == NONE:
            limits.owner[line], limits.must_fly[tail, days[line]] = tail, line
            fixed += flows[index] < AS_GOOD_AS_WHOLE
    return replace(master, limits=limits) if fixed else None


def _released(master: Master, tails: Ints) -> Master:
    """Lines fixed one by one may not join up. Such a tail gives them all back."""
    limits = master.limits.copy()
    limits.owner[np.isin(limits.owner, tails)] = ANYONE
    limits.must_fly[tails] = NONE
    return replace(master, limits=limits)


def fill_greedily(master: Master, engine: PricingEngine, prices: Prices) -> Rotations | None:
    """Each tail takes its cheapest rotation; those that clash choose again from what is left. None at a dead end."""
    settled = Rotations.empty(master.network)
    while len(master.tails):
        wishes = engine.cheapest_rotations(prices, master.limits, master.tails)
        if wishes.size < len(master.tails):
            return None
        with_locks = np.flatnonzero(master.limits.must_do[wishes.tail].any(axis=1))
        chosen = master.compatible(wishes.take(with_locks) if len(with_locks) else wishes)
        settled, master = settled.join(chosen), master.without(chosen)
    return settled

"""One run of branch-and-price, within a budget of effort."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from mrp_core.solver.budget import OutOfTimeError
from mrp_core.solver.master import Master
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.rotations import Rotations
from mrp_core.solver.tree.branching import RotationBranching, UndecidedError
from mrp_core.solver.tree.decisions import NodeDecisions
from mrp_core.solver.tree.model import ScipMaster
from mrp_core.solver.tree.pricer import RotationPricer, round_up

EFFORT_PER_ROUND, EFFORT_PER_PIVOT_AND_ROW = 1e-3, 6e-7


class Outcome(NamedTuple):
    """`bound` is `cutoff` when the search has shown that no solution is cheaper than that."""

    solution: Rotations | None
    bound: int
    nodes: int


def branch_and_price(
    master: Master,
    engine: PricingEngine,
    rotations: Rotations,
    floor: int,
    cutoff: int,
    effort: float,
    on_solution: Callable[[Rotations], object] = lambda _: None,
    on_bound: Callable[[int], None] = lambda _: None,
) -> Outcome:
    """Look for the cheapest solution below `cutoff`, knowing that none is below `floor`. Weights must be whole."""
    clock, shared = engine.clock, ScipMaster(master, rotations.distinct())
    scip, give_up_at = shared.scip, clock.effort + effort
    solution, bound, cost, pivots = None, floor, cutoff, 0

    def take_stock() -> None:
        nonlocal solution, bound, cost
        if scip.getNSols() and round(scip.getSolObjVal(scip.getBestSol())) < cost:
            solution, cost = shared.best_solution(), round(scip.getSolObjVal(scip.getBestSol()))
            on_solution(solution)
        if min(cost, round_up(scip.getDualbound())) > bound:
            bound = min(cost, round_up(scip.getDualbound()))
            on_bound(bound)

    def each_round() -> None:
        nonlocal pivots
        take_stock()
        clock.effort += EFFORT_PER_ROUND + EFFORT_PER_PIVOT_AND_ROW * (scip.getNLPIterations() - pivots) * master.size
        pivots = scip.getNLPIterations()
        clock.check()
        if clock.effort > give_up_at or (clock.hurry >= 1 and give_up_at < math.inf):
            raise UndecidedError

    decisions = NodeDecisions(shared)
    scip.includeEventhdlr(decisions, "decisions", "shuts the columns that a node forbids")
    scip.includePricer(
        RotationPricer(shared, decisions, engine, floor, each_round), "rotations", "augmented rotations", delay=False
    )
    scip.includeBranchrule(RotationBranching(shared, decisions), "rotations", "lines and checks", 10**7, -1, 1.0)
    scip.setObjlimit(cutoff - 0.5)
    scip.setParam("limits/time", max(0.0, min(clock.remaining, 1e9)))
    try:
        scip.optimize()
        # After a failure SCIP was told that pricing had succeeded, so nothing that it concluded since can be trusted.
        if shared.failure is None:
            take_stock()
        elif not isinstance(shared.failure, UndecidedError | OutOfTimeError):
            raise shared.failure
        return Outcome(solution, bound, scip.getNNodes())
    finally:
        clock.tally.tree_seconds += scip.getSolvingTime()
        scip.freeProb()

"""The pricer: generates augmented rotations at every node, from the LP's duals or its proof of infeasibility."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Pricer

from mrp_core.solver.network import Floats
from mrp_core.solver.pricing.engine import Priced, PricingEngine
from mrp_core.solver.tree.branching import UndecidedError
from mrp_core.solver.tree.decisions import NodeDecisions
from mrp_core.solver.tree.model import LP_SLACK, ScipMaster

ROTATIONS_PER_ROUND = 4
FARKAS_TOLERANCE = 1e-6


class RotationPricer(Pricer):
    """Whatever cuts pricing short ends the search, and all that SCIP concludes from then on is discarded."""

    def __init__(
        self,
        shared: ScipMaster,
        decisions: NodeDecisions,
        engine: PricingEngine,
        floor: int,
        each_round: Callable[[], None],
    ) -> None:
        self.shared, self.decisions, self.engine = shared, decisions, engine
        self._floor, self._each_round = floor, each_round

    def pricerinit(self) -> None:
        self.shared.guarded(self.shared.use_transformed, None)

    def pricerredcost(self) -> dict[str, Any]:
        return self.shared.guarded(self._improve_the_lp, {"result": SCIP_RESULT.SUCCESS})

    def pricerfarkas(self) -> dict[str, Any]:
        return self.shared.guarded(self._make_the_lp_feasible, {"result": SCIP_RESULT.SUCCESS})

    def _improve_the_lp(self) -> dict[str, Any]:
        self._each_round()
        master, value = self.shared.master, self.model.getLPObjVal()
        known = max(self._floor, round_up(self.model.getCurrentNode().getLowerbound()))
        if round_up(value) <= known:  # no new column can raise the rounded bound
            return {"result": SCIP_RESULT.SUCCESS, "lowerbound": known}
        multipliers = self.shared.multipliers(self.model.getDualsolLinear)
        priced, shortfall = self._price(*multipliers, master.weights, LP_SLACK / 4 / max(1, len(master.tails)))
        if not priced.rotations.size and shortfall > LP_SLACK:
            raise UndecidedError
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": max(known, math.ceil(value - shortfall - 1e-4))}

    def _make_the_lp_feasible(self) -> dict[str, Any]:
        self._each_round()
        ray = self.shared.multipliers(self.model.getDualfarkasLinear)
        longest = max(np.abs(part).max(initial=0) for part in ray) or 1
        self._price(ray[0] / longest, ray[1] / longest, np.zeros(4), FARKAS_TOLERANCE)
        return {"result": SCIP_RESULT.SUCCESS}

    def _price(self, multipliers: Floats, of_counts: Floats, weights: Floats, tolerance: float) -> tuple[Priced, float]:
        """Adds rotations of negative reduced cost. Also returns the most by which all of them could lower the LP."""
        master = self.shared.master
        cutoff = -multipliers[master.rows.first_tail + master.tails]
        prices = master.prices(multipliers, weights)
        prices.work[:] += of_counts
        priced = self.engine.price_widening(
            prices,
            self.decisions.limits,
            master.tails,
            cutoff,
            tolerance,
            lambda found: found.rotations.size > 0,
            ROTATIONS_PER_ROUND,
        )
        if not priced.rotations.size and not priced.settled.all():
            raise UndecidedError
        self.shared.add(priced.rotations.distinct())
        return priced, float(np.maximum(0, cutoff - priced.bound).sum())


def round_up(lp_value: float) -> int:
    return math.ceil(lp_value - LP_SLACK - 1e-4)

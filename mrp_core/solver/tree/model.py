"""The restricted master as a SCIP model, with what the plug-ins share."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_STAGE, Model, quicksum

from mrp_core.solver.master import Master
from mrp_core.solver.network import Floats
from mrp_core.solver.rotations import Rotations

# Pricing ignores tiny savings, so an LP value may lie this far above the true bound. All objectives are whole numbers.
LP_SLACK = 0.05

Result = TypeVar("Result")


class ScipMaster:
    """Beside the master's rows it counts the checks of each size at each site, in whole variables to branch on."""

    def __init__(self, master: Master, rotations: Rotations) -> None:
        self.master = master
        self.scip = _new_model()
        self.failure: BaseException | None = None
        self.right_hand_side = master.right_hand_side()
        self.rotations = Rotations.empty(master.network)
        self.variables: list[Any] = []  # one per rotation
        self.uncovered: dict[int, Any] = {}
        self.constraints: dict[int, Any] = {}
        for row in np.flatnonzero(np.isfinite(self.right_hand_side)).tolist():
            side, nothing = float(self.right_hand_side[row]), quicksum(())
            relation = nothing == side if row < master.rows.first_site else nothing <= side
            self.constraints[row] = self.scip.addCons(relation, modifiable=True, separate=False, propagate=False)
        self.workloads: dict[tuple[int, int], Any] = {}  # by site and size
        self._counting: dict[tuple[int, int], Any] = {}
        for site, size in _possible_work(master):
            self.workloads[site, size] = self.scip.addVar(vtype="I", ub=None)
            self._counting[site, size] = self.scip.addCons(
                -self.workloads[site, size] == 0, modifiable=True, separate=False, propagate=False
            )
        lines = np.flatnonzero(master.lines).tolist()
        self.uncovered = dict(zip(lines, self._add_columns(self.rotations, lines), strict=True))
        self.add(rotations)

    def add(self, rotations: Rotations) -> None:
        first, fleet = self.master.network.line_count, self.master.network.fleet
        variables = self._add_columns(rotations, list(range(first, first + rotations.size)))
        for rotation, night in np.argwhere(rotations.work).tolist():
            site, work = (
                int(fleet.site[night, rotations.station[rotation, night]]),
                int(rotations.work[rotation, night]),
            )
            sizes = fleet.size[rotations.tail[rotation]].tolist()
            for size, count in Counter(size for check, size in enumerate(sizes) if work >> check & 1).items():
                self.scip.addConsCoeff(self._counting[site, size], variables[rotation], count)
        self.variables += variables
        self.rotations = self.rotations.join(rotations)

    def use_transformed(self) -> None:
        """Duals, new columns and bounds all belong to SCIP's working copy of the problem."""
        self.constraints = {row: self.scip.getTransformedCons(cons) for row, cons in self.constraints.items()}
        self._counting = {key: self.scip.getTransformedCons(cons) for key, cons in self._counting.items()}
        self.variables = [self.scip.getTransformedVar(variable) for variable in self.variables]
        self.uncovered = {line: self.scip.getTransformedVar(variable) for line, variable in self.uncovered.items()}
        self.workloads = {key: self.scip.getTransformedVar(variable) for key, variable in self.workloads.items()}

    def multipliers(self, dual_of: Callable[[Any], float]) -> tuple[Floats, Floats]:
        """Those of the master's rows, and those of the counts by site and size."""
        network = self.master.network
        of_rows, of_counts = (
            np.zeros(self.master.rows.total),
            np.zeros((len(network.site_night), len(network.fleet.man_hours))),
        )
        of_rows[list(self.constraints)] = [-dual_of(constraint) for constraint in self.constraints.values()]
        for key, constraint in self._counting.items():
            of_counts[key] = -dual_of(constraint)
        return of_rows, of_counts

    def shares(self) -> Floats:
        return np.array([variable.getLPSol() for variable in self.variables])

    def best_solution(self) -> Rotations:
        solution = self.scip.getBestSol()
        return self.rotations.take(
            np.array([self.scip.getSolVal(solution, variable) > 0.5 for variable in self.variables], bool)
        )

    def guarded(self, action: Callable[[], Result], fallback: Result) -> Result:
        """SCIP swallows what a callback raises, so keep it for the caller and stop the search."""
        if self.failure is None:
            try:
                return action()
            except BaseException as failure:
                self.failure = failure
        self.scip.interruptSolve()
        return fallback

    def _add_columns(self, rotations: Rotations, columns: list[int]) -> list[Any]:
        matrix, costs = self.master.matrix(rotations, self.right_hand_side), self.master.costs(rotations)
        # No upper bound: its dual would be missing from the reduced costs. The rows imply one.
        new = functools.partial(
            self.scip.addVar, vtype="I", ub=None, pricedVar=self.scip.getStage() == SCIP_STAGE.SOLVING
        )
        variables = []
        for column in columns:
            variables.append(new(obj=float(costs[column])))
            entries = slice(matrix.start[column], matrix.start[column + 1])
            for row, value in zip(matrix.row[entries].tolist(), matrix.value[entries].tolist(), strict=True):
                self.scip.addConsCoeff(self.constraints[row], variables[-1], value)
        return variables


def _possible_work(master: Master) -> list[tuple[int, int]]:
    fleet = master.network.fleet
    tail, site, check = np.nonzero(fleet.able[:, :, None] >> np.arange(fleet.size.shape[1]) & 1)
    return sorted(set(zip(site.tolist(), fleet.size[tail, check].tolist(), strict=True)))


def _new_model() -> Any:
    scip = Model("recovery")
    scip.hideOutput()
    # Whatever reasons from the columns at hand is wrong while more can be priced in.
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setParams(
        {
            "propagating/maxrounds": 0,
            "propagating/maxroundsroot": 0,
            "propagating/rootredcost/freq": -1,
            "propagating/redcost/freq": -1,
            "conflict/enable": False,
            "misc/usesymmetry": 0,
            "misc/allowstrongdualreds": False,
            "misc/allowweakdualreds": False,
            "misc/catchctrlc": False,
            "lp/disablecutoff": 1,
        }
    )
    return scip

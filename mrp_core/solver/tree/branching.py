"""The branching rule: on a hangar's workload, an uncovered line, a tail's check or a tail's line; not on columns."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule

from mrp_core.solver.network import NONE
from mrp_core.solver.tree.decisions import Decision, Flies, HasCheck, NodeDecisions
from mrp_core.solver.tree.model import ScipMaster

WHOLE = 1e-6
CHECKS_FIRST = 0.25  # fixing a check moves the bound more than fixing a line


class RotationBranching(Branchrule):
    """With all of these whole, each tail has one rotation. Checks are needed: rotations can differ in them alone."""

    def __init__(self, shared: ScipMaster, decisions: NodeDecisions) -> None:
        self.shared, self.decisions = shared, decisions

    def branchexeclp(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": self.shared.guarded(self._branch, SCIP_RESULT.CUTOFF)}

    def branchexecps(self, allowaddcons: bool) -> dict[str, Any]:
        """Only reached when an LP could not be solved. SCIP would branch on a column, which pricing cannot respect."""
        return {"result": self.shared.guarded(_give_up, SCIP_RESULT.CUTOFF)}

    def _branch(self) -> Any:
        estimate = self.model.getLocalEstimate()
        for variables in (self.shared.workloads, self.shared.uncovered):
            variable = max(variables.values(), key=lambda variable: _fraction(variable.getLPSol()), default=None)
            if variable is not None and _fraction(value := variable.getLPSol()) > WHOLE:
                fewer, more = self.model.createChild(1, estimate), self.model.createChild(0, estimate)
                self.model.chgVarUbNode(fewer, variable, math.floor(value))
                self.model.chgVarLbNode(more, variable, math.ceil(value))
                self.decisions.record(fewer)
                self.decisions.record(more)
                return SCIP_RESULT.BRANCHED
        flows = {subject: _fraction(flow) for subject, flow in self._flows().items() if _fraction(flow) > WHOLE}
        if not flows:
            _give_up()
        subject = max(flows, key=lambda subject: flows[subject] + CHECKS_FIRST * isinstance(subject, HasCheck))
        for holds in (True, False):
            self.decisions.record(self.model.createChild(float(holds), estimate), Decision(subject, holds))
        return SCIP_RESULT.BRANCHED

    def _flows(self) -> dict[Flies | HasCheck, float]:
        shares, rotations = self.shared.shares(), self.shared.rotations
        flows: dict[Flies | HasCheck, float] = defaultdict(float)
        for column in np.flatnonzero(shares > 0):
            tail = int(rotations.tail[column])
            for night, (line, work) in enumerate(
                zip(rotations.lines[column].tolist(), rotations.work[column].tolist(), strict=True)
            ):
                if line != NONE:
                    flows[Flies(tail, line)] += shares[column]
                for check in range(work.bit_length()):
                    if work >> check & 1:
                        flows[HasCheck(tail, night, check)] += shares[column]
        return flows


class UndecidedError(Exception):
    """The tree cannot go on soundly. What it had proven before still holds."""


def _give_up() -> None:
    raise UndecidedError


def _fraction(value: float) -> float:
    return abs(value - round(value))

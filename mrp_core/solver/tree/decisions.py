"""What each node of the tree has decided, and how that binds old columns and pricing alike."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr

from mrp_core.solver.pricing.terms import Restrictions
from mrp_core.solver.tree.model import ScipMaster


class Flies(NamedTuple):
    tail: int
    line: int


class HasCheck(NamedTuple):
    tail: int
    night: int
    check: int


class Decision(NamedTuple):
    subject: Flies | HasCheck
    holds: bool


class NodeDecisions(Eventhdlr):
    """On entering a node, works out its restrictions and shuts the columns that break them."""

    def __init__(self, shared: ScipMaster) -> None:
        self.shared = shared
        self.limits = shared.master.limits
        self._by_node: dict[int, tuple[Decision, ...]] = {}

    def current(self) -> tuple[Decision, ...]:
        return self._by_node.get(self.model.getCurrentNode().getNumber(), ())

    def record(self, child: Any, *decisions: Decision) -> None:
        self._by_node[child.getNumber()] = (*self.current(), *decisions)

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)

    def eventexec(self, event: Any) -> None:
        self.shared.guarded(self._enter_node, None)

    def _enter_node(self) -> None:
        self.limits = self._restrictions()
        for column in np.flatnonzero(~self.shared.rotations.obey(self.limits)):
            if self.shared.variables[column].getUbLocal() > 0.5:
                self.model.chgVarUb(self.shared.variables[column], 0.0)

    def _restrictions(self) -> Restrictions:
        master = self.shared.master
        limits = master.limits.copy()._replace(may_fly=master.limits.may_fly.copy())
        for subject, holds in self.current():
            if isinstance(subject, HasCheck):
                (limits.must_do if holds else limits.must_not_do)[subject.tail, subject.night] |= 1 << subject.check
            elif holds:
                limits.owner[subject.line] = subject.tail
                limits.must_fly[subject.tail, master.network.schedule.day[subject.line]] = subject.line
            else:
                limits.may_fly[subject.tail, subject.line] = False
        return limits

"""One user's work: the case, the disruptions, the rules, the plan and the running jobs. No Streamlit here."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from mrp_core.domain.audit import Audit, audit
from mrp_core.domain.case import Case
from mrp_core.domain.plan import Decisions, Plan
from mrp_core.domain.rules import Rules
from mrp_core.jobs.job import Job, Target
from mrp_core.jobs.pool import shared_pool

SOLVE = "mrp_core.solver:solve"
RECOVERY = "recovery"


@dataclass(frozen=True)
class Result:
    """A plan with the case that it was made for."""

    case: Case
    plan: Plan

    @cached_property
    def audit(self) -> Audit:
        return audit(self.case, self.plan)


@dataclass
class Work:
    case: Case | None = None  # with the disruptions applied
    rules: Rules = field(default_factory=Rules)
    time_limit: int = 60
    result: Result | None = None
    jobs: dict[str, Job] = field(default_factory=dict)
    kept: dict[str, Any] = field(default_factory=dict)  # what pages remember about this case

    @property
    def plan(self) -> Plan | None:
        """The working plan, unless it is stale."""
        return self.result.plan if self.result and not self.is_stale else None

    @property
    def is_stale(self) -> bool:
        return self.result is not None and (self.result.case != self.case or self.result.plan.rules != self.rules)

    def open_case(self, case: Case) -> None:
        for job in self.jobs.values():
            job.stop()
        self.case, self.result, self.jobs, self.kept = case, None, {}, {}

    def use_plan(self, case: Case, plan: Plan) -> None:
        """Make a plan the working one, together with the case and the rules that it was made for."""
        self.case, self.rules, self.result = case, plan.rules, Result(case, plan)

    def start(self, slot: str, function: Target, /, *args: Any, budget: float, **kwargs: Any) -> Job:
        """Run a `Job`. It supersedes the one in the same slot."""
        if earlier := self.jobs.get(slot):
            earlier.stop()
        self.jobs[slot] = shared_pool().submit(function, *args, budget=budget, **kwargs)
        return self.jobs[slot]

    def start_solve(
        self, slot: str, case: Case, rules: Rules, time_limit: float, warm_start: Decisions | None = None
    ) -> Job:
        return self.start(
            slot, SOLVE, case, rules, budget=time_limit * 1.1 + 5, time_limit=time_limit, warm_start=warm_start
        )

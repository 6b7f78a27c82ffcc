"""The procedure that the paper's methods share: price the list until no column helps, then one integer program."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mrp_core.domain.case import Case
from mrp_core.domain.errors import InputError, NoPlanError
from mrp_core.domain.plan import Plan
from mrp_core.domain.rules import Rules
from mrp_core.formulations.clock import Clock, TimeUp
from mrp_core.formulations.incumbent import Incumbent, plan_of
from mrp_core.formulations.listing import formulate
from mrp_core.formulations.objective import Weights, change_costs
from mrp_core.formulations.program import Floats, Program, Variable
from mrp_core.formulations.record import Effort, IntegerRound, MethodRun, Round
from mrp_core.formulations.refusals import FIRST_CHECK, PURE_ROTATION, refuse_inexpressible
from mrp_core.formulations.rotations import Rotations
from mrp_core.formulations.scip import Relaxation, solve_integer

COLUMNS_PER_TAIL = 5
NEGATIVE = -1e-5
PRICING_SHARE = 0.6  # of the time left after listing; the integer program gets the rest


def implied_rules(method: str, rules: Rules) -> Rules:
    return replace(rules, model="first") if method == FIRST_CHECK else rules


def run_method(
    method: str,
    case: Case,
    rules: Rules | None = None,
    *,
    time_limit: float = 60.0,
    seed: int = 0,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    all_columns: bool = False,
    integer_rounds: int = 0,
) -> MethodRun:
    """Run one of the paper's methods.

    `all_columns` gives the integer program the whole list, which is exact and for tiny cases only. `integer_rounds`
    solves that many rounds' integer programs afterwards, for comparison, within a second `time_limit` in all.
    """
    if not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit}.")
    rules = implied_rules(method, rules or Rules())
    refuse_inexpressible(method, case, rules)
    case = case.first_days(rules.days)
    clock, effort = Clock(time_limit, should_stop), Effort()
    incumbent = Incumbent(clock, on_progress)
    master = None
    try:
        rotations = Rotations(case, rules, clock)
        effort.rotations = rotations.count()
        master = _Master(formulate(method, rotations, seed), rules, seed, effort, incumbent)
        effort.listing_seconds = clock.seconds
        incumbent.offer(master.plan(master.parked))
        if all_columns:
            master.take_all_columns()
        else:
            clock.deadline = clock.seconds + PRICING_SHARE * clock.left
            with suppress(TimeUp):
                master.generate_columns(clock, _first_negative if method == PURE_ROTATION else _most_negative)
            clock.deadline = time_limit
        master.solve_integer(clock)
    except TimeUp:
        pass
    except KeyboardInterrupt:
        clock.stopped = True

    if incumbent.plan is None:
        if locks := _locked_checks(case):
            raise NoPlanError(
                f"The {method} method found no plan that keeps the locked checks of {', '.join(sorted(locks))}. "
                "One may exist all the same: try branch-and-price, or more time."
            )
        incumbent.offer(plan_of(case, (), rules, []))
    assert incumbent.plan is not None
    plan = replace(incumbent.plan, seconds=clock.seconds)
    if clock.stopped and plan.status != "optimal":
        plan = replace(plan, status="stopped")
    if master and integer_rounds and not clock.stopped:
        with suppress(KeyboardInterrupt):
            master.replay_rounds(integer_rounds, Clock(time_limit, should_stop))
    return MethodRun(plan, effort)


def _locked_checks(case: Case) -> set[str]:
    """The tails that have one."""
    return {row.tail for row in case.planned_checks if row.locked and 0 <= case.day_of(row.night) <= case.days}


def _first_negative(reduced_costs: Floats) -> list[int]:
    first = int((reduced_costs < NEGATIVE).argmax())
    return [first] if reduced_costs[first] < NEGATIVE else []


def _most_negative(reduced_costs: Floats) -> list[int]:
    """The paper takes every negative column, but while lines are uncovered that is nearly the whole list."""
    negative = np.flatnonzero(reduced_costs < NEGATIVE)
    if len(negative) > COLUMNS_PER_TAIL:
        negative = negative[np.argpartition(reduced_costs[negative], COLUMNS_PER_TAIL)[:COLUMNS_PER_TAIL]]
    return [int(column) for column in negative]


class _Master:
    """The restricted master: the formulation's own variables, then the generated columns in order of arrival."""

    def __init__(self, program: Program, rules: Rules, seed: int, effort: Effort, incumbent: Incumbent) -> None:
        self.program, self.rules, self.seed, self.effort, self.incumbent = program, rules, seed, effort, incumbent
        self.weights = Weights.of(program, rules)
        locked = _locked_checks(program.case)
        parking = [
            Variable({row: 1.0}, short=rules.end_of_horizon_checks, tail=tail, is_artificial=tail in locked)
            for tail, row in program.tail_rows.items()
        ]
        self.variables = [*program.variables, *parking]
        self.parked = [index for index, variable in enumerate(self.variables) if variable.uncovered or variable.tail]
        self._initial_size = len(self.variables)
        effort.columns_listed = sum(map(len, program.lists))

    def plan(self, chosen: list[int]) -> Plan | None:
        return plan_of(self.program.case, self.program.lines, self.rules, (self.variables[index] for index in chosen))

    def take_all_columns(self) -> None:
        idle = len(self.program.case.lines)
        self.variables += (
            listed.variable(column, idle) for listed in self.program.lists for column in range(len(listed))
        )
        self.effort.columns_generated = self.effort.columns_listed

    def generate_columns(self, clock: Clock, select: Callable[[Floats], list[int]]) -> None:
        program, weights, effort, idle = self.program, self.weights, self.effort, len(self.program.case.lines)
        pattern_costs = [
            np.array([len(pattern.checks) + weights.short * pattern.short for pattern in listed.patterns], float)
            for listed in program.lists
        ]
        generated: list[list[int]] = [[] for _ in program.lists]
        relaxation, new = Relaxation(program.sides), list(self.variables)
        while new:
            started = clock.seconds
            relaxation.add(new, self._costs(new))
            bound, values, duals = relaxation.solve(clock)
            solved, new, priced = clock.seconds, [], program.reduced_costs(pattern_costs, duals)
            for listed, reduced_costs, taken in zip(program.lists, priced, generated, strict=True):
                clock.check()
                bound += min(0.0, reduced_costs.min())  # each tail takes one column, so this is a Lagrangian bound
                reduced_costs[taken] = 0.0
                columns = select(reduced_costs)
                taken += columns
                new += (listed.variable(column, idle) for column in columns)
            checks = sum(values[index] * self.variables[index].check_count for index in np.flatnonzero(values))
            uncovered, pricing_seconds = float(values[:idle].sum()), clock.seconds - solved
            effort.rounds.append(
                Round(effort.columns_generated, uncovered, float(checks), solved - started, pricing_seconds)
            )
            self.variables += new
            effort.columns_generated += len(new)
            self.incumbent.prove(weights, bound)
        effort.lp_converged = True

    def solve_integer(self, clock: Clock) -> None:
        def offer(chosen: list[int]) -> None:
            self.incumbent.offer(self.plan(chosen))

        started, sides, costs = clock.seconds, self.program.sides, self._costs(self.variables)
        result = solve_integer(sides, self.variables, costs, self.parked, clock, self.seed, offer)
        self.effort.integer_seconds, self.effort.integer_solved = clock.seconds - started, result.is_solved
        if self.effort.columns_generated == self.effort.columns_listed:
            self.incumbent.prove(self.weights, result.bound)
        if "changes" in self.rules.levels and not clock.is_up():
            # The paper knows no changes. They break ties among the generated columns, and get no bound.
            value = sum(costs[index] for index in result.chosen)
            no_worse = [
                replace(variable, entries=variable.entries | {len(sides): cost}) if cost else variable
                for variable, cost in zip(self.variables, costs, strict=True)
            ]
            changes = change_costs(self.program, self.variables)
            solve_integer([*sides, (-math.inf, value)], no_worse, changes, result.chosen, clock, self.seed, offer)
            self.effort.integer_seconds = clock.seconds - started

    def replay_rounds(self, count: int, clock: Clock) -> None:
        """The integer programs of `count` evenly spaced rounds, each from scratch and with the same share of time."""
        rounds = self.effort.rounds
        count = min(count, len(rounds))
        share = clock.left / max(count, 1)
        for number in (math.ceil(len(rounds) * (step + 1) / count) for step in range(count)):
            variables = self.variables[: self._initial_size + rounds[number - 1].columns]
            started = clock.seconds
            clock.deadline = started + share
            with suppress(TimeUp):
                costs = self._costs(variables)
                result = solve_integer(
                    self.program.sides, variables, costs, self.parked, clock, self.seed, lambda _: None
                )
                if plan := self.plan(result.chosen):
                    seconds = clock.seconds - started
                    self.effort.integer_rounds.append(IntegerRound(number, plan.score, seconds, result.is_solved))

    def _costs(self, variables: list[Variable]) -> list[int]:
        return [self.weights.cost(variable) for variable in variables]

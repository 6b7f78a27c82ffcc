"""The solve from end to end: a first plan, a dive, then each level of the objective in turn."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mrp_core.domain.case import Case
from mrp_core.domain.errors import InputError
from mrp_core.domain.plan import Decisions, Plan, published_decisions
from mrp_core.domain.rules import Rules
from mrp_core.solver.budget import Clock, OutOfTimeError
from mrp_core.solver.dive import dive, fill_greedily
from mrp_core.solver.feasibility import find_any_plan, not_found_in_time, refuse_impossible_locks
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.levels import LevelSearch, converge
from mrp_core.solver.master import Master
from mrp_core.solver.network import build_network
from mrp_core.solver.postpone import postpone_checks
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.pricing.states import build_state_spaces
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.repair import repair
from mrp_core.solver.rotations import CHANGES, SHORT, UNCOVERED, Rotations
from mrp_core.solver.tune import P, log
from mrp_core.solver.warmup import compile_kernels

BUCKETS = P("NB", 128)
POSTPONING_SHARE = 0.02


def solve(
    case: Case,
    rules: Rules | None = None,
    *,
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    warm_start: Decisions | None = None,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found within the time limit. Raises NoPlanError if locks or the cap on changes leave none."""
    if not time_limit > 0 or (threads is not None and threads < 1):
        raise InputError("The time limit and the number of threads must be above zero.")
    rules, threads = rules or Rules(), threads or _cores()
    compile_kernels()
    clock = Clock(time_limit * (1 - POSTPONING_SHARE), should_stop)
    network = build_network(case.first_days(rules.days), rules)
    master, spaces = Master.of(network), build_state_spaces(network, BUCKETS)
    incumbent = Incumbent(master, clock, on_progress)
    with ThreadPoolExecutor(threads) as pool:
        engine = PricingEngine(network, spaces, clock, pool, threads)
        with clock.running(), suppress(OutOfTimeError):
            _search(master, engine, incumbent, np.random.default_rng(abs(seed)), warm_start)
        engine.clock = Clock(min(5.0, max(0.2, POSTPONING_SHARE * time_limit)))
        with engine.clock.running(), suppress(OutOfTimeError):
            if incumbent.rotations is None:
                incumbent.offer(fill_greedily(master, engine, master.prices(np.zeros(master.rows.total), np.ones(4))))
            if incumbent.rotations is not None:
                postpone_checks(master, engine, incumbent, incumbent.rotations)
    if incumbent.rotations is None:
        raise not_found_in_time(network, clock.stopped)
    return incumbent.plan("stopped" if clock.stopped else "time_limit")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _search(
    master: Master,
    engine: PricingEngine,
    incumbent: Incumbent,
    random: np.random.Generator,
    warm_start: Decisions | None,
) -> None:
    clock, network = engine.clock, master.network
    refuse_impossible_locks(master, engine)
    known = Rotations.empty(network)
    for decisions in filter(None, (warm_start, published_decisions(network.case))):
        repaired, unchanged = repair(master, engine, decisions)
        incumbent.offer(repaired)
        known = known.join(repaired or unchanged)
    log(f"repaired {clock.seconds:.2f}", incumbent.score)
    if all(map(incumbent.is_proven, incumbent.levels)):
        return

    weights = np.zeros(4)
    weights[[UNCOVERED, SHORT, incumbent.levels[2]]] = P("M", 12.0), 4.0, 1.0
    scale = 1.0
    if incumbent.levels[2] == CHANGES:
        weights[[UNCOVERED, SHORT]] *= 4
        scale = P("SCALE", 5.0)
    guide = Relaxation(replace(master, weights=weights), engine, random, known)
    guide.scale = scale
    started, allowed = 0.0, 0.6 * clock.time_limit

    def hurry() -> float:
        return min(1.0, (clock.seconds - started) / max(allowed, 1e-9))

    for _ in converge(guide, lambda _: hurry() > 0.5):
        pass
    incumbent.offer(dive(guide, lambda: max(P("PACE", 0.03), hurry() ** 4)))
    log(f"dived {clock.seconds:.2f}/{clock.effort:.2f}", incumbent.score)
    if incumbent.rotations is None:
        incumbent.offer(find_any_plan(master, engine, guide.rotations))
        if incumbent.rotations is None:
            return

    searches: dict[int, LevelSearch] = {}
    effort = max(0.05, 2 * clock.effort)
    while not all(map(incumbent.is_proven, incumbent.levels)):
        for position, level in enumerate(incumbent.levels):
            later = sum(not incumbent.is_proven(other) for other in incumbent.levels[position + 1 :])
            started, allowed = clock.seconds, clock.remaining / (1 + later)
            until = clock.effort + effort
            log(f"level {level} {clock.seconds:.2f}/{clock.effort:.2f}", incumbent.score, incumbent.bounds)
            while not incumbent.is_proven(level) and clock.effort < until and hurry() < 1:
                if level not in searches or searches[level].is_outdated():
                    searches[level] = LevelSearch(
                        master, searches[level].guide if level in searches else guide, incumbent, level, hurry
                    )
                searches[level].step()
            clock.check()
        effort *= 2

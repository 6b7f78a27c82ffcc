"""Compiling the kernels ahead of a solve, so that the wait is announced and does not count against the time limit."""

from __future__ import annotations

import functools
from contextlib import suppress
from datetime import date

import numpy as np

from mrp_core.domain.case import Case, Tail
from mrp_core.domain.rules import Rules
from mrp_core.solver.budget import Clock
from mrp_core.solver.compiled import CACHE_FOLDER
from mrp_core.solver.master import Master
from mrp_core.solver.network import build_network
from mrp_core.solver.pricing.engine import PricingEngine
from mrp_core.solver.pricing.layout import build_state_spaces
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import Rotations

_FINISHED = CACHE_FOLDER / "finished"


def kernels_are_cached() -> bool:
    return _FINISHED.exists()


@functools.cache
def compile_kernels() -> None:
    """Compile or load each kernel, by running a round of column generation on one parked tail."""
    network = build_network(Case(date(2000, 1, 1), date(2000, 1, 1), (Tail("", ""),), (), (), (), ()), Rules())
    engine = PricingEngine(network, build_state_spaces(network), Clock(np.inf))
    Relaxation(Master.of(network), engine, np.random.default_rng(0), Rotations.empty(network)).run_round()
    with suppress(OSError):
        _FINISHED.touch()

"""When locked checks or the cap on changes leave no easy first plan: find one, or name what rules it out."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mrp_core.domain.case import PlannedCheck
from mrp_core.domain.errors import NoPlanError
from mrp_core.domain.wording import day_text
from mrp_core.solver.master import Master
from mrp_core.solver.network import NONE, Network
from mrp_core.solver.pricing.engine import NO_CUTOFF, PricingEngine
from mrp_core.solver.rotations import CHANGES, Rotations
from mrp_core.solver.tree.search import Outcome, branch_and_price

MOST_LOCKS_NAMED = 6


def refuse_impossible_locks(master: Master, engine: PricingEngine) -> None:
    """Locks that overload a station, or that their tail could not keep even with the airline to itself."""
    network = master.network
    tails = np.flatnonzero(network.fleet.locked.any(axis=1))
    prices = master.prices(np.zeros(master.rows.total))
    priced = engine.price_widening(prices, master.limits, tails, np.full(len(tails), NO_CUTOFF), 1.0, lambda _: False)
    stuck = {network.case.tails[tail].name for tail in tails[priced.settled & (priced.cheapest >= NO_CUTOFF)]}
    if stuck:
        raise _no_plan(
            [lock for lock in _locks(network) if lock.tail in stuck],
            "the tail cannot be there for the work, or the station cannot do it",
        )
    by_site = defaultdict(list)
    for lock in _locks(network):
        by_site[network.fleet.site[network.case.day_of(lock.night), network.stations.index(lock.station)]].append(lock)
    for site, here in by_site.items():
        man_hours = sum(network.case.programme(lock.tail)[lock.check].man_hours for lock in here)
        if site != NONE and (
            man_hours > network.site_man_hours[site] or len({lock.tail for lock in here}) > network.site_slots[site]
        ):
            raise _no_plan(here, "together they are more than the station can do that night")


def find_any_plan(master: Master, engine: PricingEngine, rotations: Rotations) -> Rotations:
    """By branch-and-price with no objective. Raises if there is none, or none was found."""
    network = master.network

    def search(within: Master) -> Outcome:
        return branch_and_price(replace(within, weights=np.zeros(4)), engine, rotations, 0, 1, np.inf)

    outcome = search(master)
    if outcome.solution is not None:
        return outcome.solution
    if outcome.bound < 1:
        raise not_found_in_time(network, engine.clock.stopped)
    locks, cap = _locks(network), network.rules.max_changes
    if cap is None or (locks and search(replace(master, caps=np.full(4, np.inf))).bound >= 1):
        raise _no_plan(locks, "they cannot all be kept at once")
    raise NoPlanError(
        f"No legal plan exists within the cap of {master.caps[CHANGES]:.0f} on changes (--max-changes)"
        f"{' with the locked checks kept' * bool(locks)}. Raise the cap.",
        proven=True,
    )


def not_found_in_time(network: Network, stopped: bool) -> NoPlanError:
    hurdles = [f"the locked checks ({_named(locks)})"] if (locks := _locks(network)) else []
    if network.rules.max_changes is not None:
        hurdles.append(f"the cap of {network.rules.max_changes} on changes (--max-changes)")
    keeping = f" that keeps {' and '.join(hurdles)}" if hurdles else ""
    return NoPlanError(
        f"No plan{keeping} was found {'before the stop' if stopped else 'in time'}. One may exist: allow more time."
    )


def _locks(network: Network) -> list[PlannedCheck]:
    case = network.case
    return [
        row for row in dict.fromkeys(case.planned_checks) if row.locked and 0 <= case.day_of(row.night) <= case.days
    ]


def _named(locks: list[PlannedCheck]) -> str:
    names = [f"{lock.check} on {lock.tail} at {lock.station} on the night of {day_text(lock.night)}" for lock in locks]
    more = len(names) - MOST_LOCKS_NAMED
    return "; ".join(names[:MOST_LOCKS_NAMED]) + (f"; and {more} more" if more > 0 else "")


def _no_plan(locks: list[PlannedCheck], why: str) -> NoPlanError:
    return NoPlanError(
        f"No legal plan exists with these locked checks, as {why}: {_named(locks)}. Unlock or move one.", proven=True
    )

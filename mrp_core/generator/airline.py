"""A whole synthetic airline from a size and a seed."""

from __future__ import annotations

import random
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, pairwise
from string import ascii_uppercase

from mrp_core.domain.case import Case, Counter, Line, PlannedCheck, Tail
from mrp_core.domain.errors import InputError
from mrp_core.generator.bad_day import defer_defects, have_bad_day
from mrp_core.generator.flying import ETOPS, MOST_LEGS, day_of_legs, night_stations
from mrp_core.generator.maintenance import CHECKS, build_stations, plan_tail
from mrp_core.generator.network import OVER_WATER, build_network
from mrp_core.tables.limits import MOST_DAYS, MOST_ROWS, MOST_TAILS

FIRST_DAY = date(2027, 3, 1)
TAILS_PER_SPARE = 35
MOST_TAIL_DAYS = MOST_ROWS // (MOST_LEGS - 2)  # lines average well under six legs


def generate_case(tails: int, days: int, seed: int = 0, *, tasks: bool = True, bad_day: bool = True) -> Case:
    """A hub-and-spoke airline. Without the bad day, which brings the tasks, its published plan is legal."""
    if not (1 <= tails <= MOST_TAILS and 1 <= days <= MOST_DAYS and tails * days <= MOST_TAIL_DAYS):
        raise InputError(
            f"A generated case has 1 to {MOST_TAILS:,} tails and 1 to {MOST_DAYS} days, "
            f"and tails times days is at most {MOST_TAIL_DAYS:,}."
        )
    chance = random.Random(seed)
    case = _published_airline(tails, days, chance)
    if bad_day:
        case = have_bad_day(case, chance)
    return defer_defects(case, chance) if bad_day and tasks else case


def _published_airline(size: int, days: int, chance: random.Random) -> Case:
    network = build_network(size, chance)
    horizon = Case(FIRST_DAY, FIRST_DAY + timedelta(days=days - 1), (), CHECKS, (), (), ())
    spares = max(1, round(size / TAILS_PER_SPARE)) if size >= 6 else 0
    flights = [count(100) for _ in range(days)]
    tails: list[Tail] = []
    lines: list[Line] = []
    counters: list[Counter] = []
    planned: list[PlannedCheck] = []
    for index in range(size):
        home = network.hubs[index % len(network.hubs)]
        is_spare = index >= size - spares
        stations = [home] if is_spare else night_stations(network, home, days, chance)
        tail = _tail(index, index // len(network.hubs), stations[0], is_spare)
        rotation = []
        for day, ends in enumerate(pairwise(stations), 1):
            legs = day_of_legs(network, tail, home, ends, horizon.date_of(day), flights[day - 1], chance)
            needs = frozenset(ETOPS for leg in legs if leg.destination in OVER_WATER)
            rotation.append(Line(f"L{day}-{index + 1:03d}", horizon.date_of(day), legs, tail.fleet, tail.name, needs))
        own_counters, own_checks = plan_tail(horizon, tail, rotation, network, chance)
        tails.append(tail)
        lines += rotation
        counters += own_counters
        planned += own_checks
    return replace(
        horizon,
        tails=tuple(tails),
        counters=tuple(counters),
        stations=build_stations(network, planned),
        lines=tuple(sorted(lines, key=lambda line: line.date)),
        planned_checks=tuple(planned),
        name=f"generated-{size}x{days}",
    )


def _tail(index: int, place_at_hub: int, station: str, is_spare: bool) -> Tail:
    letters = "".join(ascii_uppercase[index // 26**power % 26] for power in (2, 1, 0))
    is_regional = place_at_hub % 3 == 1 and not is_spare
    has_etops = not is_regional and (is_spare or place_at_hub % 2 == 0)
    return Tail(
        f"ZZ-{letters}", station, "E190" if is_regional else "A320", tags=frozenset({ETOPS} if has_etops else ())
    )

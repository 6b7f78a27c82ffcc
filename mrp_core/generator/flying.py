"""A tail's published rotation: where it spends each night, and the legs in between."""

from __future__ import annotations

import random
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from mrp_core.domain.case import Leg, Tail
from mrp_core.generator.network import OVER_WATER, Network, block_minutes

ETOPS = "ETOPS"
FIRST_DEPARTURE = 5 * 60
LAST_ARRIVAL = 22 * 60  # so that every night is long enough for any check
MOST_LEGS = 8
TURN_MINUTES = (35, 40, 45, 50, 60, 75)


def night_stations(network: Network, home: str, days: int, chance: random.Random) -> list[str]:
    """Nights 0..days. No three in a row are away from a hub, and the last joins up with the first."""
    stations: list[str] = []
    for _ in range(days):
        is_overdue_home = len(stations) >= 2 and not set(stations[-2:]) & set(network.hubs)
        if is_overdue_home or chance.random() < 0.35:
            stations.append(home if chance.random() < 0.8 else chance.choice(network.hubs))
        else:
            stations.append(chance.choice(network.night_stops[home]))
    return [*stations, stations[0]]


def day_of_legs(
    network: Network,
    tail: Tail,
    home: str,
    ends: tuple[str, str],
    day: date,
    flights: Iterator[int],
    chance: random.Random,
) -> tuple[Leg, ...]:
    """In to the hub, as many round trips as fit, and out to the night's station."""
    start, end = ends
    minute = FIRST_DEPARTURE + 5 * chance.randrange(25)
    turn = chance.choice(TURN_MINUTES)
    stops = [start] if start == home else [start, home]
    last = [] if end == home else [end]
    for _ in range(MOST_LEGS):
        is_over_water = ETOPS in tail.tags and chance.random() < 0.08
        longer = [*stops, chance.choice(tuple(OVER_WATER) if is_over_water else network.spokes[home]), home]
        blocks = [block_minutes(*pair) for pair in pairwise(longer + last)]
        if len(blocks) <= MOST_LEGS and minute + sum(blocks) + turn * (len(blocks) - 1) <= LAST_ARRIVAL:
            stops = longer
            if chance.random() < 0.3:
                break
    if len(stops + last) == 1:
        stops += [network.spokes[home][0], home]

    legs, clock = [], datetime.combine(day, time()) + timedelta(minutes=minute)
    for origin, destination in pairwise(stops + last):
        block = block_minutes(origin, destination)
        legs.append(Leg(f"ZZ{next(flights)}", origin, destination, clock, clock + timedelta(minutes=block), block))
        clock += timedelta(minutes=block + turn)
    return tuple(legs)

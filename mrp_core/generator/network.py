"""The airports of the synthetic airline, and how long it takes to fly between them."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass

# Latitude and longitude to the nearest degree.
HUBS = {
    "FRA": (50, 9), "CDG": (49, 3), "VIE": (48, 17), "MXP": (46, 9), "AMS": (52, 5),
    "CPH": (56, 13), "BCN": (41, 2), "MAN": (53, -2), "WAW": (52, 21), "FCO": (42, 12),
}  # fmt: skip
SPOKES = {
    "ARN": (60, 18), "ATH": (38, 24), "BEG": (45, 20), "BER": (52, 14), "BGO": (60, 5), "BHX": (52, -2),
    "BIO": (43, -3), "BLQ": (45, 11), "BOD": (45, -1), "BUD": (47, 19), "CTA": (37, 15), "DUB": (53, -6),
    "EDI": (56, -3), "GDN": (54, 18), "GOT": (58, 12), "GVA": (46, 6), "HAM": (54, 10), "HEL": (60, 25),
    "KRK": (50, 20), "LIS": (39, -9), "LYS": (46, 5), "MAD": (40, -4), "MRS": (43, 5), "NAP": (41, 14),
    "NCE": (44, 7), "NTE": (47, -2), "OPO": (41, -9), "OSL": (60, 11), "OTP": (45, 26), "PMI": (40, 3),
    "PRG": (50, 14), "RIX": (57, 24), "SOF": (43, 23), "SPU": (44, 16), "TLS": (44, 1), "VCE": (46, 12),
    "VLC": (39, 0), "VNO": (55, 25), "ZAG": (46, 16), "ZRH": (47, 9),
}  # fmt: skip
OVER_WATER = {"KEF": (64, -23), "FNC": (33, -17)}
POSITIONS = HUBS | SPOKES | OVER_WATER
TAILS_PER_HUB = 28
TAXI_MINUTES = 35
KM_PER_MINUTE = 13


@dataclass(frozen=True)
class Network:
    hubs: tuple[str, ...]
    spokes: Mapping[str, tuple[str, ...]]  # served from each hub
    night_stops: Mapping[str, tuple[str, ...]]  # those of them where aircraft spend the night


def build_network(tails: int, chance: random.Random) -> Network:
    hubs = tuple(HUBS)[: math.ceil(tails / TAILS_PER_HUB)]
    based = tails // len(hubs)
    spokes = {}
    for hub in hubs:
        nearest = sorted(SPOKES, key=lambda spoke: block_minutes(hub, spoke))[: max(16, based)]
        spokes[hub] = tuple(chance.sample(nearest, min(len(nearest), 4 + based // 2)))
    return Network(hubs, spokes, {hub: spokes[hub][: 2 + based // 6] for hub in hubs})


def block_minutes(origin: str, destination: str) -> int:
    (north_1, east_1), (north_2, east_2) = POSITIONS[origin], POSITIONS[destination]
    degrees = math.hypot(north_2 - north_1, (east_2 - east_1) * math.cos(math.radians((north_1 + north_2) / 2)))
    return 5 * round((TAXI_MINUTES + 111 * degrees / KM_PER_MINUTE) / 5)

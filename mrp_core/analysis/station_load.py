"""Work against capacity, per station and night."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from mrp_core.domain.audit import Audit, StationLoad


@dataclass(frozen=True)
class NightLoad:
    station: str
    night: date
    man_hours: float
    capacity_man_hours: float
    slots: int
    capacity_slots: int | None
    by_check: Mapping[str, float]  # man-hours
    overloaded: bool

    @property
    def share(self) -> float:
        """The share of the man-hours that is used; infinite for work where there are none."""
        if self.capacity_man_hours:
            return self.man_hours / self.capacity_man_hours
        return math.inf if self.man_hours else 0.0


def station_load(report: Audit) -> tuple[NightLoad, ...]:
    """Every station on every open night, empty ones too, by station and then night."""
    case = report.case
    work = {(load.station, load.night): load for load in report.loads}
    stations = {row.station for row in case.stations} | {station for station, _ in work}
    nights = {*map(case.date_of, range(report.rules.last_open_night(case.days) + 1)), *(night for _, night in work)}
    overloaded = {(breach.station, breach.when) for breach in report.breaches if breach.kind == "capacity"}
    found = []
    for station in sorted(stations):
        for night in sorted(nights):
            load, capacity = work.get((station, night), StationLoad(station, night, ())), case.capacity(station, night)
            by_check: dict[str, float] = defaultdict(float)
            for record in load.checks:
                by_check[record.placed.check] += record.man_hours
            found.append(
                NightLoad(
                    station,
                    night,
                    load.man_hours,
                    capacity.man_hours if capacity else 0.0,
                    load.slots,
                    capacity.slots if capacity else None,
                    dict(sorted(by_check.items())),
                    (station, night) in overloaded or (capacity is None and bool(load.checks)),
                )
            )
    return tuple(found)

"""From times as written to UTC, with each airport's time zone where they are local."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, available_timezones

from mrp_core.tables.findings import Findings
from mrp_core.tables.headers import clock_named
from mrp_core.tables.options import ReadOptions
from mrp_core.tables.problems import Problem, Question
from mrp_core.tables.sheet import Sheet
from mrp_core.tables.values.dates import Clock
from mrp_core.tables.values.names import nearest_text
from mrp_core.tables.values.records import Record

if TYPE_CHECKING:
    from airportsdata import Airport

SKIPPED = "The clocks at {} skip this time when they go forward. Correct it, or add its offset, as in 02:30-05:00."
REPEATED = "The clocks at {} show this time twice when they go back. Add its offset, as in 01:30-05:00."


class Clocks:
    def __init__(self, options: ReadOptions, findings: Findings) -> None:
        self._options, self._findings = options, findings
        self._headed: dict[tuple[Sheet, str], str | None] = {}
        self._zones: dict[str, tzinfo | None] = {}
        for airport, name in options.zones.items():
            self._zones[airport.strip().upper()] = zone = _zone_named(name)
            if zone is None:
                message = f"{name} is not a time zone for {airport}. Write one as Europe/Paris or +05:30."
                findings.add(Problem("error", message + nearest_text(name, _zone_names().values())))
                self._ask(airport)

    def said(self, record: Record, column: str, clock: Clock) -> str | None:
        """ "utc" or "local", if the value, its header or the user says which."""
        if clock.offset is not None or clock.is_local:
            return "local" if clock.is_local else "utc"
        if (key := (record.sheet, column)) not in self._headed:
            header = record.sheet.header_of(column)
            self._headed[key] = named = clock_named(header)
            if named and named != (self._options.times or "utc"):
                self._findings.add(
                    record.sheet.problem("notice", f"Read as {named} times, as the header says.", header)
                )
        return self._headed[key] or self._options.times

    def instants(self, record: Record, column: str, airport: str, day: date, clock: Clock) -> list[datetime]:
        """What the time can be in UTC: none or two around a change of the clocks. `airport` is the column with it."""
        shown = datetime(day.year, day.month, day.day) + timedelta(0, 60 * clock.minutes)
        if clock.offset:
            return [shown - timedelta(minutes=clock.offset)]
        if self.said(record, column, clock) != "local" or not (zone := self._zone_at(record, airport)):
            return [shown]
        first, second = (shown - (zone.utcoffset(shown.replace(fold=fold)) or timedelta()) for fold in (0, 1))
        return [] if first > second else sorted({first, second})

    def zone(self, airport: str) -> tzinfo | None:
        if (code := airport.upper()) not in self._zones and (known := airport_called(code)):
            self._zones[code] = _zone_named(known["tz"])
        return self._zones.get(code)

    def _zone_at(self, record: Record, column: str) -> tzinfo | None:
        airport = record[column]
        if (zone := self.zone(airport)) is None:
            if airport.upper() not in self._zones:
                self._zones[airport.upper()] = None
                message = (
                    f'Its time zone is not known. Give it (--zone "{airport}=Europe/Paris" or "{airport}=+05:30").'
                )
                record.report("error", column, message)
                self._ask(airport)
            record.is_faulty = True
        return zone

    def _ask(self, airport: str) -> None:
        choices = tuple((name, name) for name in sorted(_zone_names().values()))
        self._findings.ask(Question("zones", f"Which time zone is {airport} in?", choices, airport))


def airport_called(code: str) -> Airport | None:
    """By IATA or ICAO code."""
    return _airports(len(code) == 3).get(code.upper()) if len(code) in (3, 4) else None


@cache
def _airports(by_iata: bool) -> Mapping[str, Airport]:
    import airportsdata

    return airportsdata.load("IATA" if by_iata else "ICAO")


@cache
def _zone_names() -> Mapping[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name or name == "UTC"}


def _zone_named(name: str) -> tzinfo | None:
    if fixed := re.fullmatch(r"(?i)(?:utc|gmt)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name.strip()):
        return timezone(timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0)) * (-1 if fixed[1] == "-" else 1))
    known = _zone_names().get(name.strip().lower())
    return ZoneInfo(known) if known else None

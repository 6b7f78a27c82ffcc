"""A case as canonical CSV files, and blank ones to fill in."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path

from mrp_core.domain.case import Case
from mrp_core.domain.errors import InputError
from mrp_core.domain.wording import count_text, hours_text
from mrp_core.files import write_atomically
from mrp_core.tables.schema import TABLES, Table
from mrp_core.tables.values.names import FORMULA
from mrp_core.tables.values.numbers import number_text


def case_to_files(case: Case) -> dict[str, bytes]:
    """All seven tables by file name. Reading them gives the same case."""
    rows: Mapping[str, Iterable[Sequence[object]]] = {
        "fleet": ((tail.name, tail.station, tail.fleet, tail.available_from, tail.tags) for tail in case.tails),
        "checks": (
            (check.name, check.fleet, *check.limits, check.man_hours, check.ground_minutes, check.includes)
            for check in case.checks
        ),
        "counters": ((counter.tail, counter.check, *counter.used) for counter in case.counters),
        "stations": (
            (row.station, row.man_hours, row.night, row.slots, row.checks, row.fleets) for row in case.stations
        ),
        "schedule": _legs(case),
        "planned_checks": ((row.tail, row.check, row.night, row.station, row.locked) for row in case.planned_checks),
        "tasks": (
            (
                task.tail,
                task.name,
                task.due,
                task.minutes_left,
                task.cycles_left,
                task.man_hours,
                task.ground_minutes,
                task.stations,
            )
            for task in case.tasks
        ),
    }
    files = {f"{name}.csv": _csv(table, table.headers, rows[name]) for name, table in TABLES.items()}
    if empty_ends := sorted({case.first_day, case.last_day} - {line.date for line in case.lines}):
        # The schedule's dates set the horizon, so a cancelled row stands for a first or last day without flying.
        schedule = TABLES["schedule"]
        stand_ins = [(None, day, *[None] * (len(schedule.headers) - 2), True) for day in empty_ends]
        legs = [(*leg, False) for leg in _legs(case)]
        files["schedule.csv"] = _csv(schedule, (*schedule.headers, "cancelled"), [*legs, *stand_ins])
    return files


def write_case(case: Case, folder: str | Path) -> None:
    """Write the tables into a folder, replacing each file atomically."""
    write_files(case_to_files(case), Path(folder))


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror or error}.") from error
    for name, data in files.items():
        write_atomically(folder / name, data)


def summary_text(case: Case) -> str:
    """What a case holds, in one line."""
    counts = {
        "tail": len(case.tails),
        "line": len(case.lines),
        "leg": sum(len(line.legs) for line in case.lines),
        "planned check": len(case.planned_checks),
        "task": len(case.tasks),
        "day": case.days,
    }
    return f"{', '.join(count_text(count, noun) for noun, count in counts.items())} from {case.first_day}"


def templates() -> dict[str, bytes]:
    """A file with only the header for each table."""
    return {f"{name}.csv": _csv(table, table.headers, ()) for name, table in TABLES.items()}


def _legs(case: Case) -> Iterator[Sequence[object]]:
    for line in case.lines:
        for leg in line.legs:
            is_plain = leg.arrival - leg.departure == timedelta(minutes=leg.block_minutes)
            yield (
                *(line.name, line.date, leg.flight, leg.origin, leg.destination, leg.departure, leg.arrival),
                *(None if is_plain else leg.block_minutes, leg.cycles, line.fleet, line.tail, line.needs, line.locked),
            )


def _csv(table: Table, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    is_hours = [table.column_by_name[header].kind == "hours" for header in headers]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headers)
    writer.writerows(map(_cell, row, is_hours) for row in rows)
    return text.getvalue().encode()


def _cell(value: object, is_hours: bool) -> str:
    match value:
        case None | False:
            return ""
        case True:
            return "yes"
        case str():
            return f"'{value}" if FORMULA.match(value) else value
        case frozenset():
            return _cell("|".join(sorted(value)), False)
        case datetime():
            return value.isoformat(" ", "minutes")
        case date():
            return value.isoformat()
        case int() if is_hours:
            return hours_text(value)
        case float():
            return number_text(value)
    return str(value)

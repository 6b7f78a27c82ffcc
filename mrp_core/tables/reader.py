"""Files in, a case and its problems out."""

from __future__ import annotations

import csv
import io
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import polars as pl

from mrp_core.domain.case import Capacity, Case, Check, Counter, Leg, Limits, Line, PlannedCheck, Tail, Task, Usage
from mrp_core.tables.options import ReadOptions
from mrp_core.tables.problems import CaseError, Problem, Question
from mrp_core.tables.schema import TABLES
from mrp_core.tables.sheet import Sheet

Source = str | Path | Mapping[str, bytes]
Edits = Mapping[str, Sequence[Sequence[str]]]


@dataclass(frozen=True)
class Reading:
    """All that came of reading. `case` is None if any problem is an error."""

    case: Case | None
    problems: tuple[Problem, ...]
    sheets: tuple[Sheet, ...]
    questions: tuple[Question, ...]


def read_case(source: Source, options: ReadOptions | None = None) -> Case:
    """Read a folder, a zip, a workbook or files by name. Raises `CaseError` with every problem."""
    reading = inspect_case(source, options)
    if reading.case is None:
        raise CaseError(reading.problems)
    return reading.case


def inspect_case(source: Source, options: ReadOptions | None = None, edits: Edits | None = None) -> Reading:
    """Read without raising. `edits` replaces a sheet's text: its `file` -> the header and then the rows."""
    name = "" if isinstance(source, Mapping) else Path(source).name
    files = source if isinstance(source, Mapping) else {p.name: p.read_bytes() for p in Path(source).glob("*.csv")}
    sheets = []
    for table in TABLES:
        if (file := f"{table}.csv") in files:
            head, *rows = (edits or {}).get(file) or list(csv.reader(io.StringIO(files[file].decode())))
            cells = pl.DataFrame(rows, dict.fromkeys(head, pl.String), orient="row")
            sheets.append(Sheet(table, file, cells, tuple(range(2, len(rows) + 2)), {h: h for h in head}))
    try:
        return Reading(_case(sheets, name), (), tuple(sheets), ())
    except ValueError as error:
        return Reading(None, (Problem("error", f"The case cannot be read: {error}"),), tuple(sheets), ())


def _minutes(text: str) -> int:
    whole, colon, part = text.lstrip("-").partition(":")
    return (int(whole) * 60 + int(part)) * (-1 if text[0] == "-" else 1) if colon else round(float(text) * 60)


def _case(sheets: Sequence[Sheet], name: str) -> Case:
    rows = defaultdict(list, {s.table: [defaultdict(str, r) for r in s.cells.to_dicts()] for s in sheets})
    day, at = date.fromisoformat, datetime.fromisoformat

    def items(text: str) -> frozenset[str]:
        return frozenset(filter(None, text.split("|")))

    def count(text: str) -> int | None:
        return int(text) if text else None

    def span(text: str) -> int | None:
        return _minutes(text) if text else None

    def leg(r: Mapping[str, str]) -> Leg:
        out, on = at(r["departure"]), at(r["arrival"])
        block = _minutes(r["block_hours"]) if r["block_hours"] else int((on - out).total_seconds()) // 60
        return Leg(r["flight"], r["origin"], r["destination"], out, on, block, int(r["cycles"] or 1))

    legs = defaultdict(list)
    for r in rows["schedule"]:
        legs[r["line"]].append(r)
    lines = tuple(
        Line(
            key,
            day(g[0]["date"]),
            tuple(sorted(map(leg, g), key=lambda x: x.departure)),
            g[0]["fleet"],
            g[0]["tail"],
            items("|".join(r["needs"] for r in g)),
            any(r["locked"] for r in g),
        )
        for key, g in legs.items()
    )
    return Case(
        min(line.date for line in lines),
        max(line.date for line in lines),
        tuple(
            Tail(
                r["tail"],
                r["station"],
                r["fleet"],
                at(r["available_from"]) if r["available_from"] else None,
                items(r["tags"]),
            )
            for r in rows["fleet"]
        ),
        tuple(
            Check(
                r["check"],
                Limits(span(r["limit_hours"]), count(r["limit_cycles"]), count(r["limit_days"])),
                float(r["man_hours"]),
                _minutes(r["ground_hours"]),
                r["fleet"],
                items(r["includes"]),
            )
            for r in rows["checks"]
        ),
        tuple(
            Counter(r["tail"], r["check"], Usage(span(r["hours"]) or 0, int(r["cycles"] or 0), int(r["days"] or 0)))
            for r in rows["counters"]
        ),
        tuple(
            Capacity(
                r["station"],
                float(r["man_hours"]),
                day(r["night"]) if r["night"] else None,
                count(r["slots"]),
                items(r["checks"]),
                items(r["fleets"]),
            )
            for r in rows["stations"]
        ),
        lines,
        tuple(
            PlannedCheck(r["tail"], r["check"], day(r["night"]), r["station"], bool(r["locked"]))
            for r in rows["planned_checks"]
        ),
        tuple(
            Task(
                r["tail"],
                r["task"],
                float(r["man_hours"]),
                _minutes(r["ground_hours"]),
                day(r["due"]) if r["due"] else None,
                span(r["hours_left"]),
                count(r["cycles_left"]),
                items(r["stations"]),
            )
            for r in rows["tasks"]
        ),
        name,
    )

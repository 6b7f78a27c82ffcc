"""The sheets about who flies what."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from mrp_core.analysis.swaps import check_changes, swaps
from mrp_core.analysis.uncovered import uncovered_causes
from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Line
from mrp_core.domain.ledger import Ledger
from mrp_core.domain.wording import time_text
from mrp_core.report.workbook import fills
from mrp_core.report.workbook.sheets import Cell, Row, Table, Value

_LINE_HEADERS = ("Line", "Date", "Route", "Departure", "Arrival", "Block hours", "Cycles")


def rotations_table(report: Audit) -> Table:
    moved = set(report.moved_lines)
    rows: list[Row] = [
        (
            tail,
            ledger.tail.fleet,
            *_line_cells(line),
            " ".join(leg.flight for leg in line.legs if leg.flight),
            line.tail,
            Cell(True, fills.CHANGED) if line.name in moved else False,
            line.locked,
            Cell(work, fills.MAINTENANCE) if (work := _work_text(ledger, line.date)) else None,
        )
        for tail, ledger in sorted(report.ledgers.items())
        for line in ledger.rotation
    ]
    headers = ("Tail", "Fleet", *_LINE_HEADERS, "Flights", "Published tail", "Changed", "Locked", "Work that night")
    return Table("Rotations", headers, rows, widest_column=32)


def grid_table(report: Audit) -> Table:
    case = report.case
    days = [case.date_of(day) for day in range(1, case.days + 1)]
    rows: list[Row] = [
        (Cell(tail, bold=True), ledger.tail.fleet, _tonight_cell(ledger), *(_day_cell(ledger, day) for day in days))
        for tail, ledger in sorted(report.ledgers.items())
    ]
    for line in map(case.line_by_name.__getitem__, report.uncovered):
        cells = (Cell(_line_text(line), fills.ALERT) if day == line.date else None for day in days)
        rows.append((Cell("Uncovered", fills.ALERT, bold=True), line.fleet, None, *cells))
    return Table("Grid", ("Tail", "Fleet", "Tonight", *days), rows, "Each day's line, then that night's work.")


def swaps_table(report: Audit) -> Table:
    """A row for each tail, so that a filter shows one tail's instructions."""
    rows: list[Row] = [
        (number, swap.night, swap.station, *move, swap.summary if move == swap.moves[0] else None)
        for number, swap in enumerate(swaps(report), start=1)
        for move in swap.moves
    ]
    headers = ("Swap", "Night", "Station", "Tail", "Flies", "In place of", "Instruction")
    note = "A tail also takes the later lines of the one that it replaces."
    return Table("Swaps", headers, rows, note, if_empty="No tail changes its lines.", widest_column=52)


def changes_table(report: Audit) -> Table:
    """The rows marked as counted add up to the plan's changes."""
    flown_by = report.flown_by()
    rows: list[tuple[date, str, str, str, str, str, bool]] = []
    for line in report.case.lines:
        tail = flown_by.get(line.name, "")
        if line.tail and tail != line.tail:
            kind, text = ("Line moved", f"From {line.tail} to {tail}") if tail else ("Line uncovered", "Not flown")
            rows.append((line.date, kind, line.name, tail or line.tail, line.origin, text, bool(tail)))
    for change in check_changes(report):
        if placed := change.placed or change.planned:
            kind = "Check added" if not change.planned else "Check moved" if change.placed else "Check dropped"
            rows.append(
                (placed.night, kind, placed.check, placed.tail, placed.station, change.text, bool(change.planned))
            )
    headers = ("Date", "Change", "Line or check", "Tail", "Station", "What to do", "Counted")
    return Table("Changes", headers, sorted(rows), if_empty="The published plan stands.")


def uncovered_table(report: Audit) -> Table:
    rows: list[Row] = []
    for cause in uncovered_causes(report):
        line = report.case.line_by_name[cause.line]
        rows.append((*_line_cells(line), line.fleet, line.tail, cause.label, cause.text))
    headers = (*_LINE_HEADERS, "Fleet", "Published tail", "Cause", "Why")
    return Table("Uncovered lines", headers, rows, if_empty="Every line is covered.")


def _line_cells(line: Line) -> tuple[Value, ...]:
    route = "-".join([line.origin, *(leg.destination for leg in line.legs)])
    return line.name, line.date, route, line.departure, line.arrival, timedelta(minutes=line.block_minutes), line.cycles


def _line_text(line: Line) -> str:
    return f"{line.name}  {line.origin}-{line.destination}"


def _work_text(ledger: Ledger, night: date) -> str:
    done = [placed for placed in ledger.checks if placed.night == night]
    return f"{' + '.join(placed.check for placed in done)} at {done[0].station}" if done else ""


def _tonight_cell(ledger: Ledger) -> Cell:
    work = _work_text(ledger, ledger.case.date_of(0))
    return Cell(work, fills.MAINTENANCE) if work else Cell(ledger.tail.station)


def _day_cell(ledger: Ledger, day: date) -> Cell:
    line = next((line for line in ledger.rotation if line.date == day), None)
    work, ready = _work_text(ledger, day), ledger.tail.available_from
    if line and line.tail not in ("", ledger.tail.name):
        texts, fill = [_line_text(line), f"was {line.tail}"], fills.CHANGED_WITH_MAINTENANCE if work else fills.CHANGED
    elif line:
        texts, fill = [_line_text(line)], fills.MAINTENANCE if work else fills.PLAIN
    elif ready and (ready.date() > day or _misses_its_line(ledger, day, ready)):
        texts, fill = [f"AOG at {ledger.tail.station}", f"until {time_text(ready)}"], fills.ALERT
    else:
        texts, fill = [f"Idle at {ledger.stay(ledger.case.day_of(day)).station}"], fills.MAINTENANCE if work else ""
    return Cell("\n".join(filter(None, [*texts, work and f"Night: {work}"])), fill)


def _misses_its_line(ledger: Ledger, day: date, ready: datetime) -> bool:
    published = (line for line in ledger.case.lines if (line.tail, line.date) == (ledger.tail.name, day))
    return any(line.departure < ready for line in published)

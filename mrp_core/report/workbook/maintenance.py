"""The sheets about checks, hangars and counters."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

from mrp_core.analysis.reasons import check_reason
from mrp_core.analysis.station_load import station_load
from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Requirement, Usage
from mrp_core.domain.ledger import Ledger, share_used
from mrp_core.domain.wording import day_text
from mrp_core.report.workbook import fills
from mrp_core.report.workbook.sheets import Cell, Row, Share, Table, Value


def work_orders_table(report: Audit) -> Table:
    rows: list[Row] = []
    for load in report.loads:
        for record in sorted(load.checks, key=lambda record: record.placed):
            reason = check_reason(report, record)
            rows.append(
                (
                    load.station,
                    load.night,
                    record.placed.tail,
                    record.placed.check,
                    "Task" if record.is_task else "Check",
                    record.man_hours,
                    timedelta(minutes=record.ground_minutes),
                    record.stay.since or "Already there",
                    record.stay.until or "Stays",
                    reason.due_night,
                    None if record.is_task else Share(record.interval_used),
                    reason.text,
                )
            )
    headers = ("Station", "Night", "Tail", "Work", "Kind", "Man-hours", "Ground time", "On ground from", "Leaves")
    return Table(
        "Work orders", (*headers, "Due night", "Yield", "Why"), rows, frozen_columns=3, if_empty="No check is needed."
    )


def station_load_table(report: Audit) -> Table:
    recurring = sorted({record.placed.check for record in report.checks if not record.is_task})
    has_tasks = any(record.is_task for record in report.checks)
    rows: list[Row] = []
    for load in station_load(report):
        by_check = [load.by_check.get(name) for name in recurring]
        tasks = [sum(hours for name, hours in load.by_check.items() if name not in recurring) or None] * has_tasks
        is_full = bool(load.slots) and (load.share >= 1 or load.slots == load.capacity_slots)
        used = Cell(Share(load.share), fills.ALERT if is_full else "") if load.capacity_man_hours else None
        amounts = (load.man_hours, load.capacity_man_hours, used, load.slots, load.capacity_slots)
        rows.append((load.station, load.night, *amounts, *by_check, *tasks))
    headers = ["Station", "Night", "Man-hours", "Capacity", "Used", "Aircraft in work", "Slots"]
    headers += [f"Man-hours: {name}" for name in [*recurring, *["tasks"] * has_tasks]]
    return Table("Station load", headers, rows, frozen_columns=2, if_empty="No station does maintenance.")


def counters_table(report: Audit) -> Table:
    rows = [
        _counter_row(ledger, work) for _, ledger in sorted(report.ledgers.items()) for work in ledger.programme.values()
    ]
    units = ("Hours", "Cycles", "Days")
    headers = [f"{unit} {when}" for when in ("limit", "used tonight") for unit in units]
    headers += ["Reset on the night of", *(f"{unit} left at the end" for unit in units), "Used at the end"]
    return Table("Counters", ("Tail", "Check or task", *headers), rows, frozen_columns=2)


def _counter_row(ledger: Ledger, work: Requirement) -> Row:
    case, resets = ledger.case, ledger.reset_nights(work.name)
    nights = [case.date_of(night) for night in resets]
    done_on: Value = nights[0] if len(nights) == 1 else ", ".join(map(day_text, nights))
    tonight = [None if limit is None else used for used, limit in zip(work.used, work.limits, strict=True)]
    start = (ledger.tail.name, work.name, *_amounts(work.limits), *_amounts(tonight), done_on)
    if work.is_task and resets:
        return (*start, None, None, None, "Done")
    used = Usage() if case.days in resets else ledger.used(work.name, case.days)
    left = [None if limit is None else limit - amount for amount, limit in zip(used, work.limits, strict=True)]
    share = share_used(used, work.limits)
    return (*start, *_amounts(left), Cell(Share(share), fills.ALERT if share >= 1 else ""))


def _amounts(amounts: Sequence[int | None]) -> tuple[Value, ...]:
    minutes, cycles, days = amounts
    return None if minutes is None else timedelta(minutes=minutes), cycles, days

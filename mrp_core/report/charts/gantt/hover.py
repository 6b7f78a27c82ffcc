"""What the Gantt chart says about a line or a check, as plain sentences."""

from __future__ import annotations

from mrp_core.domain.audit import CheckRecord
from mrp_core.domain.case import Case, Leg, Line, Requirement, Usage
from mrp_core.domain.ledger import UNITS, Ledger, unit_passed
from mrp_core.domain.wording import amount_text, count_text, day_text, hours_text, time_text


def line_facts(line: Line) -> list[str]:
    facts = [
        " → ".join([line.origin, *(leg.destination for leg in line.legs)]),
        f"{time_text(line.departure)} to {time_text(line.arrival)} UTC",
        f"{hours_text(line.block_minutes)} block hours, {count_text(line.cycles, 'cycle')}",
        f"{'Locked to' if line.locked else 'Published on'} {line.tail or 'no tail'}",
    ]
    return [*facts, f"Needs {', '.join(sorted(line.needs))}"] if line.needs else facts


def leg_fact(leg: Leg) -> str:
    return f"{leg.flight} {leg.origin} {leg.departure:%H:%M} → {leg.destination} {leg.arrival:%H:%M}".strip()


def counter_facts(ledger: Ledger, line: Line) -> list[str]:
    """Each counter after the line."""
    counters = ledger.counters(ledger.case.day_of(line.date))
    return [f"{name}: {_usage_text(ledger.case, ledger.programme[name], used)}" for name, used in counters.items()]


def check_facts(ledger: Ledger, record: CheckRecord) -> list[str]:
    placed, stay, case = record.placed, record.stay, ledger.case
    since = time_text(stay.since) if stay.since else "tonight"
    facts = [
        f"Night of {day_text(placed.night)} at {placed.station}{', locked' * record.locked}",
        f"{record.man_hours:g} man-hours, {hours_text(record.ground_minutes)} on the ground",
        f"Ground stay: {since} to {time_text(stay.until) if stay.until else 'the end of the plan'}",
        f"Used: {_usage_text(case, ledger.programme[placed.check], record.used)}",
    ]
    if record.overrun:
        facts.append(f"Due on the night of {day_text(case.date_of(record.overrun.day - 1))}, by {record.overrun.unit}")
    return facts if record.is_task else [*facts, f"Yield {record.interval_used:.0%}"]


def _usage_text(case: Case, work: Requirement, used: Usage) -> str:
    parts = []
    for unit, amount, limit in zip(UNITS, used, work.limits, strict=True):
        if limit is None:
            continue
        if work.is_task and unit == "days":
            parts.append(f"due {day_text(case.date_of(limit))}")
        else:
            parts.append(f"{hours_text(amount) if unit == 'hours' else amount} of {amount_text(limit, unit)}")
    return ", ".join(parts) + " (OVER)" * bool(unit_passed(used, work.limits))

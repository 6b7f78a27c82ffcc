"""Asking the audit about one tail alone, so that explanations need no rules of their own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mrp_core.domain.audit import Audit, audit
from mrp_core.domain.case import Case, Line
from mrp_core.domain.plan import Decisions, PlacedCheck
from mrp_core.domain.rules import Rules


def trial(case: Case, rules: Rules, tail: str, lines: Sequence[Line], checks: Iterable[PlacedCheck] = ()) -> Audit:
    """The audit of a tail that flies just these lines and has just these checks, with the hangars to itself."""
    alone = replace(
        case,
        tails=(case.tail_by_name[tail],),
        lines=tuple(lines),
        counters=tuple(counter for counter in case.counters if counter.tail == tail),
        planned_checks=tuple(row for row in case.planned_checks if row.tail == tail),
        tasks=tuple(task for task in case.tasks if task.tail == tail),
    )
    decisions = Decisions({line.name: tail for line in lines}, tuple(checks))
    return audit(alone, decisions, replace(rules, max_changes=None))


def ineligibility(case: Case, tail: str, line: Line) -> str:
    """Why the tail is the wrong aircraft for the line, wherever it stands; empty if it is not."""
    if not (line.fleet or line.needs):
        return ""
    breaches = trial(case, Rules(), tail, [line]).breaches
    return " ".join(breach.message for breach in breaches if breach.kind == "eligibility")

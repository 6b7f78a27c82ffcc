"""The first sheet: what the plan achieves, how good it is known to be, and under which rules."""

from __future__ import annotations

from collections.abc import Sequence

from mrp_core.analysis.headline import LEVEL_LABELS, figures, proof_text, shown_levels
from mrp_core.analysis.parked import PARKED, parked_overdue
from mrp_core.analysis.published import published_audit
from mrp_core.domain.audit import Audit
from mrp_core.domain.edits import Edit
from mrp_core.domain.plan import Plan
from mrp_core.domain.rules import RULE_SPECS, Level
from mrp_core.report.rule_text import rule_text
from mrp_core.report.workbook import fills
from mrp_core.report.workbook.sheets import Cell, Row, Share, Table

_LEGEND = (
    (fills.CHANGED, "Changed", "A line that another tail had in the published plan."),
    (fills.MAINTENANCE, "Maintenance", "A check or task on the night after that day."),
    (fills.CHANGED_WITH_MAINTENANCE, "Both", "A changed line, then maintenance."),
    (fills.ALERT, "Attention", "AOG, an uncovered line, or a limit that is reached or passed."),
)


def summary_table(report: Audit, plan: Plan, edits: Sequence[Edit]) -> Table:
    case = report.case
    ours, theirs = figures(report), figures(published_audit(case, plan.rules))
    yields = [None if each.mean_yield is None else Share(each.mean_yield) for each in (ours, theirs)]
    rows: list[Row] = [
        (
            "Status",
            Cell("Proven best" if plan.status == "optimal" else "Not proven", bold=True),
            None,
            proof_text(plan),
        ),
        *(
            (LEVEL_LABELS[level], getattr(ours, level), getattr(theirs, level), _proof_of(plan, level))
            for level in shown_levels(plan.rules)
        ),
        ("Man-hours", ours.man_hours, theirs.man_hours, None),
        ("Yield", *yields, "The share of its interval that a check has used, on average."),
        ("Rules broken", ours.breaches, theirs.breaches, "By the audit, which replays every line and check."),
        *((Cell(PARKED, fills.ALERT), parked.tail, None, parked.text) for parked in parked_overdue(report)),
        _heading("Case"),
        ("Name", None, None, case.name),
        ("First day", case.first_day, None, "All times are UTC. A night bears the date of the day before it."),
        ("Last day", case.last_day, None, None),
        ("Tails", len(case.tails), None, None),
        ("Lines", len(case.lines), None, None),
        ("Seconds to solve", round(plan.seconds, 1), None, None),
        *(("Short tail", tail, None, "It cannot fly one more day after the last.") for tail in report.short_tails),
        *(("Disruption or lock", None, None, edit.describe()) for edit in edits),
        _heading("Rules"),
        *((spec.label, rule_text(plan.rules, name), None, spec.help) for name, spec in RULE_SPECS.items()),
        _heading("Colours"),
        *((Cell(label, fill), None, None, meaning) for fill, label, meaning in _LEGEND),
    ]
    return Table("Summary", ("Item", "This plan", "Published", "Note"), rows, filtered=False, left_aligned=True)


def _heading(text: str) -> Row:
    return [Cell(value, fills.HEADING, bold=True) for value in (text, None, None, None)]


def _proof_of(plan: Plan, level: Level) -> str:
    if level not in plan.bounds:
        return "Not part of the objective."
    if not (plan.bounds[level] or plan.is_proven(level)):
        return "Not proven."
    earlier = plan.rules.levels[: plan.rules.levels.index(level)]
    above = [LEVEL_LABELS[each].lower() for each in earlier if each in shown_levels(plan.rules)]
    among = f" among plans as good on {' and '.join(above)}" if above else ""
    return f"Proven fewest{among}." if plan.is_proven(level) else f"At least {plan.bounds[level]}{among}."

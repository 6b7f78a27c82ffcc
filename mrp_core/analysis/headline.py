"""A plan's figures beside those of the published plan, and how good it is known to be."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import dropwhile, takewhile
from statistics import fmean

from mrp_core.analysis.published import published_audit
from mrp_core.domain.audit import Audit, audit
from mrp_core.domain.case import Case
from mrp_core.domain.plan import Plan, Score, Status
from mrp_core.domain.rules import Level, Rules
from mrp_core.domain.wording import count_text

LEVEL_LABELS: Mapping[Level, str] = {
    "uncovered": "Uncovered lines",
    "short": "Short tails",
    "checks": "Checks",
    "changes": "Changes",
}
_NOUNS: Mapping[Level, str] = {
    "uncovered": "uncovered line",
    "short": "short tail",
    "checks": "check",
    "changes": "change",
}
_ENDINGS: Mapping[Status, str] = {
    "optimal": "Proven best",
    "time_limit": "Best found in the time allowed",
    "stopped": "Best found before the stop",
    "heuristic": "Best found",
}


@dataclass(frozen=True)
class Figures:
    uncovered: int
    short: int
    checks: int
    changes: int
    man_hours: float
    mean_yield: float | None  # the share of the interval used, over recurring checks; None if there are none
    breaches: int


@dataclass(frozen=True)
class Headline:
    plan: Figures
    published: Figures

    def rows(self, rules: Rules) -> list[tuple[str, str, str]]:
        """Each figure as text: its label, this plan's and the published plan's."""
        ours, theirs = _texts(self.plan, rules), _texts(self.published, rules)
        return [(label, ours[label], theirs[label]) for label in ours]


def figures(report: Audit) -> Figures:
    # A check on an overdue, parked aircraft wastes nothing, but it cannot make up for another's waste.
    yields = [min(record.interval_used, 1.0) for record in report.checks if not record.is_task]
    return Figures(
        *report.score,
        man_hours=sum(record.man_hours for record in report.checks),
        mean_yield=fmean(yields) if yields else None,
        breaches=len(report.breaches),
    )


def headline(case: Case, plan: Plan) -> Headline:
    return Headline(figures(audit(case, plan)), figures(published_audit(case, plan.rules)))


def shown_levels(*all_rules: Rules) -> list[Level]:
    """No tail can be short unless end-of-horizon checks are on, in at least one of these rules."""
    can_be_short = any(rules.end_of_horizon_checks for rules in all_rules)
    return [level for level in LEVEL_LABELS if level != "short" or can_be_short]


def score_text(score: Score, rules: Rules) -> str:
    return ", ".join(_level_text(level, getattr(score, level)) for level in shown_levels(rules))


def progress_text(plan: Plan) -> str:
    """The score, with the least that is possible wherever that is known to be above zero."""
    parts = []
    for level in shown_levels(plan.rules):
        text, bound = _level_text(level, getattr(plan.score, level)), plan.bounds.get(level)
        parts.append(f"{text} ({'proven' if plan.is_proven(level) else f'at least {bound}'})" if bound else text)
    return ", ".join(parts)


def proof_text(plan: Plan) -> str:
    """How far from the best possible the plan can be."""
    levels = [level for level in plan.rules.levels if level in shown_levels(plan.rules)]
    if plan.status == "optimal":
        order = ", then ".join(f"{_NOUNS[level]}s" for level in levels)
        return f"{_ENDINGS['optimal']}: no legal plan does better on {order}."
    proven = " and ".join(f"{_NOUNS[level]}s" for level in takewhile(plan.is_proven, levels))
    settled = f" No plan does better on {proven}." if proven else ""
    # The gap of a later level says nothing while an earlier one may still improve at its cost.
    level = next(dropwhile(plan.is_proven, levels), levels[-1])
    bound = plan.bounds.get(level, 0)
    gap = getattr(plan.score, level) - bound
    if level == "uncovered":
        outlook = f"A better plan could cover at most {count_text(gap, 'more line')}."
    elif level == "checks" and not bound:
        outlook = "How many checks a better plan could save is not known."
    else:
        outlook = f"A better plan could save at most {_level_text(level, gap)}."
    return f"{_ENDINGS[plan.status]}, not proven best.{settled} {outlook}"


def _level_text(level: Level, amount: int) -> str:
    return count_text(amount, _NOUNS[level])


def _texts(shown: Figures, rules: Rules) -> dict[str, str]:
    return {LEVEL_LABELS[level]: str(getattr(shown, level)) for level in shown_levels(rules)} | {
        "Man-hours": f"{round(shown.man_hours, 1):,.10g}",
        "Yield": "-" if shown.mean_yield is None else f"{shown.mean_yield:.0%}",
        "Rules broken": str(shown.breaches),
    }

"""Every legal plan of a tiny case, found by trying everything and asking the audit. Shares nothing with the solver."""

from collections import Counter
from dataclasses import replace
from itertools import chain, combinations, product

from mrp_core.domain.audit import audit
from mrp_core.domain.ledger import Ledger
from mrp_core.domain.plan import Decisions, PlacedCheck, Score


def legal_rotations(case, rules, tail):
    """The audit of each legal choice of lines and checks for one tail on its own."""
    own = replace(
        case,
        tails=(tail,),
        planned_checks=tuple(row for row in case.planned_checks if row.tail == tail.name),
        tasks=tuple(task for task in case.tasks if task.tail == tail.name),
    )
    rules = replace(rules, max_changes=None)
    by_day = [
        [None, *(line for line in case.lines if case.day_of(line.date) == day)] for day in range(1, case.days + 1)
    ]
    for choice in product(*by_day):
        rotation = [line for line in choice if line]
        assignments = {line.name: tail.name for line in rotation}
        if any(b.line and b.kind != "limit" for b in audit(own, Decisions(assignments, ()), rules).breaches):
            continue
        ledger = Ledger(own, rules, tail, rotation, ())
        options = [
            PlacedCheck(tail.name, name, case.date_of(night), ledger.stay(night).station)
            for night in range(case.days + 1)
            for name in own.programme(tail.name)
        ]
        options = [
            placed
            for placed in options
            if all(b.kind != "check" for b in audit(own, Decisions(assignments, (placed,)), rules).breaches)
        ]
        for checks in chain.from_iterable(combinations(options, size) for size in range(len(options) + 1)):
            report = audit(own, Decisions(assignments, checks), rules)
            if report.is_legal:
                yield report


def legal_scores(case, rules):
    """The scores of all legal plans."""
    case = case.first_days(rules.days)
    states = {(frozenset(), frozenset(), (0, 0, 0))}
    for tail in case.tails:
        options = {
            (
                frozenset(case.line_by_name.keys() - report.uncovered),
                tuple((load.station, load.night, load.man_hours) for load in report.loads),
                report.score[1:],
            )
            for report in legal_rotations(case, rules, tail)
        }
        states = {
            (flown | lines, used, tuple(a + b for a, b in zip(counts, more, strict=True)))
            for flown, before, counts in states
            for lines, loads, more in options
            if flown.isdisjoint(lines) and (used := _add_loads(case, before, loads)) is not None
        }
    scores = {Score(len(case.lines) - len(flown), *counts) for flown, _, counts in states}
    return {score for score in scores if rules.max_changes is None or score.changes <= rules.max_changes}


def best_rank(case, rules):
    """The best score in the order of the objective, or None if there is no legal plan."""
    return min((score.rank(rules) for score in legal_scores(case, rules)), default=None)


def _add_loads(case, before, loads):
    used = Counter(dict(before))
    for station, night, man_hours in loads:
        capacity = case.capacity(station, night)
        used[station, night, "man-hours"] += man_hours
        used[station, night, "slots"] += capacity.slots is not None
        if used[station, night, "man-hours"] > capacity.man_hours:
            return None
        if capacity.slots is not None and used[station, night, "slots"] > capacity.slots:
            return None
    return frozenset(used.items())

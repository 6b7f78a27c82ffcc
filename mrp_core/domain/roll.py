"""Making a plan the published one, and moving the case on to a later evening."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from mrp_core.domain.audit import audit
from mrp_core.domain.case import Case, Counter, PlannedCheck, Tail, Task
from mrp_core.domain.edits.aircraft import after_flying
from mrp_core.domain.errors import InputError
from mrp_core.domain.ledger import Ledger
from mrp_core.domain.plan import Plan
from mrp_core.domain.wording import count_text, day_text


def adopt(case: Case, plan: Plan) -> Case:
    """The case with the plan as its published one. Locks stay, and so does whatever lies beyond the plan's days."""
    planned_days = _days_planned(case, plan)
    _ledgers(case, plan, planned_days)
    last_day, last_night = case.date_of(planned_days), case.date_of(plan.rules.last_open_night(planned_days))
    lines = tuple(
        line if line.locked or line.date > last_day else replace(line, tail=plan.assignments.get(line.name, ""))
        for line in case.lines
    )
    tasks_done = {
        (placed.tail, placed.check) for placed in plan.checks if case.programme(placed.tail)[placed.check].is_task
    }
    kept = [
        row
        for row in case.planned_checks
        if row.locked or (row.night > last_night and (row.tail, row.check) not in tasks_done)
    ]
    new = [PlannedCheck(*placed) for placed in plan.checks if PlannedCheck(*placed, locked=True) not in kept]
    return replace(case, lines=lines, planned_checks=tuple(sorted([*new, *kept], key=lambda row: row.night)))


def roll_forward(case: Case, plan: Plan, days: int = 1, *, keep_published: bool = False) -> Case:
    """The case on the evening of day `days`, the plan having been followed until then.

    That night's checks are still to be done. The rest of the plan becomes the published one, unless `keep_published`.
    """
    if days >= case.days:
        raise InputError(f"The schedule ends on {day_text(case.last_day)}. Add later days to it before rolling on.")
    planned_days = _days_planned(case, plan)
    if not 1 <= days <= planned_days:
        raise InputError(f"The plan covers {count_text(planned_days, 'day')}, so it cannot be rolled by {days}.")
    ledgers = _ledgers(case, plan, planned_days)
    tonight = case.date_of(days)
    published = case if keep_published else adopt(case, plan)
    lines = tuple(line for line in published.lines if line.date > tonight)
    departures = defaultdict(list)
    for line in lines:
        departures[line.origin].append(line.departure)
    tasks = tuple(_open_tasks(case.tasks, ledgers, days))
    closed = {(task.tail, task.name) for task in case.tasks} - {(task.tail, task.name) for task in tasks}
    return replace(
        case,
        first_day=case.date_of(days + 1),
        tails=tuple(_tail_on(ledger, days, departures[ledger.stay(days).station]) for ledger in ledgers.values()),
        counters=tuple(
            Counter(tail, name, ledger.used(name, days))
            for tail, ledger in ledgers.items()
            for name, work in ledger.programme.items()
            if not work.is_task
        ),
        stations=tuple(row for row in case.stations if row.night is None or row.night >= tonight),
        lines=lines,
        planned_checks=tuple(
            row for row in published.planned_checks if row.night >= tonight and (row.tail, row.check) not in closed
        ),
        tasks=tasks,
    )


def _days_planned(case: Case, plan: Plan) -> int:
    """A plan may have been made for the first days only, by its rules or on a case cut short."""
    seen = {*plan.assignments, *plan.uncovered}
    before_unseen = (case.day_of(line.date) - 1 for line in case.lines if line.name not in seen)
    return min([case.days, plan.rules.days or case.days, *before_unseen])


def _ledgers(case: Case, plan: Plan, days: int) -> dict[str, Ledger]:
    if days < 1:
        raise InputError("The plan was made for another schedule. Solve again first.")
    # How early a check may be depends on where the horizon ends, and has no bearing on airworthiness.
    report = audit(case, plan, replace(plan.rules, days=days, early_days=None, max_changes=None))
    if report.breaches:
        raise InputError(f"The plan no longer fits the case. {report.breaches[0].message} Solve again first.")
    return dict(report.ledgers)


def _open_tasks(tasks: Iterable[Task], ledgers: dict[str, Ledger], days: int) -> Iterator[Task]:
    for task in tasks:
        if (used := ledgers[task.tail].counters(days).get(task.name)) is not None:
            yield after_flying(task, used.minutes, used.cycles)


def _tail_on(ledger: Ledger, night: int, departures: Sequence[datetime]) -> Tail:
    """The tail where it stands on that night, given the later departures from there.

    `available_from` both starts the ground stay and gates the first line. It stays at the arrival, so that the whole
    stay counts for checks, and moves later only to shut out a line that would cut the turn or work already begun.
    """
    case, stay = ledger.case, ledger.stay(night)
    if stay.since is None:
        return ledger.tail
    flown_days = [day for line in ledger.rotation if (day := case.day_of(line.date)) <= night]
    begun = [
        ledger.programme[placed.check].ground_minutes
        for placed in ledger.checks
        if max(flown_days, default=0) <= case.day_of(placed.night) < night
    ]
    ready = stay.since + timedelta(minutes=max([ledger.rules.min_turn if flown_days else 0, *begun]))
    shut_out = (min(departure + timedelta(minutes=1), ready) for departure in departures if departure < ready)
    return replace(ledger.tail, station=stay.station, available_from=max([stay.since, *shut_out]))

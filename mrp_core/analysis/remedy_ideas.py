"""Changes that might get an uncovered line flown, the least drastic first. None is trusted until it is solved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta
from enum import IntEnum
from itertools import islice, product
from math import ceil

from mrp_core.analysis.obstacles import Opening, Standing, standing_by, uncovered_feeders
from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Line
from mrp_core.domain.edits import AddCapacity, DelayLine, DivertTail, Edit, ReleaseAircraft, UnlockCheck, UnlockLine
from mrp_core.domain.ledger import share_used
from mrp_core.domain.rules import Rules
from mrp_core.domain.trial import ineligibility
from mrp_core.domain.wording import count_text

SHORT_DELAY, LONGEST_DELAY = 180, 720  # minutes
MOST_LINES_UPSTREAM = 6
MOST_OF_A_KIND = 4


class Effort(IntEnum):
    NONE = 0
    RULE = 1
    UNLOCK = 2
    MORE_HANDS = 3
    HANDS_ANYWHERE = 4  # then cut down to what the plan that is found needs
    DELAY = 5
    EARLIER_RELEASE = 6
    TRAVELLING_TEAM = 7
    LONG_DELAY = 8
    FERRY = 9


@dataclass(frozen=True)
class Idea:
    effort: Effort
    rules: Rules
    edits: tuple[Edit, ...] = ()
    size: float = field(default=0.0, compare=False)  # orders ideas of the same effort
    wording: str = field(default="", compare=False)  # where the edits do not say it

    @property
    def text(self) -> str:
        return self.wording or "; ".join(edit.describe() for edit in self.edits)


def remedy_ideas(report: Audit, line: Line) -> list[Idea]:
    ideas = [*_rule_ideas(report.rules), *_hands_anywhere(report, line)]
    for stranded in _with_feeders(report, line):
        if stranded.locked:
            ideas.append(Idea(Effort.UNLOCK, report.rules, (UnlockLine(stranded.name),)))
        for standing in standing_by(report, stranded):
            if not standing.busy_with:
                ideas += _ideas_for(report.rules, stranded, standing)
        ideas += _ferries(report, stranded)
    ideas += _unlock_everything(report)
    ordered = sorted(dict.fromkeys(ideas), key=lambda idea: idea.size)
    return [
        idea
        for effort in Effort
        for idea in islice((each for each in ordered if each.effort == effort), MOST_OF_A_KIND)
    ]


def _with_feeders(report: Audit, line: Line) -> list[Line]:
    """A line is often uncovered only because an earlier one is."""
    lines = [line]
    for stranded in lines:
        lines += (feeder for feeder in uncovered_feeders(report, stranded) if feeder not in lines)
    return lines[:MOST_LINES_UPSTREAM]


def _rule_ideas(rules: Rules) -> Iterator[Idea]:
    if rules.max_changes is not None:
        yield Idea(Effort.RULE, replace(rules, max_changes=None), wording="Lift the cap on changes")
    if not rules.same_day_checks:
        yield Idea(Effort.RULE, replace(rules, same_day_checks=True), wording="Allow same-day checks")
    if rules.early_days is not None:
        yield Idea(Effort.RULE, replace(rules, early_days=None), wording="Allow checks on any earlier night")


def _hands_anywhere(report: Audit, line: Line) -> Iterator[Idea]:
    case = report.case
    work = [each for tail in case.tails for each in case.programme(tail.name).values()]
    plenty = min(sum(each.man_hours for each in work), 1e6)
    edits = tuple(
        AddCapacity(station, night, plenty, len(case.tails))
        for station in sorted({row.station for row in case.stations})
        for night in map(case.date_of, range(case.day_of(line.date)))
        if case.capacity(station, night)
    )
    if work and edits:
        yield Idea(Effort.HANDS_ANYWHERE, report.rules, edits, wording="More man-hours and slots at every station")


def _unlock_everything(report: Audit) -> Iterator[Idea]:
    """A lock anywhere can keep an aircraft away. The search cuts these down to the ones that matter."""
    lines = [UnlockLine(other.name) for other in report.case.lines if other.locked]
    checks = [UnlockCheck(row.tail, row.check, row.night) for row in report.case.planned_checks if row.locked]
    if lines or checks:
        edits = (*lines, *checks)
        yield Idea(Effort.UNLOCK, report.rules, edits, len(edits), f"Lift {count_text(len(edits), 'lock')}")


def _ideas_for(rules: Rules, line: Line, standing: Standing) -> Iterator[Idea]:
    """Each idea clears all that keeps this aircraft from the line."""
    steps: list[tuple[Effort, Edit, float]] = [
        (Effort.UNLOCK, UnlockCheck(lock.tail, lock.check, lock.night), 1) for lock in standing.later_locks
    ]
    if standing.late_until:
        minutes = ceil((standing.late_until - line.departure) / timedelta(minutes=1))
        if minutes <= SHORT_DELAY:
            steps.append((Effort.DELAY, DelayLine(line.name, minutes), minutes))
        elif not standing.has_flown:
            steps.append((Effort.EARLIER_RELEASE, ReleaseAircraft(standing.tail, line.departure), minutes))
        elif minutes <= LONGEST_DELAY:
            steps.append((Effort.LONG_DELAY, DelayLine(line.name, minutes), minutes))
        else:
            return
    choices = [[opening for opening in expiry.openings if not opening.against_rules] for expiry in standing.expiries]
    for openings in islice(product(*choices), 50):
        if together := [*steps, *filter(None, map(_more_hands, openings))]:
            efforts, edits, sizes = zip(*together, strict=True)
            yield Idea(max(efforts), rules, edits, sum(sizes))


def _more_hands(opening: Opening) -> tuple[Effort, Edit, float] | None:
    if opening.lacking is None:
        return None
    effort = Effort.MORE_HANDS if opening.does_the_work else Effort.TRAVELLING_TEAM
    return effort, opening.lacking, opening.lacking.man_hours


def _ferries(report: Audit, line: Line) -> Iterator[Idea]:
    """Aircraft that the plan leaves on the ground elsewhere until after the line's day."""
    for name, ledger in report.ledgers.items():
        tail = ledger.tail
        is_spare = all(flown.date > line.date for flown in ledger.rotation) and tail.station != line.origin
        is_ready = tail.available_from is None or tail.available_from < line.departure
        has_time_left = all(share_used(work.used, work.limits) < 1 for work in ledger.programme.values())
        if is_spare and is_ready and has_time_left and not ineligibility(report.case, name, line):
            wording = (
                f"Ferry {name} from {tail.station} to {line.origin} tonight (the ferry's own hours are not counted)"
            )
            yield Idea(Effort.FERRY, report.rules, (DivertTail(name, line.origin),), len(ledger.rotation), wording)

"""What stands between an uncovered line and each aircraft at its station. Causes and remedies both start here."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from mrp_core.analysis.reasons import overrun_text
from mrp_core.domain.audit import MAN_HOURS_TOLERANCE, Audit, Breach, BreachKind
from mrp_core.domain.case import Line
from mrp_core.domain.edits import AddCapacity
from mrp_core.domain.ledger import Ledger
from mrp_core.domain.plan import PlacedCheck
from mrp_core.domain.trial import ineligibility, trial


@dataclass(frozen=True)
class Opening:
    """A ground stay in which a missing check would save the line, and what is lacking there."""

    placed: PlacedCheck
    lacking: AddCapacity | None
    does_the_work: bool  # whether the station usually does it
    against_rules: bool  # too early, or a second check that night


@dataclass(frozen=True)
class Expiry:
    """A check or task whose limit the line would pass."""

    check: str
    text: str
    openings: tuple[Opening, ...]  # latest first


@dataclass(frozen=True)
class Standing:
    """An aircraft of the right kind that the plan has at the line's station on the night before."""

    tail: str
    busy_with: Line | None  # its line on that day
    late_until: datetime | None  # when it is ready, if that is after the departure
    has_flown: bool  # if not, being late means AOG
    later_lines: tuple[Line, ...]
    later_locks: tuple[PlacedCheck, ...]  # its locked checks that the line would take it away from
    expiries: tuple[Expiry, ...]  # looked for only if it is not busy


def standing_by(report: Audit, line: Line) -> list[Standing]:
    night = report.case.day_of(line.date) - 1
    return [
        _standing(report, ledger, line)
        for tail, ledger in report.ledgers.items()
        if ledger.stay(night).station == line.origin and not ineligibility(report.case, tail, line)
    ]


def knock_on(report: Audit, tail: str, line: Line) -> Breach | None:
    """The first rule that would break if the line were added to the tail's rotation and nothing else changed."""
    ledger = report.ledgers[tail]
    attempt = trial(report.case, report.rules, tail, [*ledger.rotation, line], ledger.checks)
    return min(attempt.breaches, key=lambda breach: breach.when or line.date, default=None)


def uncovered_feeders(report: Audit, line: Line) -> list[Line]:
    """Earlier uncovered lines that would have brought an aircraft to this one's station, latest first."""
    uncovered = (report.case.line_by_name[name] for name in report.uncovered)
    feeders = (
        other
        for other in uncovered
        if other.date < line.date
        and other.destination == line.origin != other.origin
        and (other.fleet == line.fleet or not (other.fleet and line.fleet))
    )
    return sorted(feeders, key=lambda other: other.date, reverse=True)


def _standing(report: Audit, ledger: Ledger, line: Line) -> Standing:
    tail = ledger.tail.name
    before = [flown for flown in ledger.rotation if flown.date < line.date]
    busy_with = next((flown for flown in ledger.rotation if flown.date == line.date), None)
    ready = before[-1].arrival + timedelta(minutes=report.rules.min_turn) if before else ledger.tail.available_from
    checks = [placed for placed in ledger.checks if placed.night < line.date]
    locks = (
        record.placed
        for record in report.checks
        if record.locked and record.placed.tail == tail and _conflicts(record.placed, record.stay.since, ledger, line)
    )
    return Standing(
        tail,
        busy_with,
        ready if ready and ready > line.departure else None,
        bool(before),
        tuple(flown for flown in ledger.rotation if flown.date > line.date),
        tuple(locks),
        () if busy_with else tuple(_expiries(report, tail, [*before, line], checks)),
    )


def _conflicts(placed: PlacedCheck, since: datetime | None, ledger: Ledger, line: Line) -> bool:
    if placed.night >= line.date:
        return placed.station != line.destination
    ground_time = timedelta(minutes=ledger.programme[placed.check].ground_minutes)
    return since is not None and since + ground_time > line.departure


def _expiries(report: Audit, tail: str, lines: Sequence[Line], checks: Sequence[PlacedCheck]) -> Iterator[Expiry]:
    attempt = trial(report.case, report.rules, tail, lines, checks)
    # A check whose stay the line would cut short cannot be counted on.
    cut_short = {record.placed for record in attempt.checks if not record.stay.lasts(record.ground_minutes)}
    if cut_short:
        checks = [placed for placed in checks if placed not in cut_short]
        attempt = trial(report.case, report.rules, tail, lines, checks)
    ledger = attempt.ledgers[tail]
    for breach in attempt.breaches:
        if breach.kind == "limit":
            overrun = ledger.overrun(breach.check, max(ledger.reset_nights(breach.check), default=None))
            text = overrun_text(ledger, breach.check, overrun) if overrun else breach.message
            yield Expiry(breach.check, text, tuple(_openings(report, ledger, breach.check)))


def _openings(report: Audit, ledger: Ledger, name: str) -> Iterator[Opening]:
    case, tail, work = ledger.case, ledger.tail, ledger.programme[name]
    for night in reversed(range(case.day_of(ledger.rotation[-1].date))):
        stay = ledger.stay(night)
        if not stay.lasts(work.ground_minutes) or (work.stations and stay.station not in work.stations):
            continue
        placed = PlacedCheck(tail.name, name, case.date_of(night), stay.station)
        attempt = trial(case, report.rules, tail.name, ledger.rotation, [*ledger.checks, placed])
        kinds: set[BreachKind] = {breach.kind for breach in attempt.breaches if breach.check == name}
        if "limit" not in kinds:
            second = not report.rules.same_day_checks and any(other.night == placed.night for other in ledger.checks)
            does_the_work = work.can_be_done(tail, case.capacity(placed.station, placed.night))
            yield Opening(placed, _lacking(report, ledger, placed), does_the_work, second or "early" in kinds)


def _lacking(report: Audit, ledger: Ledger, placed: PlacedCheck) -> AddCapacity | None:
    work, capacity = ledger.programme[placed.check], report.case.capacity(placed.station, placed.night)
    checks = frozenset(() if work.is_task else [placed.check])
    if capacity is None:
        return AddCapacity(placed.station, placed.night, work.man_hours, checks=checks)
    others = [
        record
        for load in report.loads
        if (load.station, load.night) == (placed.station, placed.night)
        for record in load.checks
    ]
    man_hours = sum(record.man_hours for record in others) + work.man_hours - capacity.man_hours
    in_work = len({placed.tail, *(record.placed.tail for record in others)})
    nothing = AddCapacity(placed.station, placed.night)
    lacking = replace(
        nothing,
        man_hours=round(man_hours, 6) if man_hours > MAN_HOURS_TOLERANCE else 0.0,
        slots=0 if capacity.slots is None else max(0, in_work - capacity.slots),
        checks=capacity.checks and checks - capacity.checks,
        fleets=capacity.fleets and frozenset([ledger.tail.fleet]) - capacity.fleets,
    )
    return None if lacking == nothing else lacking

"""The rules of a legal plan, written plainly and apart from the solver. Every plan passes here before it is shown."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from mrp_core.domain.case import Case, Line, Usage
from mrp_core.domain.errors import IllegalPlanError
from mrp_core.domain.ledger import UNITS, Ledger, Overrun, Stay, share_used
from mrp_core.domain.plan import Decisions, PlacedCheck, Plan, Score, Status
from mrp_core.domain.rules import Level, Rules
from mrp_core.domain.wording import amount_text, day_text, hours_text, time_text

BreachKind = Literal["unknown", "connection", "eligibility", "check", "capacity", "limit", "early", "lock", "changes"]
MAN_HOURS_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Breach:
    """One broken rule. The fields after `message` say where, as far as they apply."""

    kind: BreachKind
    message: str
    tail: str = ""
    line: str = ""
    check: str = ""
    station: str = ""
    when: date | None = None


@dataclass(frozen=True)
class CheckRecord:
    """A check that is done, with what was on its counters and what would have happened without it."""

    placed: PlacedCheck
    man_hours: float
    ground_minutes: int
    is_task: bool
    locked: bool
    stay: Stay
    used: Usage
    interval_used: float  # the yield: 1.0 wastes nothing
    overrun: Overrun | None  # its due night is `overrun.day - 1`; None if it is not due within the horizon


@dataclass(frozen=True)
class StationLoad:
    station: str
    night: date
    checks: tuple[CheckRecord, ...]

    @property
    def man_hours(self) -> float:
        return sum(record.man_hours for record in self.checks)

    @property
    def slots(self) -> int:
        return len({record.placed.tail for record in self.checks})


@dataclass(frozen=True)
class Audit:
    case: Case  # cut to the horizon of the rules
    rules: Rules
    score: Score
    breaches: tuple[Breach, ...]
    ledgers: Mapping[str, Ledger]
    checks: tuple[CheckRecord, ...]
    loads: tuple[StationLoad, ...]  # only where there is work
    uncovered: tuple[str, ...]
    short_tails: tuple[str, ...]
    moved_lines: tuple[str, ...]
    dropped_checks: tuple[PlacedCheck, ...]

    @property
    def is_legal(self) -> bool:
        return not self.breaches

    def flown_by(self) -> dict[str, str]:
        """The tail of each line that is flown."""
        return {line.name: tail for tail, ledger in self.ledgers.items() for line in ledger.rotation}


def audit(case: Case, plan: Decisions, rules: Rules | None = None) -> Audit:
    """Replay a plan and list every rule that it breaks. `rules` defaults to the plan's own."""
    rules = rules or (plan.rules if isinstance(plan, Plan) else Rules())
    case = case.first_days(rules.days)
    breaches: list[Breach] = []
    ledgers = _ledgers(case, plan, rules, breaches)
    planned = {PlacedCheck(row.tail, row.check, row.night, row.station): row.locked for row in case.planned_checks}
    locked = {
        placed for placed, is_locked in planned.items() if is_locked and 0 <= case.day_of(placed.night) <= case.days
    }
    records: list[CheckRecord] = []
    short_tails = []
    for ledger in ledgers.values():
        own_records = [_record(ledger, placed, placed in locked) for placed in ledger.checks]
        overruns = list(_overruns(ledger))
        records += own_records
        breaches += _rotation_breaches(ledger)
        breaches += _repeat_breaches(ledger)
        breaches += (breach for record in own_records for breach in _check_breaches(ledger, record))
        breaches += (_limit_breach(ledger, name, overrun) for name, overrun in overruns if overrun.day <= case.days)
        if any(overrun.day > case.days for _, overrun in overruns):
            short_tails.append(ledger.tail.name)
    loads = _loads(records)
    breaches += (breach for load in loads for breach in _capacity_breaches(case, load))
    done = {record.placed for record in records}
    breaches += (_check_breach("lock", placed, "is locked but not in the plan") for placed in sorted(locked - done))

    flown = {line.name: tail for tail, ledger in ledgers.items() for line in ledger.rotation}
    uncovered = tuple(line.name for line in case.lines if line.name not in flown)
    moved = tuple(line.name for line in case.lines if line.tail and flown.get(line.name, line.tail) != line.tail)
    open_nights = range(rules.last_open_night(case.days) + 1)
    dropped = tuple(placed for placed in planned if placed not in done and case.day_of(placed.night) in open_nights)
    score = Score(len(uncovered), len(short_tails), len(records), len(moved) + len(dropped))
    if rules.max_changes is not None and score.changes > rules.max_changes:
        breaches.append(Breach("changes", f"The plan makes {score.changes} changes; the cap is {rules.max_changes}."))
    return Audit(
        case,
        rules,
        score,
        tuple(breaches),
        ledgers,
        tuple(records),
        loads,
        uncovered,
        tuple(short_tails),
        moved,
        dropped,
    )


def certify(
    case: Case,
    decisions: Decisions,
    rules: Rules,
    bounds: Mapping[Level, int] | None = None,
    unproven: Status = "heuristic",
) -> Plan:
    """The way decisions become a plan: audited, scored, and called optimal only if every bound meets its score."""
    report = audit(case, decisions, rules)
    if report.breaches:
        raise IllegalPlanError(
            "The plan failed the audit. " + " ".join(breach.message for breach in report.breaches[:5])
        )
    known = {level: (bounds or {}).get(level, 0) for level in rules.levels}
    return Plan(
        dict(decisions.assignments),
        tuple(sorted(decisions.checks, key=lambda placed: (placed.night, placed.station, placed.tail, placed.check))),
        rules=rules,
        uncovered=report.uncovered,
        score=report.score,
        bounds=known,
        status=status_of(report.score, known, unproven),
    )


def status_of(score: Score, bounds: Mapping[Level, int], unproven: Status) -> Status:
    """`bounds` has every optimised level."""
    return "optimal" if all(getattr(score, level) == bound for level, bound in bounds.items()) else unproven


def _ledgers(case: Case, plan: Decisions, rules: Rules, breaches: list[Breach]) -> dict[str, Ledger]:
    """A ledger for each tail. What the case does not know is a breach, and is left out."""
    rotations: dict[str, list[Line]] = defaultdict(list)
    checks: dict[str, list[PlacedCheck]] = defaultdict(list)
    for line, tail in plan.assignments.items():
        if line not in case.line_by_name:
            breaches.append(Breach("unknown", f"Line {line} is not in the schedule of these days.", tail, line))
        elif tail not in case.tail_by_name:
            breaches.append(
                Breach("unknown", f"Line {line} is given to {tail}, which is not in the fleet.", tail, line)
            )
        else:
            rotations[tail].append(case.line_by_name[line])
    for placed in sorted(plan.checks, key=lambda placed: placed.night):
        if placed.tail in case.tail_by_name and placed.check in case.programme(placed.tail):
            checks[placed.tail].append(placed)
        else:
            breaches.append(_check_breach("unknown", placed, "is not a check or task of any such tail"))
    for rotation in rotations.values():
        rotation.sort(key=lambda line: (line.date, line.departure))
    return {tail.name: Ledger(case, rules, tail, rotations[tail.name], checks[tail.name]) for tail in case.tails}


def _rotation_breaches(ledger: Ledger) -> Iterator[Breach]:
    tail = ledger.tail
    station, ready, last_date = tail.station, tail.available_from, None
    for line in ledger.rotation:
        reasons: list[tuple[BreachKind, str]] = []
        if line.date == last_date:
            reasons.append(("connection", "it already flies a line that day"))
        if line.origin != station:
            reasons.append(("connection", f"it is at {station} and the line leaves from {line.origin}"))
        if ready and line.departure < ready:
            reasons.append(
                ("connection", f"it is ready at {time_text(ready)} and the line leaves at {time_text(line.departure)}")
            )
        if line.fleet not in ("", tail.fleet):
            reasons.append(("eligibility", f"the line is for fleet {line.fleet}"))
        if not line.needs <= tail.tags:
            reasons.append(("eligibility", f"it lacks {', '.join(sorted(line.needs - tail.tags))}"))
        if line.locked and line.tail != tail.name:
            reasons.append(("lock", f"the line is locked to {line.tail or 'no tail'}"))
        for kind, reason in reasons:
            message = f"{tail.name} cannot fly {line.name} on {day_text(line.date)}: {reason}."
            yield Breach(kind, message, tail.name, line.name, station=line.origin, when=line.date)
        station, ready, last_date = line.destination, line.arrival + timedelta(minutes=ledger.rules.min_turn), line.date


def _record(ledger: Ledger, placed: PlacedCheck, locked: bool) -> CheckRecord:
    night, work = ledger.case.day_of(placed.night), ledger.programme[placed.check]
    reset = max((earlier for earlier in ledger.reset_nights(placed.check) if earlier < night), default=None)
    used = ledger.used(placed.check, night)
    return CheckRecord(
        placed,
        work.man_hours,
        work.ground_minutes,
        work.is_task,
        locked,
        ledger.stay(night),
        used,
        share_used(used, work.limits),
        ledger.overrun(placed.check, reset),
    )


def _check_breach(kind: BreachKind, placed: PlacedCheck, fault: str) -> Breach:
    message = f"{placed.check} on {placed.tail} at {placed.station} on the night of {day_text(placed.night)} {fault}."
    return Breach(kind, message, placed.tail, check=placed.check, station=placed.station, when=placed.night)


def _check_breaches(ledger: Ledger, record: CheckRecord) -> Iterator[Breach]:
    case, rules, placed = ledger.case, ledger.rules, record.placed
    night = case.day_of(placed.night)
    if not (record.locked or 0 <= night <= rules.last_open_night(case.days)):
        yield _check_breach("check", placed, "is outside the nights being planned")
    if record.stay.station != placed.station:
        yield _check_breach("check", placed, f"cannot be done: the tail is at {record.stay.station}")
    elif not record.stay.lasts(record.ground_minutes):
        yield _check_breach(
            "check", placed, f"needs {hours_text(record.ground_minutes)} on the ground, and the stay is shorter"
        )
    if not ledger.programme[placed.check].can_be_done(ledger.tail, case.capacity(placed.station, placed.night)):
        yield _check_breach("check", placed, "is work that this station does not do that night")
    if rules.early_days is not None and not (record.locked or record.is_task):
        if record.overrun is None:
            yield _check_breach("early", placed, "is not due within the horizon")
        elif (nights := record.overrun.day - 1 - night) > rules.early_days:
            yield _check_breach(
                "early", placed, f"is {amount_text(nights, 'days')} early; the rule allows {rules.early_days}"
            )


def _repeat_breaches(ledger: Ledger) -> Iterator[Breach]:
    for index, placed in enumerate(ledger.checks):
        same_night = [other.check for other in ledger.checks[:index] if other.night == placed.night]
        if placed.check in same_night:
            yield _check_breach("check", placed, "is listed twice")
        elif same_night and not ledger.rules.same_day_checks:
            yield _check_breach("check", placed, "is the tail's second check that night, and same-day checks are off")
        if ledger.is_followed_once(placed.check) and ledger.reset_nights(placed.check)[0] < ledger.case.day_of(
            placed.night
        ):
            yield _check_breach("check", placed, "has been done already")


def _overruns(ledger: Ledger) -> Iterator[tuple[str, Overrun]]:
    """Each interval between resets in which a limit is passed, the reserve day included."""
    for name in ledger.programme:
        resets = ledger.reset_nights(name)
        intervals: list[tuple[int | None, int | None]] = list(zip([None, *resets], [*resets, None], strict=True))
        for reset, next_reset in intervals[:1] if ledger.is_followed_once(name) else intervals:
            overrun = ledger.overrun(name, reset)
            if overrun and (next_reset is None or overrun.day <= next_reset):
                yield name, overrun


def _limit_breach(ledger: Ledger, name: str, overrun: Overrun) -> Breach:
    when, work, index = ledger.case.date_of(overrun.day), ledger.programme[name], UNITS.index(overrun.unit)
    line = next(line for line in ledger.rotation if line.date == when)
    limit = work.limits[index] or 0
    if work.is_task and overrun.unit == "days":
        detail = f"it was due on {day_text(ledger.case.date_of(limit))}"
    else:
        detail = f"{amount_text(overrun.used[index], overrun.unit)} against {amount_text(limit, overrun.unit)}"
    message = f"{ledger.tail.name} passes the limit of {name} on {day_text(when)}, flying {line.name}: {detail}."
    return Breach("limit", message, ledger.tail.name, line.name, name, when=when)


def _loads(records: Sequence[CheckRecord]) -> tuple[StationLoad, ...]:
    work: dict[tuple[str, date], list[CheckRecord]] = defaultdict(list)
    for record in records:
        work[record.placed.station, record.placed.night].append(record)
    return tuple(StationLoad(station, night, tuple(work[station, night])) for station, night in sorted(work))


def _capacity_breaches(case: Case, load: StationLoad) -> Iterator[Breach]:
    capacity = case.capacity(load.station, load.night)
    if capacity is None:
        return  # each check there is a breach already
    excesses = []
    if load.man_hours > capacity.man_hours + MAN_HOURS_TOLERANCE:
        excesses.append(f"{load.man_hours:g} man-hours against {capacity.man_hours:g}")
    if capacity.slots is not None and load.slots > capacity.slots:
        excesses.append(f"{load.slots} aircraft in work against {capacity.slots}")
    for excess in excesses:
        message = f"{load.station} is overloaded on the night of {day_text(load.night)}: {excess}."
        yield Breach("capacity", message, station=load.station, when=load.night)

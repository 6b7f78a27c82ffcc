"""Why a plan leaves a line uncovered, read from where the plan has the aircraft."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from mrp_core.analysis.obstacles import Expiry, Standing, knock_on, standing_by, uncovered_feeders
from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Line
from mrp_core.domain.trial import ineligibility
from mrp_core.domain.wording import count_text, day_text, time_text

CauseKind = Literal["not found", "cap on changes", "no capacity", "lock", "out of hours", "no aircraft"]
# Where aircraft are kept from a line for different reasons, the one that is easiest to mend is told.
EASIEST_FIRST: tuple[CauseKind, ...] = (
    "not found",
    "cap on changes",
    "no capacity",
    "lock",
    "out of hours",
    "no aircraft",
)


@dataclass(frozen=True)
class Cause:
    line: str
    kind: CauseKind
    text: str
    tails: tuple[str, ...] = ()  # the aircraft that the text is about

    @property
    def label(self) -> str:
        return "Solve for longer" if self.kind == "not found" else self.kind.capitalize()


def uncovered_causes(report: Audit) -> tuple[Cause, ...]:
    lines = sorted((report.case.line_by_name[name] for name in report.uncovered), key=lambda line: line.departure)
    return tuple(_cause(report, line) for line in lines)


def _cause(report: Audit, line: Line) -> Cause:
    present = standing_by(report, line)
    idle = [each for each in present if not each.busy_with]
    if line.locked:
        own = [_kept_from(report, line, each) for each in idle if each.tail == line.tail]
        others_could = any(not (each.late_until or each.expiries) for each in idle if each.tail != line.tail)
        if own and (own[0].kind in ("not found", "no capacity") or not others_could):
            return Cause(line.name, own[0].kind, f"Locked to {line.tail}. {own[0].text}", own[0].tails)
        why = own[0].text if own else _whereabouts(report, line)
        return Cause(line.name, "lock", f"Locked to {line.tail or 'no tail'}. {why}".strip(), (line.tail,) * bool(why))
    if not idle:
        return Cause(line.name, "no aircraft", _shortage(report, line, present))
    causes = (_kept_from(report, line, each) for each in idle)
    return min(causes, key=lambda cause: EASIEST_FIRST.index(cause.kind))


def _kept_from(report: Audit, line: Line, standing: Standing) -> Cause:
    kind, text = _obstacle(report, line, standing)
    return Cause(line.name, kind, text, (standing.tail,))


def _obstacle(report: Audit, line: Line, standing: Standing) -> tuple[CauseKind, str]:
    tail, there = standing.tail, f"{standing.tail} is at {line.origin}"
    if standing.late_until:
        state = "not ready" if standing.has_flown else "AOG or not yet in"
        leaves = f"the line leaves at {time_text(line.departure)}"
        return "no aircraft", f"{there} but {state} until {time_text(standing.late_until)}, and {leaves}."
    blocked = [(expiry, *why) for expiry in standing.expiries if (why := _why_not_done(expiry))]
    if blocked:
        expiry, kind, reason = max(blocked, key=lambda each: EASIEST_FIRST.index(each[1]))
        return kind, f"{there}, but {expiry.text}. {reason}"
    if standing.later_locks:
        lock = standing.later_locks[0]
        return "lock", f"{there}, but has {lock.check} locked at {lock.station} on {day_text(lock.night)} night."
    if standing.later_lines and line.destination != line.origin:
        later = standing.later_lines[0]
        return "no aircraft", f"{there}, but is needed there for {later.name} on {day_text(later.date)}."
    cap = report.rules.max_changes
    if cap is not None and report.score.changes >= cap and line.tail not in ("", tail):
        return "cap on changes", f"{there} and free, but the cap of {count_text(cap, 'change')} is used up."
    needs = " and ".join(expiry.check for expiry in standing.expiries)
    if len(standing.expiries) > 1 or (needs and standing.later_lines):
        return "out of hours", f"{there}, but needs {needs} first, which does not fit in with its other work."
    if not needs and (breach := knock_on(report, tail, line)):
        kind = "no aircraft" if breach.kind == "connection" else "out of hours"
        return kind, f"{there}, but the line would break the rest of its rotation: {breach.message}"
    could = f"could fly it after {needs}" if needs else "is free"
    return "not found", f"{there} and {could}, but this plan does not use it. Solve for longer."


def _why_not_done(expiry: Expiry) -> tuple[CauseKind, str] | None:
    """None if there is room for the check."""
    usual = [opening for opening in expiry.openings if opening.does_the_work]
    allowed = [opening for opening in usual if not opening.against_rules]
    lacking = [opening.lacking for opening in allowed if opening.lacking]
    if len(lacking) < len(allowed):
        return None
    if lacking:
        least = min(lacking, key=lambda more: (more.man_hours, more.slots))
        short_of = [f"{least.man_hours:g} man-hours"] * bool(least.man_hours) + ["a slot"] * bool(least.slots)
        night = f"{day_text(least.night)} night"
        return "no capacity", f"{least.station} is {' and '.join(short_of)} short for {expiry.check} on {night}."
    if usual:
        placed = usual[0].placed
        where = f"at {placed.station} on {day_text(placed.night)} night"
        return "out of hours", f"The rules on early days and same-day checks do not allow {expiry.check} {where}."
    return "out of hours", f"It has no stay in time that is long enough and at a station that does {expiry.check}."


def _shortage(report: Audit, line: Line, present: Sequence[Standing]) -> str:
    kind = " ".join(filter(None, (line.fleet, *sorted(line.needs), "aircraft")))
    if not present and all(ineligibility(report.case, tail, line) for tail in report.ledgers):
        return f"The fleet has no {kind}."
    if len(present) == 1 and present[0].busy_with:
        text = f"The only {kind} at {line.origin} on {day_text(line.date)} flies {present[0].busy_with.name}."
    elif present:
        everyone = "Both" if len(present) == 2 else f"All {len(present)}"
        text = f"{everyone} {kind} at {line.origin} on {day_text(line.date)} fly other lines."
    else:
        text = f"No {kind} is at {line.origin} on {day_text(line.date)}."
    if feeders := uncovered_feeders(report, line):
        return f"{text} {feeders[0].name}, which would bring one, is uncovered too."
    return text


def _whereabouts(report: Audit, line: Line) -> str:
    """Why the tail to which a line is locked is not standing by for it."""
    if line.tail not in report.ledgers:
        return ""
    ledger = report.ledgers[line.tail]
    station = ledger.stay(report.case.day_of(line.date) - 1).station
    if wrong_kind := ineligibility(report.case, line.tail, line):
        return wrong_kind
    if station != line.origin:
        return f"{line.tail} is at {station} that morning, and the line leaves from {line.origin}."
    other = next(flown for flown in ledger.rotation if flown.date == line.date)
    return f"{line.tail} flies {other.name} that day."

"""Whether a controller's own change can be flown at all, asked before any solve."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from mrp_core.analysis.reasons import overrun_text
from mrp_core.domain.case import Case, Line, Tail, Usage
from mrp_core.domain.edits import Edit, LockCheck, LockLine
from mrp_core.domain.errors import InputError
from mrp_core.domain.ledger import Ledger, unit_passed
from mrp_core.domain.plan import PlacedCheck
from mrp_core.domain.rules import Rules
from mrp_core.domain.wording import day_text, time_text

MOST_STEPS = 20_000  # past this the change gets the benefit of the doubt, and the solve decides


def check_manual_change(case: Case, rules: Rules, edit: Edit) -> None:
    """Raise InputError, saying why, if no plan can honour the edit even with all lines and hangars to spare."""
    case = edit.apply(case)
    if isinstance(edit, LockLine):
        line = case.line_by_name[edit.line]
        search = _Search(case, rules, edit.tail, line.origin, line.date - timedelta(days=1), line)
        refusal = f"{edit.tail} cannot fly {line.name} on {day_text(line.date)}"
    elif isinstance(edit, LockCheck):
        search = _Search(case, rules, edit.tail, edit.station, edit.night, None)
        refusal = f"{edit.tail} cannot have {edit.check} at {edit.station} on {day_text(edit.night)} night"
    else:
        return
    if reason := search.obstacle():
        raise InputError(f"{refusal}: {reason}.")


class _Search:
    """Looks for a way to have a tail at a station on a night, and then on `last_line`, with all checks it can get."""

    def __init__(self, case: Case, rules: Rules, tail: str, station: str, night: date, last_line: Line | None) -> None:
        self._case, self._rules = case, replace(rules, end_of_horizon_checks=False)
        self._tail, self._station, self._night, self._last_line = case.tail_by_name[tail], station, night, last_line
        self._locks = [row for row in case.planned_checks if row.locked and row.tail == tail]
        self._departures = _useful_departures(case, self._tail, station, night)
        self._seen: dict[str, list[dict[str, Usage]]] = defaultdict(list)
        self._steps = 0
        self._failures: list[tuple[date, str]] = []

    def obstacle(self) -> str:
        """Empty if there is a way; otherwise what ended the attempt that got farthest."""
        if self._finds_a_way([], []):
            return ""
        if self._failures:
            return max(self._failures, key=lambda failure: failure[0])[1]
        return (
            f"it is at {self._tail.station} tonight, and no lines that it may fly bring it to {self._station} in time"
        )

    def _finds_a_way(self, flown: list[Line], checks: list[PlacedCheck]) -> bool:
        self._steps += 1
        station = flown[-1].destination if flown else self._tail.station
        if self._steps > MOST_STEPS:
            return True
        if station == self._station and self._can_finish(flown, checks):
            return True
        for line in self._departures[station]:
            if not flown or line.date > flown[-1].date:
                ledger = self._fly(flown, checks, line)
                if ledger and self._is_new(ledger) and self._finds_a_way([*flown, line], list(ledger.checks)):
                    return True
        return False

    def _can_finish(self, flown: list[Line], checks: list[PlacedCheck]) -> bool:
        if self._last_line is None:
            return self._keeps_locks(flown, self._station, self._night)
        return self._fly(flown, checks, self._last_line) is not None and self._keeps_locks(
            [self._last_line], self._last_line.destination, self._last_line.date
        )

    def _fly(self, flown: Sequence[Line], checks: Sequence[PlacedCheck], line: Line) -> Ledger | None:
        """The ledger with the line, and every check that fits in the stay before it; None if it cannot be flown."""
        ready = flown[-1].arrival + timedelta(minutes=self._rules.min_turn) if flown else self._tail.available_from
        if ready and line.departure < ready:
            if line is self._last_line or not flown:
                leaves = f"{line.name} leaves {line.origin} at {time_text(line.departure)}"
                self._failures.append((line.date, f"it is not ready until {time_text(ready)}, and {leaves}"))
            return None
        if not self._keeps_locks(flown, line.origin, line.date - timedelta(days=1)):
            return None
        ledger = Ledger(self._case, self._rules, self._tail, [*flown, line], checks)
        ledger = replace(ledger, checks=[*checks, *self._possible_checks(ledger)])
        for name, used in ledger.counters(self._case.day_of(line.date)).items():
            if unit_passed(used, ledger.programme[name].limits):
                overrun = ledger.overrun(name, max(ledger.reset_nights(name), default=None))
                passes = overrun_text(ledger, name, overrun) if overrun else f"{name} runs out"
                self._failures.append((line.date, f"{passes}, and no station can do {name} in time"))
                return None
        return ledger

    def _keeps_locks(self, flown: Sequence[Line], station: str, last_night: date) -> bool:
        first_night = flown[-1].date if flown else self._case.date_of(0)
        for lock in self._locks:
            if first_night <= lock.night <= last_night and lock.station != station:
                where = f"at {lock.station} on {day_text(lock.night)} night"
                self._failures.append((lock.night, f"it has {lock.check} locked {where}, which it would miss"))
                return False
        return True

    def _possible_checks(self, ledger: Ledger) -> Iterator[PlacedCheck]:
        case, days = self._case, [0, *(flown.day for flown in ledger.flying())]
        stay = ledger.stay(days[-2])
        for work in ledger.programme.values():
            for night in map(case.date_of, reversed(range(days[-2], days[-1]))):
                capacity = case.capacity(stay.station, night)
                has_hands = capacity is not None and capacity.man_hours >= work.man_hours and capacity.slots != 0
                if has_hands and work.can_be_done(self._tail, capacity) and stay.lasts(work.ground_minutes):
                    yield PlacedCheck(self._tail.name, work.name, night, stay.station)
                    break

    def _is_new(self, ledger: Ledger) -> bool:
        """False if this line was reached before with no more on any counter."""
        line = ledger.rotation[-1]
        counters = ledger.counters(self._case.day_of(line.date))
        for earlier in self._seen[line.name]:
            if all(name in counters and min(map(int.__sub__, counters[name], earlier[name])) >= 0 for name in earlier):
                return False
        self._seen[line.name].append(counters)
        return True


def _useful_departures(case: Case, tail: Tail, station: str, night: date) -> dict[str, list[Line]]:
    """By origin, the lines open to the tail from which the station can still be reached by that night."""
    leave_by = {station: date.max}  # the last day on which a tail may leave each station
    departures: dict[str, list[Line]] = defaultdict(list)
    for line in sorted(case.lines, key=lambda line: line.date, reverse=True):
        is_open = (
            line.fleet in ("", tail.fleet) and line.needs <= tail.tags and (not line.locked or line.tail == tail.name)
        )
        if is_open and line.date <= night and line.date < leave_by.get(line.destination, date.min):
            departures[line.origin].append(line)
            leave_by.setdefault(line.origin, line.date)
    return departures

"""A label is a rotation up to some night, with its exact counters. Here are the rules for extending one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrp_core.solver.compiled import step
from mrp_core.solver.network import CYCLES, DAYS, MINUTES, NEVER, NONE, Fleet, Floats, Ints, Network, Schedule
from mrp_core.solver.pricing.terms import Restrictions, open_checks

# Columns of a label. The first three are its clock: the minutes and cycles flown since tonight, and the day.
STATION, SINCE, READY, RESET, PARENT, LINE, WORK, DEBTS, IS_SHORT, RIVAL = range(3, 13)
DEADLINE = 3


class Labels(NamedTuple):
    """A label stands on the night after its day, before that night's work.

    A check's expiry is the clock reading that must not be passed. Under the early-days rule each check leaves a
    debt: the expiry that it replaced must be passed by a deadline, or the check was too early.
    """

    facts: Ints  # [label, column]
    cost: Floats
    expiry: Ints  # [label, check, unit]
    debts: Ints  # [label, debt, unit or DEADLINE]

    @classmethod
    def allocate(cls, network: Network, count: int) -> Labels:
        checks, early_days = network.fleet.resets.shape[1], network.rules.early_days
        debts = 0 if early_days is None else checks * (min(early_days, network.schedule.days) + 1)
        return cls(
            np.empty((count, RIVAL + 1), np.int64),
            np.empty(count),
            np.empty((count, checks, 3), np.int64),
            np.empty((count, debts, 4), np.int64),
        )


@step
def passes(clock: Ints, expiry: Ints) -> bool:
    return bool(clock[MINUTES] > expiry[MINUTES] or clock[CYCLES] > expiry[CYCLES] or clock[DAYS] > expiry[DAYS])


@step
def may_pass(schedule: Schedule, fleet: Fleet, tail: int, label: Ints, expiry: Ints, deadline: int) -> bool:
    """Whether some flying from here might pass an expiry by a deadline."""
    last_day = min(deadline, schedule.days + schedule.reserve_day)
    if last_day <= label[DAYS]:
        return False
    most = schedule.most_flying[fleet.fleet[tail], label[DAYS], label[STATION], last_day]
    return bool(
        label[MINUTES] + most[MINUTES] > expiry[MINUTES]
        or label[CYCLES] + most[CYCLES] > expiry[CYCLES]
        or last_day > expiry[DAYS]
    )


@step
def must_be_due(fleet: Fleet, tail: int, night: int) -> int:
    """The set of checks to which the early-days rule applies."""
    return 0 if fleet.early_days == NEVER else int(~(fleet.tasks[tail] | fleet.locked[tail, night]))


@step
def allowed_checks(
    schedule: Schedule, fleet: Fleet, limits: Restrictions, labels: Labels, tail: int, label: int
) -> int:
    facts = labels.facts[label]
    checks = open_checks(fleet, limits, tail, facts[DAYS], facts[STATION]) & ~(facts[RESET] & fleet.once[tail])
    to_justify = checks & must_be_due(fleet, tail, facts[DAYS])
    deadline = facts[DAYS] + 1 + fleet.early_days
    for check in range(fleet.check_count[tail]):
        if to_justify >> check & 1 and not may_pass(
            schedule, fleet, tail, facts, labels.expiry[label, check], deadline
        ):
            checks &= ~(1 << check)
    return int(checks)


@step
def start(fleet: Fleet, labels: Labels, tail: int, cost: float) -> None:
    label = labels.facts[0]
    for column in range(len(label)):
        label[column] = 0
    label[STATION], label[PARENT], label[LINE] = fleet.station[tail], NONE, NONE
    label[SINCE] = label[READY] = fleet.available[tail]
    labels.cost[0] = cost
    for check in range(fleet.check_count[tail]):
        for unit in range(3):
            labels.expiry[0, check, unit] = fleet.left[tail, check, unit]


@step
def do_work(fleet: Fleet, labels: Labels, tail: int, parent: int, work: int, child: int) -> None:
    """Make `child` the parent after a night's work: counters reset, departure held back, debts taken on."""
    before, after = labels.facts[parent], labels.facts[child]
    for column in range(len(before)):
        after[column] = before[column]
    after[PARENT], after[WORK] = parent, work
    for debt in range(before[DEBTS]):
        for column in range(4):
            labels.debts[child, debt, column] = labels.debts[parent, debt, column]
    reset, owing = 0, work & must_be_due(fleet, tail, before[DAYS])
    for check in range(fleet.check_count[tail]):
        if work >> check & 1:
            reset |= fleet.resets[tail, check]
            after[READY] = max(after[READY], before[SINCE] + fleet.ground[tail, check])
        if owing >> check & 1:
            for unit in range(3):
                labels.debts[child, after[DEBTS], unit] = labels.expiry[parent, check, unit]
            labels.debts[child, after[DEBTS], DEADLINE] = before[DAYS] + 1 + fleet.early_days
            after[DEBTS] += 1
    after[RESET] |= reset
    for check in range(fleet.check_count[tail]):
        for unit in range(3):
            renewed = before[unit] + fleet.interval[tail, check, unit]
            labels.expiry[child, check, unit] = renewed if reset >> check & 1 else labels.expiry[parent, check, unit]


@step
def room(fleet: Fleet, labels: Labels, tail: int, label: int, unit: int) -> int:
    """What the tail can still use before its tightest limit in a unit."""
    least = 2 * NEVER
    for check in range(fleet.check_count[tail]):
        least = min(least, labels.expiry[label, check, unit])
    return int(least - labels.facts[label, unit])


@step
def is_short(schedule: Schedule, fleet: Fleet, labels: Labels, tail: int, label: int) -> bool:
    """For a label after the last night's work."""
    return schedule.reserve_day and bool(
        room(fleet, labels, tail, label, MINUTES) < schedule.reserve[MINUTES]
        or room(fleet, labels, tail, label, CYCLES) < schedule.reserve[CYCLES]
        or room(fleet, labels, tail, label, DAYS) < 1
    )


@step
def spend_day(schedule: Schedule, fleet: Fleet, labels: Labels, tail: int, child: int, line: int) -> bool:
    """Fly a line, or stay idle (NONE). False if a check behind the label now turns out too early."""
    label = labels.facts[child]
    label[IS_SHORT] = label[DAYS] == schedule.days and is_short(schedule, fleet, labels, tail, child)
    label[DAYS] += 1
    label[LINE] = line
    flies = line != NONE
    if flies:
        label[MINUTES] += schedule.use[line, MINUTES]
        label[CYCLES] += schedule.use[line, CYCLES]
        label[STATION], label[SINCE] = schedule.destination[line], schedule.arrival[line]
        label[READY] = schedule.arrival[line] + schedule.min_turn
    elif label[DAYS] > schedule.days and schedule.reserve_day:
        label[MINUTES] += schedule.reserve[MINUTES]
        label[CYCLES] += schedule.reserve[CYCLES]
        flies = True
    debts, unpaid = labels.debts[child], 0
    for debt in range(label[DEBTS]):
        if flies and passes(label, debts[debt]):
            continue
        if not may_pass(schedule, fleet, tail, label, debts[debt], debts[debt, DEADLINE]):
            return False
        for column in range(4):
            debts[unpaid, column] = debts[debt, column]
        unpaid += 1
    label[DEBTS] = unpaid
    return True


@step
def dominates(schedule: Schedule, fleet: Fleet, labels: Labels, tail: int, one: int, other: int) -> bool:
    """Whether all that can follow `other` can follow `one`, at the same place and night, at no more cost."""
    ours, theirs = labels.facts[one], labels.facts[other]
    if (
        labels.cost[one] > labels.cost[other] + 1e-9
        or ours[DEBTS]
        or ours[SINCE] > theirs[SINCE]
        or ours[READY] > theirs[READY]
    ):
        return False
    if (ours[RESET] ^ theirs[RESET]) & fleet.once[tail]:
        return False
    most = schedule.most_flying[fleet.fleet[tail], ours[DAYS], ours[STATION], -1]
    for check in range(fleet.check_count[tail]):
        # Under the early-days rule a fresher counter can forbid a check, so only an equal one is as good.
        must_equal = fleet.early_days != NEVER and not fleet.tasks[tail] >> check & 1
        for unit in range(3):
            enough = schedule.days + schedule.reserve_day - ours[DAYS] if unit == DAYS else most[unit]
            our_room = min(enough, labels.expiry[one, check, unit] - ours[unit])
            their_room = min(enough, labels.expiry[other, check, unit] - theirs[unit])
            if our_room < their_room or (must_equal and our_room != their_room):
                return False
    return True

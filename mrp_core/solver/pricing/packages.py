"""The sets of checks that the search tries for one night."""

from __future__ import annotations

from mrp_core.solver.compiled import step
from mrp_core.solver.network import DAYS, Fleet, Schedule
from mrp_core.solver.pricing.labels import Labels, may_pass


@step
def package_count(fleet: Fleet, optional: int) -> int:
    checks = 0
    while optional:
        optional, checks = optional & (optional - 1), checks + 1
    return 1 << checks if fleet.same_day_checks else checks + 1


@step
def package(fleet: Fleet, optional: int, index: int) -> int:
    """Each subset of the optional checks has an index below their `package_count`."""
    picks, chosen = index if fleet.same_day_checks else (1 << index) >> 1, 0
    while picks and optional:
        lowest = optional & -optional
        chosen, optional, picks = chosen | lowest * (picks & 1), optional ^ lowest, picks >> 1
    return chosen


@step
def likely_package(
    schedule: Schedule, fleet: Fleet, labels: Labels, tail: int, label: int, optional: int, index: int
) -> int:
    """When there are too many to try: in turn, sets close to all that is due tomorrow, all that is due, and none."""
    facts, due = labels.facts[label], 0
    deadline = (facts[DAYS] + 1, schedule.days + 1, 0)[index % 3]
    for check in range(fleet.check_count[tail]):
        due |= may_pass(schedule, fleet, tail, facts, labels.expiry[label, check], deadline) << check
    return (due & optional) ^ package(fleet, optional, index // 3)

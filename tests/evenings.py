"""One small bad day that the tests of explanations, exports and commands share."""

from mrp_core.domain.audit import certify
from mrp_core.domain.case import Capacity, PlannedCheck, Tail, Task
from mrp_core.domain.errors import NoPlanError
from mrp_core.domain.plan import Decisions, PlacedCheck
from mrp_core.domain.rules import Rules
from mrp_core.methods import solve
from tests.builders import case, check, day, line, random_case, random_rules


def bad_day(first="N1", second="N2"):
    """The first tail has 10 hours left, and its published lines keep it away from the only hangar when they run out."""
    return case(
        [Tail(first, "OUT"), Tail(second, "OUT")],
        [
            line("X1", 1, "OUT", "OUT", tail=first),
            line("X2", 2, "OUT", "OUT", tail=first),
            line("Y1", 1, "OUT", "HUB", tail=second),
            line("Y2", 2, "HUB", "HUB", tail=second),
            line("Z2", 2, "FAR", "HUB"),
        ],
        [check("A", hours=40, days=30)],
        {(first, "A"): (30, 12, 4)},
        [Capacity("HUB", 20, slots=2)],
        [PlannedCheck(first, "A", day(1), "OUT")],
        [Task(second, "MEL 21-1", 3, 120, due=day(9), cycles_left=50)],
    )


def recovery(first="N1", second="N2"):
    """The best plan for `bad_day`: the tails exchange lines tonight."""
    decisions = Decisions(
        {"Y1": first, "Y2": first, "X1": second, "X2": second}, (PlacedCheck(first, "A", day(1), "HUB"),)
    )
    bounds = {"uncovered": 1, "short": 0, "checks": 1, "changes": 5}
    return certify(bad_day(first, second), decisions, Rules(), bounds)


def solved_random_cases(count, **size):
    """Seeded tiny cases, each with its best plan. Those whose locks admit none are passed over."""
    for seed in range(count):
        tiny = random_case(seed, **size)
        try:
            yield tiny, solve(tiny, random_rules(seed), threads=1)
        except NoPlanError:
            continue

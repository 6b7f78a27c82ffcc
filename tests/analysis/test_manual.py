from dataclasses import replace

import pytest

from mrp_core.analysis.manual import check_manual_change
from mrp_core.domain.case import PlannedCheck, Tail
from mrp_core.domain.edits import GiveLine, LockCheck
from mrp_core.domain.errors import InputError
from mrp_core.domain.rules import Rules
from tests.builders import at, case, check, day, line
from tests.evenings import bad_day, random_plans

N1 = Tail("N1", "HUB", "320")
GIVE = GiveLine("L", "N1")


@pytest.mark.parametrize(
    ("evening", "edit", "reason"),
    [
        (case([N1], [line("L", 1, fleet="737")]), GIVE, "the line is for fleet 737"),
        (case([N1], [line("L", 1, needs=frozenset({"ETOPS"}))]), GIVE, "it lacks ETOPS"),
        (case([replace(N1, available_from=at(1, 9))], [line("L", 1)]), GIVE, "not ready until Mon 1 Mar 09:00"),
        (case([N1], [line("K", 1, "HUB", "FAR"), line("L", 2, "OUT")]), GIVE, "bring it to OUT in time"),
        (case([N1], [line("K", 1, "HUB", "OUT", arrives=30.75), line("L", 2, "OUT")]), GIVE, "not ready until Tue"),
        (
            case(
                [N1],
                [line("L", 1, "HUB", "OUT")],
                [check(hours=40)],
                planned=[PlannedCheck("N1", "A", day(1), "HUB", True)],
            ),
            GIVE,
            "A locked at HUB on Mon 1 Mar night",
        ),
        (
            case([N1], [line("L", 1)], [check(hours=40)], {("N1", "A"): (33, 0, 0)}, stations=[]),
            GIVE,
            "41:00 hours, past the limit of 40:00, and no station can do A in time",
        ),
        (bad_day(), LockCheck("N1", "A", day(0), "HUB"), "it is at OUT tonight"),
    ],
)
def test_an_impossible_change_says_why(evening, edit, reason):
    with pytest.raises(InputError, match=reason):
        check_manual_change(evening, Rules(), edit)


def test_whatever_a_legal_plan_does_can_be_locked():
    locks = 0
    for evening, plan in random_plans(150):
        unlocked = replace(evening, lines=tuple(replace(each, locked=False) for each in evening.lines))
        changes = [*(GiveLine(*pair) for pair in plan.assignments.items()), *(LockCheck(*each) for each in plan.checks)]
        for edit in changes:
            check_manual_change(unlocked, plan.rules, edit)
        locks += len(changes)
    assert locks > 150

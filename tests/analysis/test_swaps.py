from mrp_core.analysis.swaps import check_changes, swaps
from mrp_core.domain.audit import audit
from mrp_core.domain.case import Tail
from mrp_core.domain.plan import Decisions
from tests.builders import case, line
from tests.evenings import bad_day, random_plans, recovery


def instructions(days, published="ABC"):
    """`days` has, for each day, the tails that fly the lines published for A, B and C."""
    lines = [line(f"{tail.lower()}{n}", n, tail=tail) for tail in published for n in range(1, len(days) + 1)]
    flown = {
        f"{owner.lower()}{n}": tail
        for n, tails in enumerate(days, start=1)
        for owner, tail in zip(published, tails, strict=True)
    }
    return [
        swap.text for swap in swaps(audit(case([Tail(name, "HUB") for name in "ABCS"], lines), Decisions(flown, ())))
    ]


def test_an_exchange_is_told_once_however_long_it_lasts():
    assert instructions(["ABC", "BAC", "BAC"]) == ["Mon night at HUB: A and B exchange lines (A flies b2, B flies a2)"]


def test_changing_back_is_a_second_exchange():
    assert [text.split(" (")[0] for text in instructions(["BAC", "ABC"])] == [
        "Sun night at HUB: A and B exchange lines",
        "Mon night at HUB: A and B exchange lines",
    ]


def test_a_cycle_of_three_is_one_instruction():
    assert instructions(["CAB"]) == ["Sun night at HUB: A, B and C exchange lines (A flies b1, B flies c1, C flies a1)"]


def test_a_spare_starts_a_chain():
    assert instructions(["SAC"]) == ["Sun night at HUB: S takes over A's lines from a1; A takes over B's lines from b1"]


def test_nights_are_dated_once_a_weekday_recurs():
    assert instructions(["ABC"] * 7 + ["BAC"])[0].startswith("Sun 7 Mar night at HUB")


def test_a_schedule_without_published_tails_has_no_swaps():
    assert swaps(audit(case([Tail("A", "HUB")], [line("L", 1)]), Decisions({"L": "A"}, ()))) == ()


def test_a_check_that_moves_is_one_change():
    [change] = check_changes(audit(bad_day(), recovery()))
    assert change.text == "Move A on N1 from Mon night at OUT to Mon night at HUB"


def test_following_the_instructions_gives_the_plan():
    moves_made = 0
    for evening, plan in random_plans(150, tails=4):
        tail_of = {each.name: each.tail for each in evening.lines}
        for swap in swaps(audit(evening, plan)):
            for move in swap.moves:
                first = evening.line_by_name[move.line]
                assert (tail_of[move.line], first.origin) == (move.from_tail, swap.station)
                later = [
                    each for each in evening.lines if first.tail and each.tail == first.tail and each.date > first.date
                ]
                tail_of |= {each.name: move.tail for each in (first, *later)}
                moves_made += 1
        assert {name: tail_of[name] for name in plan.assignments} == plan.assignments
    assert moves_made > 40

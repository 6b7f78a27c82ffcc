from mrp_core.analysis.due_list import due_list
from mrp_core.domain.case import Tail, Task
from tests.builders import case, check, day, line
from tests.evenings import bad_day


def test_an_item_has_what_is_left_its_due_night_and_its_planned_check():
    item = due_list(bad_day())[0]
    assert (item.tail, item.check, item.minutes_left, item.cycles_left, item.days_left) == ("N1", "A", 600, None, 26)
    assert (item.due_night, item.driver, item.status) == (day(1), "hours", "Due Mon 1 Mar night")
    assert item.planned.station == "OUT"


def test_the_most_urgent_come_first_whether_or_not_a_tail_has_published_lines():
    used = {"fresh": 0, "exact": 24, "tonight": 33, "overdue": 41, "spare": 36, "defect": 0}
    lines = [line(f"{tail}{n}", n, tail=tail) for tail in ("fresh", "exact", "tonight") for n in (1, 2)]
    evening = case(
        [Tail(name, "HUB") for name in used],
        lines,
        [check(hours=40)],
        {(name, "A"): (hours, 0, 0) for name, hours in used.items()},
        tasks=[Task("defect", "MEL", 1, 60, due=day(1))],
    )
    assert [(item.tail, item.status) for item in due_list(evening)][:5] == [
        ("overdue", "Overdue"),
        ("tonight", "Due tonight"),
        ("spare", "Due soon if flown"),
        ("defect", "Due Mon 1 Mar night"),
        ("exact", "Not due"),
    ]


def test_a_task_that_expired_before_tonight_is_overdue_and_one_due_today_is_not():
    tasks = [Task("N1", "old", 1, 60, due=day(-1)), Task("N1", "today", 1, 60, due=day(0))]
    items = due_list(case([Tail("N1", "HUB")], [line("L1", 1, tail="N1")], tasks=tasks))
    assert [(item.days_left, item.status) for item in items] == [(-1, "Overdue"), (0, "Due tonight")]

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from mrp_core.analysis.published import published_audit
from mrp_core.domain.audit import audit
from mrp_core.domain.case import Tail, Task
from mrp_core.domain.plan import Decisions, PlacedCheck
from mrp_core.generator import generate_case
from mrp_core.report.charts.gantt.figure import check_pick, gantt_chart, line_pick
from mrp_core.report.charts.gantt.rows import Row, gantt_rows
from mrp_core.report.charts.timeline import Timeline
from tests.builders import at, case, check, day, line

CASE = case(
    [Tail("N1", "HUB", "X"), Tail("N2", "HUB", "X"), Tail("N3", "OUT", "Y", at(2, 12)), Tail("N4", "FAR", "Y")],
    [
        line("L1", 1, tail="N1"),
        line("L2", 2, tail="N1"),
        line("L3", 1, "OUT", "OUT", tail="N3", fleet="Y"),
        line("L4", 1, "FAR", "FAR", tail="N4"),
        line("L5", 1, "OUT", "OUT", fleet="Y"),
    ],
    [check("A", hours=40)],
    {("N1", "A"): (30, 0, 0)},
    tasks=[Task("N1", "MEL 21", 2, 60, day(1))],
)
CHECKS = (PlacedCheck("N1", "A", day(1), "HUB"), PlacedCheck("N1", "MEL 21", day(1), "HUB"))
REPORT = audit(CASE, Decisions({"L1": "N1", "L2": "N2", "L4": "N4"}, CHECKS))


def drawn(report, published=None):
    return {trace.name: trace for trace in gantt_chart(report, gantt_rows(report), published).data}


def test_uncovered_lines_come_first_and_never_overlap():
    rows = gantt_rows(REPORT)
    assert [[line.name for line in row.uncovered] or row.tail for row in rows] == [
        ["L3"],
        ["L5"],
        "N1",
        "N2",
        "N3",
        "N4",
    ]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"fleets": ["X"]}, ["N1", "N2"]),
        ({"stations": ["FAR"]}, ["N4"]),
        ({"tails": ["N3"]}, ["", "N3"]),
        ({"changed_only": True}, ["", "", "N1", "N2", "N3"]),
    ],
)
def test_filters(filters, expected):
    assert [row.tail for row in gantt_rows(REPORT, **filters)] == expected


def test_bars_lie_at_their_real_times_and_say_what_they_are():
    traces = drawn(REPORT)
    changed = traces["⇄ Changed tail"]
    assert (datetime.fromisoformat(changed.base[0]), timedelta(milliseconds=changed.x[0])) == (
        at(2, 7),
        timedelta(hours=14),
    )
    assert changed.text[0].startswith("⇄ HUB")
    assert changed.customdata[0][0] == line_pick("L2")
    assert "A: 38:00 of 40:00 hours" in traces["Line"].hovertext[0]
    assert traces["One-off task"].customdata[0][0] == check_pick(CHECKS[1])
    assert traces["AOG or not yet in"].text == ("<b>AOG</b>",)
    assert traces[None].text == ("<b>✕A+T</b>",)  # the A check is not due, now that N2 flies L2


def test_the_published_plan_shows_where_it_breaks():
    broken = drawn(REPORT, published_audit(CASE))["✕ Breaks a rule"]
    assert {pick for (pick,) in broken.customdata} == {line_pick("L2"), line_pick("L3")}


def test_checks_lie_inside_their_stays_and_traces_stay_few():
    report = published_audit(generate_case(60, 7, bad_day=False))
    timeline = Timeline(report.case)
    assert report.checks
    for record in report.checks:
        start, end = timeline.window(record)
        assert (record.stay.since or start) <= start < end <= (record.stay.until or end)
    assert len(gantt_chart(report, gantt_rows(report)).data) < 10


def test_legs_are_drawn_only_for_a_few_tails():
    report = published_audit(generate_case(12, 3, bad_day=False))

    def bars(rows):
        return sum(len(trace.x) for trace in gantt_chart(report, rows).data if trace.name == "Line")

    ledger = next(ledger for ledger in report.ledgers.values() if ledger.rotation)
    assert bars(gantt_rows(report)) == len(report.case.lines)
    assert bars([Row(ledger.tail.name)]) == sum(1 + len(line.legs) for line in ledger.rotation)


def test_names_stay_text():
    name = "<i>%{x}$"
    marked = case([Tail(name, name)], [line(name, 1, name, name, tail=name)], [check(name, hours=40)])
    report = audit(marked, Decisions({name: name}, (PlacedCheck(name, name, day(0), name),)))
    figure = gantt_chart(report, gantt_rows(report))
    texts = [*figure.layout.yaxis.ticktext]
    for trace in figure.data:
        texts += [trace.name or "", *trace.text, *(trace.hovertext or ())]
    assert not any(active in text for text in texts for active in ("<i>", "%{", "$"))


def test_a_case_whose_lines_are_all_cancelled_is_drawn():
    report = published_audit(replace(CASE, lines=()))
    assert len(gantt_chart(report, gantt_rows(report)).layout.yaxis.ticktext) == 4

"""Draws the Gantt chart, with one trace for each look however many bars there are."""

from __future__ import annotations

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple

import plotly.graph_objects as go

from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Line, Tail
from mrp_core.domain.ledger import Ledger
from mrp_core.domain.wording import day_text, time_text
from mrp_core.report.charts.gantt.hover import check_facts, counter_facts, leg_fact, line_facts
from mrp_core.report.charts.gantt.rows import Row
from mrp_core.report.charts.theme import BLUE, GREY, GRID, INK, SKY, plain, styled
from mrp_core.report.charts.timeline import Timeline
from mrp_core.report.charts.work_types import type_of, work_types

MOST_TAILS_WITH_LEGS = 6
LETTERS_ACROSS = 150  # the chart's width on a laptop
SHORTEST_BAR = timedelta(minutes=40)  # so that a quick task can be seen and clicked


class Look(NamedTuple):
    name: str
    fill: str
    lettering: str = INK
    pattern: str = ""
    edge: str = "rgba(20,32,43,0.35)"
    rank: int = 5  # in the legend


class Bar(NamedTuple):
    start: datetime
    end: datetime
    middle: float  # in rows from the top
    thickness: float
    text: str
    hover: str
    pick: str = ""  # what a click selects


AS_PUBLISHED = Look("Line", "#CBD9E6", rank=0)
CHANGED = Look("⇄ Changed tail", BLUE, "#FFFFFF", rank=1)
BROKEN = Look("✕ Breaks a rule", "#A8281C", "#FFFFFF", rank=2)
UNCOVERED = Look("Uncovered", "#FBD5C8", pattern="/", edge="#C8401E", rank=3)
PUBLISHED = Look("Published (upper bar)", "#F7F9FB", rank=4)
AOG = Look("AOG or not yet in", "#59636E", "#FFFFFF", "x", rank=6)
# On a dark page too, what has changed must stand out and what has not must recede.
ON_DARK = {
    AS_PUBLISHED: AS_PUBLISHED._replace(fill="#3B4B5C", lettering="#E6ECF2"),
    CHANGED: CHANGED._replace(fill=SKY, lettering=INK),
    UNCOVERED: UNCOVERED._replace(fill="#5C2418", lettering="#FFE3D9", edge="#F08A6C"),
    PUBLISHED: PUBLISHED._replace(fill="#1F2A36", lettering="#B8C3CE", edge="#5A6877"),
}


def line_pick(name: str) -> str:
    return f"line {name!r}"


def check_pick(placed: tuple[object, ...]) -> str:
    return f"check {[str(part) for part in placed]!r}"


def gantt_chart(audit: Audit, rows: Sequence[Row], published: Audit | None = None, dark: bool = False) -> go.Figure:
    """With `published`, that plan is drawn above each tail's own. A bar's `customdata` is its `*_pick`."""
    with_legs = sum(bool(row.tail) for row in rows) <= MOST_TAILS_WITH_LEGS and len(rows) <= MOST_TAILS_WITH_LEGS + 2
    drawing = _Drawing(audit, with_legs)
    for index, row in enumerate(rows):
        for line in row.uncovered:
            hover = _hover(f"{line.name}: uncovered", line_facts(line))
            drawing.add_line(UNCOVERED, line, index, 0.42 if published else 0.72, "", hover, line_pick(line.name))
        if row.tail and published:
            drawing.add_tail(published, row.tail, index - 0.22, 0.4, is_reference=True)
            drawing.add_tail(audit, row.tail, index + 0.2, 0.42)
        elif row.tail:
            drawing.add_tail(audit, row.tail, index, 0.72)

    row_height = (46 if published else 27) + 27 * with_legs
    figure = styled(go.Figure(drawing.traces(dark)), 58 + row_height * max(len(rows), 2))
    timeline = drawing.timeline
    ends = [bar.end for bars in drawing.bars.values() for bar in bars]
    figure.update_layout(
        barmode="overlay",
        dragmode="zoom",
        hovermode="closest",
        barcornerradius=3,
        margin={"t": 54, "b": 2},
        showlegend=True,
        legend={"y": 1, "yref": "container", "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        xaxis={
            **timeline.axis(),
            "range": [timeline.start, max([timeline.end, *ends])],
            "side": "top",
            "ticklabelposition": "outside right",
            "ticks": "outside",
            "ticklen": 14,
            "tickcolor": GRID,
        },
        yaxis={
            "range": [max(len(rows), 2) - 0.5, -0.5],
            "tickvals": list(range(len(rows))),
            "ticktext": [_row_label(audit, row) for row in rows],
            "fixedrange": True,
            "showgrid": False,
            "zeroline": False,
        },
        shapes=[_band(index) for index in range(1, len(rows), 2)],
    )
    return figure


class _Drawing:
    def __init__(self, audit: Audit, with_legs: bool) -> None:
        self.timeline = Timeline(audit.case)
        self.bars: dict[Look, list[Bar]] = defaultdict(list)
        self._labels: list[tuple[datetime, float, str]] = []
        self._types = work_types(audit.case)
        self._with_legs = with_legs

    def add_tail(self, audit: Audit, tail: str, middle: float, thickness: float, is_reference: bool = False) -> None:
        ledger = audit.ledgers[tail]
        self._add_unavailability(ledger.tail, middle, thickness)
        breaches = [breach for breach in audit.breaches if breach.tail == tail]
        for line in ledger.rotation:
            faults = [breach.message for breach in breaches if breach.line == line.name]
            look, mark = AS_PUBLISHED, ""
            if faults:
                look, mark = BROKEN, "✕ "
            elif is_reference:
                look = PUBLISHED
            elif line.tail not in ("", tail):
                look, mark = CHANGED, "⇄ "
            hover = _hover(f"{line.name} on {tail}", [*line_facts(line), *faults])
            if counters := counter_facts(ledger, line):
                hover += "<br>" + _hover("After this line", counters)
            self.add_line(look, line, middle, thickness, mark, hover, line_pick(line.name))
        self._add_checks(audit, ledger, middle, thickness, is_reference)

    def add_line(
        self, look: Look, line: Line, middle: float, thickness: float, mark: str, hover: str, pick: str
    ) -> None:
        mark += "▣ " * line.locked
        # Plotly shrinks a text that does not fit, so a short bar gets a shorter one.
        room = (line.arrival - line.departure) / (self.timeline.end - self.timeline.start) * LETTERS_ACROSS
        texts = (f"{mark}{line.origin}\N{EN DASH}{line.destination}", f"{mark}{line.destination}")
        text = plain(next((text for text in texts if len(text) <= room), mark.strip()))
        if not self._with_legs:
            self.bars[look].append(Bar(line.departure, line.arrival, middle, thickness, text, hover, pick))
            return
        # The line keeps the upper half of the row, and its legs take the lower.
        half = thickness / 2
        self.bars[look].append(Bar(line.departure, line.arrival, middle - half / 2, half, text, hover, pick))
        for leg in line.legs:
            leg_hover = f"{_hover(leg_fact(leg), [])}<br>{hover}"
            self.bars[look].append(
                Bar(leg.departure, leg.arrival, middle + half / 2, half, plain(leg.destination), leg_hover, pick)
            )

    def _add_unavailability(self, tail: Tail, middle: float, thickness: float) -> None:
        ready, midnight = tail.available_from, self.timeline.night(0)
        if ready and ready > midnight:
            # A tail that is merely still flying home is ready by the morning.
            text = "<b>AOG</b>" if ready > midnight + timedelta(hours=6) else ""
            hover = _hover(f"{tail.name} at {tail.station}", [f"Not available until {time_text(ready)} UTC"])
            self.bars[AOG].append(
                Bar(self.timeline.start, min(ready, self.timeline.end), middle, thickness, text, hover)
            )

    def _add_checks(self, audit: Audit, ledger: Ledger, middle: float, thickness: float, is_reference: bool) -> None:
        """A night's checks run side by side, so they share the row's height and one label."""
        own = [record for record in audit.checks if record.placed.tail == ledger.tail.name]
        for night, group in groupby(own, key=lambda record: record.placed.night):
            records, windows = list(group), []
            for index, record in enumerate(records):
                placed, kind = record.placed, type_of(record, self._types)
                faults = [
                    breach.message
                    for breach in audit.breaches
                    if (breach.tail, breach.check, breach.when, breach.line) == (placed.tail, placed.check, night, "")
                ]
                start, end = self.timeline.window(record)
                windows.append((start, max(end, start + SHORTEST_BAR), faults))
                share = thickness / len(records)
                self.bars[Look(kind.label, kind.colour, pattern=kind.pattern)].append(
                    Bar(
                        *windows[-1][:2],
                        middle - thickness / 2 + share * (index + 0.5),
                        share,
                        "",
                        _hover(
                            f"{placed.check} on {placed.tail}, {day_text(night)}",
                            [*check_facts(ledger, record), *faults],
                        ),
                        "" if is_reference else check_pick(placed),
                    )
                )
            names = "+".join("T" if record.is_task else record.placed.check[:4] for record in records)
            start, end, _ = max(windows, key=lambda window: window[1] - window[0])
            mark = "✕" * any(faults for _, _, faults in windows)
            self._labels.append((start + (end - start) / 2, middle, f"<b>{mark}{plain(names)}</b>"))

    def traces(self, dark: bool) -> list[dict[str, Any]]:
        # AOG goes underneath: a check may be done while the aircraft waits.
        ordered = sorted(self.bars.items(), key=lambda item: (item[0] != AOG, item[0].rank, item[0].name))
        labels = {
            "type": "scatter",
            "mode": "text",
            "x": [moment for moment, _, _ in self._labels],
            "y": [middle for _, middle, _ in self._labels],
            "text": [text for _, _, text in self._labels],
            "textfont": {"color": INK, "size": 11, "shadow": "0 0 2px #FFFFFF, 0 0 2px #FFFFFF"},
            "hoverinfo": "skip",
            "showlegend": False,
        }
        return [*(_trace(ON_DARK.get(look, look) if dark else look, bars) for look, bars in ordered), labels]


def _trace(look: Look, bars: Sequence[Bar]) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": look.name,
        "legendrank": look.rank,
        "base": [bar.start.isoformat() for bar in bars],
        "x": [(bar.end - bar.start) // timedelta(milliseconds=1) for bar in bars],
        "y": [bar.middle for bar in bars],
        "width": [bar.thickness for bar in bars],
        "text": [bar.text for bar in bars],
        "hovertext": [bar.hover for bar in bars],
        "customdata": [[bar.pick] for bar in bars],
        "hoverinfo": "text",
        "hoverlabel": {"bgcolor": "#FFFFFF", "bordercolor": GREY, "font": {"color": INK}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": look.lettering, "size": 12},
        "marker": {
            "color": look.fill,
            "line": {"color": look.edge, "width": 1},
            "pattern": {
                "shape": look.pattern,
                "fillmode": "overlay",
                "fgcolor": look.lettering,
                "fgopacity": 0.2,
                "size": 7,
            },
        },
    }


def _band(row: int) -> dict[str, Any]:
    """Every other row is shaded, to lead the eye across."""
    place = {"xref": "paper", "x0": 0, "x1": 1, "y0": row - 0.5, "y1": row + 0.5}
    return {**place, "type": "rect", "layer": "below", "fillcolor": "rgba(135,147,161,0.09)", "line": {"width": 0}}


def _hover(title: str, facts: Iterable[str]) -> str:
    lines = (part for fact in facts for part in textwrap.wrap(fact, 70))
    return "<br>".join([f"<b>{plain(title)}</b>", *map(plain, lines)])


def _row_label(audit: Audit, row: Row) -> str:
    if not row.tail:
        return "<b>Uncovered</b>"
    tail = audit.case.tail_by_name[row.tail]
    return f"<b>{plain(tail.name)}</b> {plain(tail.fleet)} {plain(tail.station)} "

"""One tail's counters over time, each against its limit."""

from __future__ import annotations

from datetime import datetime

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mrp_core.domain.audit import Audit
from mrp_core.domain.case import Usage
from mrp_core.domain.ledger import UNITS
from mrp_core.domain.wording import amount_text, time_text
from mrp_core.report.charts.theme import RED, plain, styled
from mrp_core.report.charts.timeline import Timeline

_LINE = "#2F86C5"


def sawtooth_chart(audit: Audit, tail: str) -> go.Figure:
    """A row of panels for each check or task, and a panel for each of its limits."""
    programme, timeline = audit.case.programme(tail), Timeline(audit.case)
    units = [index for index in range(3) if any(work.limits[index] is not None for work in programme.values())]
    if not units:
        return styled(go.Figure(), 120)
    panels = [
        (row, column, work, index, work.limits[index])
        for row, work in enumerate(programme.values(), 1)
        for column, index in enumerate(units, 1)
    ]
    height = 50 + 150 * len(programme)
    figure = make_subplots(
        len(programme),
        len(units),
        vertical_spacing=62 / height,
        horizontal_spacing=0.05,
        subplot_titles=[
            "" if limit is None else plain(f"{work.name}: limit {amount_text(limit, UNITS[index])}")
            for _, _, work, index, limit in panels
        ],
    )
    for row, column, work, index, limit in panels:
        if limit is None:
            continue
        scale, points = 60 if UNITS[index] == "hours" else 1, counter_points(audit, tail, work.name, timeline)
        figure.add_scatter(
            x=[moment for moment, _ in points],
            y=[used[index] / scale for _, used in points],
            hovertext=[f"{time_text(moment)}<br>{amount_text(used[index], UNITS[index])}" for moment, used in points],
            hoverinfo="text",
            mode="lines",
            line={"color": _LINE, "width": 2},
            fill="tozeroy",
            fillcolor="rgba(47,134,197,0.15)",
            row=row,
            col=column,
        )
        figure.add_scatter(
            x=[timeline.start, timeline.end],
            y=[limit / scale] * 2,
            mode="lines",
            line={"color": RED, "dash": "dash", "width": 1.5},
            hoverinfo="skip",
            row=row,
            col=column,
        )
    figure.update_layout(showlegend=False)
    figure.update_annotations(font_size=13)
    figure.update_xaxes(timeline.axis(most_ticks=5), fixedrange=True)
    figure.update_yaxes(rangemode="tozero", fixedrange=True)
    return styled(figure, height)


def counter_points(audit: Audit, tail: str, name: str, timeline: Timeline) -> list[tuple[datetime, Usage]]:
    """The corners of one check's sawtooth. It ends at its reset if the counter is not followed further."""
    ledger, case = audit.ledgers[tail], audit.case
    lines = {case.day_of(line.date): line for line in ledger.rotation}
    resets = {
        case.day_of(record.placed.night): timeline.window(record)[1]
        for record in audit.checks
        if record.placed.tail == tail and name in ledger.programme[record.placed.check].resets
    }
    points = [(timeline.start, ledger.programme[name].used)]

    def reach(moment: datetime, used: Usage) -> None:
        points.append((max(moment, points[-1][0]), used))

    for day in range(case.days + 1):
        if line := lines.get(day):
            reach(line.departure, points[-1][1])
            reach(line.arrival, ledger.used(name, day))
        elif day:
            reach(timeline.night(day), ledger.used(name, day))
        if day in resets:
            reach(resets[day], points[-1][1])
            reach(resets[day], Usage())
            if ledger.is_followed_once(name):
                return points
    reach(timeline.end, points[-1][1])
    return points

"""Man-hours against capacity: a heat map of all stations, and bars by type of check."""

from __future__ import annotations

from collections import defaultdict
from datetime import date

import plotly.graph_objects as go

from mrp_core.analysis.station_load import NightLoad, station_load
from mrp_core.domain.audit import Audit
from mrp_core.domain.wording import count_text, day_text
from mrp_core.report.charts.theme import GREY, INK, new_figure, plain
from mrp_core.report.charts.work_types import WorkType, type_of, work_types

_SCALE_SIZE = {"thickness": 10, "len": 180, "lenmode": "pixels", "y": 1, "yanchor": "top", "outlinewidth": 0}
_OVERLOADED = 1.1  # on the heat map's scale, where 1 is full


def loaded_stations(audit: Audit) -> list[str]:
    """The stations with capacity or work, busiest first."""
    work: dict[str, float] = defaultdict(float)
    for load in station_load(audit):
        work[load.station] += load.man_hours
    return sorted(work, key=lambda station: -work[station])


def load_heat_map(audit: Audit, dark: bool = False) -> go.Figure:
    loads = {(load.station, load.night): load for load in station_load(audit)}
    stations, nights = loaded_stations(audit), sorted({night for _, night in loads})
    cells = [[_cell(loads[station, night]) for night in nights] for station in stations]
    shares, texts, hovers = ([[parts[index] for parts in row] for row in cells] for index in range(3))
    empty, full, over = ("#1B2734", "#1B75B8", "#B5361F") if dark else ("#F1F5F9", "#4FA6E0", "#F4977C")
    figure = new_figure(max(240, 60 + 36 * len(stations)))
    figure.add_heatmap(
        x=_labels(nights),
        y=[plain(station) for station in stations],
        z=shares,
        text=texts,
        texttemplate="%{text}" if len(nights) <= 16 else "",
        hovertext=hovers,
        hoverinfo="text",
        zmin=0,
        zmax=_OVERLOADED,
        xgap=3,
        ygap=3,
        colorscale=[(0, empty), (1 / _OVERLOADED, full), (1.02 / _OVERLOADED, over), (1, over)],
        textfont={"color": "#FFFFFF" if dark else INK, "size": 13},
        colorbar={**_SCALE_SIZE, "tickformat": ".0%", "tickvals": [0, 0.5, 1]},
    )
    figure.update_xaxes(type="category", side="top", showgrid=False, fixedrange=True)
    figure.update_yaxes(type="category", autorange="reversed", showgrid=False, fixedrange=True)
    return figure


def load_bars(audit: Audit, station: str | None = None) -> go.Figure:
    """One station, or all together."""
    capacity: dict[date, float] = defaultdict(float)
    for load in station_load(audit):
        if station in (None, load.station):
            capacity[load.night] += load.capacity_man_hours
    nights, types = sorted(capacity), work_types(audit.case)
    man_hours: dict[WorkType, dict[date, float]] = defaultdict(lambda: defaultdict(float))
    for record in audit.checks:
        if station in (None, record.placed.station):
            man_hours[type_of(record, types)][record.placed.night] += record.man_hours
    figure = new_figure(340)
    for kind, by_night in sorted(man_hours.items()):
        figure.add_bar(
            name=kind.label,
            x=_labels(nights),
            y=[by_night[night] for night in nights],
            marker={
                "color": kind.colour,
                "pattern": {"shape": kind.pattern, "fillmode": "overlay", "fgcolor": INK, "fgopacity": 0.35},
            },
            hovertemplate="%{y:g} man-hours",
        )
    figure.add_bar(
        name="Capacity",
        x=_labels(nights),
        y=[capacity[night] for night in nights],
        base=0,
        marker={"color": "rgba(0,0,0,0)", "line": {"color": GREY, "width": 2}},
        hovertemplate="%{y:g} man-hours",
    )
    figure.update_layout(barmode="stack", hovermode="x unified", showlegend=True, legend={"traceorder": "normal"})
    figure.update_xaxes(type="category", title="Night of", fixedrange=True)
    figure.update_yaxes(title="Man-hours", rangemode="tozero", fixedrange=True)
    return figure


def _cell(load: NightLoad) -> tuple[float | None, str, str]:
    """Its shade, its text and its hover."""
    title = f"<b>{plain(load.station)}, night of {day_text(load.night)}</b><br>"
    if not load.capacity_man_hours and not load.slots:
        return None, "closed", f"{title}No capacity"
    text = f"{load.man_hours:g} / {load.capacity_man_hours:g}"
    slots = "" if load.capacity_slots is None else f", {count_text(load.capacity_slots, 'slot')}"
    hover = f"{title}{text} man-hours<br>{load.slots} aircraft in work{slots}"
    if load.overloaded:
        return _OVERLOADED, f"<b>✕ {text}</b>", f"{hover}<br>Overloaded"
    return load.share, text, hover


def _labels(nights: list[date]) -> list[str]:
    return [day_text(night) for night in nights]

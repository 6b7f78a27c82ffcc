"""The look that all charts share. It suits light and dark pages alike, and colour is never the only cue."""

from __future__ import annotations

import html

import plotly.graph_objects as go

# Okabe and Ito's palette, which stays distinct without full colour vision.
BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
)
GREY = "#8793A1"
GRID = "rgba(135,147,161,0.25)"
INK = "#14202B"  # for text on a light fill
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW)
PATTERNS = ("", "/", ".", "x", "\\", "-", "+")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross", "star")
HEAT = ((0.0, "#E8F1F8"), (0.5, "#7DB7DE"), (1.0, "#0B4F7C"))


def plain(text: object) -> str:
    """A user's text for any label or hover, where Plotly would read tags, templates and TeX."""
    return html.escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def new_figure(height: int = 360) -> go.Figure:
    return styled(go.Figure(), height)


def styled(figure: go.Figure, height: int = 360) -> go.Figure:
    """Text and background colours are left to the page, so that they follow its theme."""
    figure.update_layout(
        height=height,
        margin={"l": 8, "r": 8, "t": 36, "b": 8},
        colorway=SERIES,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "title": {"text": ""}},
        hoverlabel={"align": "left"},
    )
    figure.update_xaxes(gridcolor=GRID, automargin=True)
    figure.update_yaxes(gridcolor=GRID, automargin=True)
    return figure

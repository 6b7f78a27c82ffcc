"""Puts a figure on the page."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

_CONFIG = {"displaylogo": False, "displayModeBar": False, "showTips": False}


def show_chart(figure: go.Figure, key: str, **options: Any) -> Any:
    """`options` go to `st.plotly_chart`. In the browser the chart is inside `.st-key-<key>`."""
    return st.plotly_chart(figure, key=key, **{"config": _CONFIG, **options})


def preload_charts() -> None:
    """Most of a first chart's wait is the browser loading Plotly, so have it done while the user reads another page."""
    with st.container(key="unseen_chart"):
        show_chart(go.Figure({"type": "bar", "x": [0], "y": [0]}), "preloaded_chart")


def is_dark() -> bool:
    """It can lag behind a change of theme, so a chart must stay legible if it is wrong."""
    return st.context.theme.type == "dark"

"""What is due, and what breaks if the published plan is flown."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from mrp_core.analysis.due_list import DueItem
from mrp_core.analysis.published import BREACH_HEADINGS, group_breaches
from mrp_core.domain.audit import Audit
from mrp_core.domain.wording import day_text, hours_text
from pages.components.layout import share_column, show_table
from pages.components.text import bullets

MOST_IN_WORDS = 40


def show_figures(due: Sequence[DueItem], published: Audit) -> None:
    kinds, tonight = Counter(breach.kind for breach in published.breaches), published.case.date_of(0)
    if_flown = "If the published plan is flown as it stands."
    figures = [
        ("Overdue", sum(item.overdue for item in due), "Checks and tasks already past a limit."),
        ("Due tonight", sum(item.due_night == tonight for item in due), "Needed before the next published line."),
        *((BREACH_HEADINGS[kind], kinds[kind], if_flown) for kind in ("limit", "connection", "capacity")),
        ("Lines without a tail", len(published.uncovered), "In the published plan."),
    ]
    with st.container(horizontal=True, key="figures"):
        for label, count, help in figures:
            st.metric(label, f":red[{count}]" if count else "0", help=help, border=True)


def show_due_list(due: Sequence[DueItem]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = st.text_input(
            "Find", placeholder="Find a tail, station or check", label_visibility="collapsed", width=280
        )
        st.caption("Most urgent first. The due night is on the tail's published lines.")
    rows = [
        {
            "Tail": item.tail,
            "At": item.station,
            "Check or task": item.check,
            "Status": item.status,
            "Hours left": None if item.minutes_left is None else hours_text(item.minutes_left),
            "Cycles left": item.cycles_left,
            "Days left": item.days_left,
            "Used": None if item.is_task else int(item.share_used * 100),
            "Planned": f"{day_text(item.planned.night)}, {item.planned.station}" if item.planned else None,
        }
        for item in due
        if wanted.strip().casefold() in f"{item.tail} {item.station} {item.check}".casefold()
    ]
    if not rows:
        st.info("Nothing is listed.")
        return
    config = {
        "Check or task": st.column_config.TextColumn(width=130),
        "Status": st.column_config.TextColumn(width=140),
        "Hours left": st.column_config.TextColumn(alignment="right"),
        "Planned": st.column_config.TextColumn(width=115),
        "Used": share_column("Used", "The share of the interval that is gone."),
    }
    show_table(rows, 12, column_config=config)


def show_breaks(published: Audit) -> None:
    if published.is_legal:
        st.success("Nothing breaks: the published plan is legal as it stands.", icon=":material/check_circle:")
    for index, (heading, breaches) in enumerate(group_breaches(published).items()):
        with st.expander(f"**{heading}** · {len(breaches)}", expanded=index == 0 or len(published.breaches) < 12):
            if len(breaches) <= MOST_IN_WORDS:
                st.markdown(bullets([breach.message for breach in breaches], MOST_IN_WORDS))
            else:
                show_table([{"Tail": breach.tail, "What breaks": breach.message} for breach in breaches], 10)

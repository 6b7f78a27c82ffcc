"""The reader's open questions, and every option that says how files are read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mrp_core.tables.options import DATE_ORDERS, DECIMALS, ENCODINGS, IGNORE, TIMES
from mrp_core.tables.problems import Question
from mrp_core.tables.schema import TABLES
from mrp_core.tables.sheet import Sheet
from pages.components.source import Source
from pages.components.text import plain
from pages.components.work import Work

MOST_QUESTIONS = 12
_SETTINGS = (
    ("times", "Times are", TIMES, "UTC, unless they say otherwise"),
    ("date_order", "Dates are written", DATE_ORDERS, "As the files show"),
    ("decimal", "Numbers have a", DECIMALS, "As the files show"),
    ("encoding", "Text that is not Unicode is", ENCODINGS, "As the files show"),
)


def ask_questions(work: Work, source: Source) -> None:
    """Nothing is chosen beforehand: a wrong guess could ground an aircraft."""

    def answer(question: Question, value: str | None) -> None:
        if value is not None and work.source:
            work.revise_source(replace(work.source, options=work.source.options.answer(question, value)))

    questions = source.reading.questions
    if not questions:
        return
    with st.container(border=True, key="questions"):
        st.markdown("**:material/help: The files do not say. Please choose:**")
        for question in questions[:MOST_QUESTIONS]:
            key = f"question_{question.option}_{question.subject}_{question.text}"
            _choice(question.text, dict(question.choices), None, partial(answer, question), key)
        if len(questions) > MOST_QUESTIONS:
            st.caption(f"{len(questions) - MOST_QUESTIONS} more will follow.")


def reading_options(work: Work, source: Source) -> None:
    options = source.options
    for column, (name, label, choices, unset) in zip(st.columns(len(_SETTINGS)), _SETTINGS, strict=True):
        with column:
            _choice(label, choices, getattr(options, name), partial(_set, work, name), f"read_{name}", unset)
    st.session_state["repair_gaps"] = options.repair_gaps
    st.checkbox(
        "Repair gaps: bridge or drop legs that do not connect or that overlap, and list each one",
        key="repair_gaps",
        on_change=lambda: _set(work, "repair_gaps", st.session_state["repair_gaps"]),
    )
    with (
        st.form("zone", border=False, clear_on_submit=True),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        airport = st.text_input("Airport", placeholder="XYZ", width=140).strip()
        zone = st.text_input("Its time zone", placeholder="Europe/Paris or +05:30", width=260).strip()
        if st.form_submit_button("Set the zone") and airport and zone:
            _set_entry(work, "zones", airport, zone)
            st.rerun()
    with st.container(horizontal=True):
        for name in ("zones", "tables", "columns"):
            for subject, value in getattr(options, name).items():
                st.button(
                    plain(f"{subject}: {value}"),
                    key=f"forget_{name}_{subject}",
                    icon=":material/close:",
                    help="Forget this choice",
                    on_click=_set_entry,
                    args=(work, name, subject, None),
                )


def column_mapping(work: Work, sheet: Sheet) -> None:
    """Which table a sheet is, and which column each of its headers."""
    tables = {name: name for name in TABLES} | {IGNORE: "(leave this file out)"}
    _choice(
        f"{sheet.file} holds", tables, sheet.table, partial(_set_entry, work, "tables", sheet.file), f"map_{sheet.file}"
    )
    columns = {name: name for name in TABLES[sheet.table].column_by_name} | {IGNORE: "(not read)"}
    with st.container(horizontal=True):
        for header in sheet.headers:
            on_choice = partial(_set_entry, work, "columns", f"{sheet.table}.{header}")
            with st.container(width=190):
                _choice(header, columns, sheet.columns.get(header, IGNORE), on_choice, f"map_{sheet.file}_{header}")


def _choice(
    label: str,
    choices: Mapping[str, str],
    value: str | None,
    on_choice: Callable[[str | None], None],
    key: str,
    unset: str = "Choose",
) -> None:
    st.session_state[key] = value if value in choices else None
    st.selectbox(
        plain(label or "(no header)"),
        list(choices),
        index=None,
        format_func=choices.__getitem__,
        placeholder=unset,
        key=key,
        on_change=lambda: on_choice(st.session_state[key]),
    )


def _set(work: Work, name: str, value: Any) -> None:
    assert work.source
    work.revise_source(replace(work.source, options=replace(work.source.options, **{name: value})))


def _set_entry(work: Work, name: str, subject: str, value: str | None) -> None:
    assert work.source
    others = {key: chosen for key, chosen in getattr(work.source.options, name).items() if key != subject}
    _set(work, name, others if value is None else {**others, subject: value})

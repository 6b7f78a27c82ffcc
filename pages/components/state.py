"""Finds the visitor's work. It lives on the server under a random cookie, so that it outlasts a reload."""

from __future__ import annotations

import os
import re
import secrets
import threading
import time

import streamlit as st

from mrp_core.domain.case import Case
from pages.components.navigation import DATA, pass_through_app
from pages.components.source import Source
from pages.components.work import Work

COOKIE = "mrp_work"
KEPT_SECONDS = 24 * 3600

_works: dict[str, tuple[float, Work]] = {}  # by cookie, with the time of the last visit
_works_lock = threading.Lock()


def current_work() -> Work:
    """Every page calls this, or `require_case`, first."""
    pass_through_app()
    token, now = _token(), time.monotonic()
    with _works_lock:
        for forgotten in [key for key, (visited, _) in _works.items() if now - visited > KEPT_SECONDS]:
            del _works[forgotten]
        if "work" not in st.session_state:
            st.session_state["work"] = _works[token][1] if token in _works else _new_work()
        work: Work = st.session_state["work"]
        _works[token] = now, work
    work.collect()
    return work


def require_case() -> tuple[Work, Case]:
    """The work and its case. Without a case, the page ends here with a way to get one."""
    work = current_work()
    if work.case is None:
        has_files = work.source is not None
        st.info("The files have errors." if has_files else "No case is open yet.", icon=":material/folder_open:")
        way_out = "Mend them on the Data page" if has_files else "Upload your files or open a sample"
        st.page_link(DATA, label=way_out, icon=":material/arrow_forward:")
        st.stop()
    return work, work.case


def remember_browser() -> None:
    """Set the cookie. Streamlit can only read cookies, so the page does it."""
    cookie = f"{COOKIE}={_token()}; path=/; max-age={KEPT_SECONDS}; SameSite=Strict"
    with st.container(key="unseen"):
        st.html(f'<script>document.cookie = "{cookie}";</script>', unsafe_allow_javascript=True)


def _new_work() -> Work:
    work = Work()
    if sample := os.environ.get("MRP_SAMPLE"):  # set by `mrp dashboard --sample`
        work.open_source(Source.of_sample(sample))
    return work


def _token() -> str:
    if "token" not in st.session_state:
        sent = str(st.context.cookies.get(COOKIE))
        st.session_state["token"] = sent if re.fullmatch("[0-9a-f]{48}", sent) else secrets.token_hex(24)
    return str(st.session_state["token"])

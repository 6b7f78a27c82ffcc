"""The pages and their order."""

from pathlib import Path

import streamlit as st

DATA, TONIGHT, RECOVERY, HAND_OVER = (f"pages/{name}.py" for name in ("data", "tonight", "recovery", "hand_over"))
_ROOT = Path(__file__).parents[2]
_EXPLORE = (
    ("what_if", "What if", "tune"),
    ("frontier", "Checks against changes", "balance"),
    ("sweep", "Sweep", "ssid_chart"),
    ("stress", "Stress test", "thunderstorm"),
    ("forecast", "Capacity forecast", "engineering"),
    ("methods", "Methods", "science"),
)


def register_pages() -> st.Page:
    """Draw the menu, and return the page that was asked for."""
    st.session_state["pages_registered"] = True
    evening = [
        st.Page(_ROOT / DATA, title="Data", icon=":material/folder_open:", url_path="start", default=True),
        st.Page(_ROOT / TONIGHT, title="Tonight", icon=":material/nights_stay:"),
        st.Page(_ROOT / RECOVERY, title="Recovery", icon=":material/view_timeline:"),
        st.Page(_ROOT / HAND_OVER, title="Hand-over", icon=":material/assignment_turned_in:"),
        # The default page is served at "/" only, and a link to "/data" should work too.
        st.Page(lambda: st.switch_page(DATA), title="Data", url_path="data", visibility="hidden"),
    ]
    explore = [
        st.Page(_ROOT / "pages" / f"{name}.py", title=title, icon=f":material/{icon}:")
        for name, title, icon in _EXPLORE
    ]
    return st.navigation({"": evening, "Explore": explore}, position="top")


def pass_through_app() -> None:
    """A fresh server runs a deep-linked script of pages/ without app.py, until a menu has been registered."""
    if "pages_registered" not in st.session_state:
        register_pages()
        st.rerun()

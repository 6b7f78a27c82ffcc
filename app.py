"""The dashboard: `mrp dashboard`, or `streamlit run app.py`."""

import streamlit as st

from pages.components.navigation import register_pages
from pages.components.shell import run_page

st.set_page_config(page_icon=":material/flight:", layout="wide")
run_page(register_pages())

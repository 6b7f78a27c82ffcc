"""Tonight: what is due, what breaks, and the day's disruptions."""

import streamlit as st

from mrp_core.analysis.due_list import due_list
from pages.components.charts import preload_charts
from pages.components.layout import page_header
from pages.components.navigation import RECOVERY
from pages.components.state import require_case
from pages.components.tonight.disruptions import show_disruptions, unfinished_entry
from pages.components.tonight.outlook import show_breaks, show_due_list, show_figures

work, case = require_case()
with page_header("Tonight", work):
    is_asked = st.button("Find a recovery plan", key="solve", type="primary", icon=":material/play_arrow:")
with st.container():
    if is_asked and (entry := unfinished_entry()):
        st.warning(
            f"**{entry}** has not been added. Press **Add**, or clear **What happened?** to plan without it.",
            icon=":material/warning:",
        )
    elif is_asked:
        work.solve()
        st.switch_page(RECOVERY)

due, published = due_list(case, work.rules), work.published(case, work.rules)
show_figures(due, published)
outlook, disruptions = st.columns([5, 2])
due_tab, breaks_tab = outlook.tabs(["Due list", "What breaks if the published plan is flown"])
with due_tab:
    show_due_list(due)
with breaks_tab:
    show_breaks(published)
with disruptions.container(border=True):
    st.subheader("Disruptions", anchor=False)
    show_disruptions(work)
preload_charts()

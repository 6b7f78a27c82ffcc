"""The rules, and the state of the solve."""

from __future__ import annotations

import streamlit as st

from mrp_core.analysis.headline import progress_text, proof_text
from mrp_core.domain.rules import RULE_SPECS, Rules
from pages.components.progress import show_progress
from pages.components.rule_widgets import rule_widget
from pages.components.text import plain
from pages.components.work import RECOVERY, Work

TIME_LIMITS = (5, 10, 20, 30, 60, 120, 300, 600)
_RESERVE = ("reserve_hours", "reserve_cycles")
_GROUPS = (("objective", "early_days", "same_day_checks", "model"), ("end_of_horizon_checks", *_RESERVE, "days"))


def rules_panel(work: Work) -> None:
    """Every rule with its line of help. One that no group names goes in the last column."""

    def keep(rules: Rules) -> None:
        work.rules = rules

    rest = [name for name in RULE_SPECS if not any(name in group for group in _GROUPS)]
    columns = st.container(width=680).columns(3, gap="medium")
    for column, names in zip(columns, (*_GROUPS, rest), strict=True):
        for name in names:
            with column.container(gap="xxsmall"):
                is_idle = name in _RESERVE and not work.rules.end_of_horizon_checks
                rule_widget(name, work.rules, keep, disabled=is_idle)
                spec = RULE_SPECS[name]
                st.caption(plain(spec.help + (f" Empty means {spec.none_word}." if spec.none_word else "")))
    with columns[-1]:
        st.session_state["time_limit"] = work.time_limit
        st.selectbox(
            "Time limit",
            sorted({*TIME_LIMITS, work.time_limit}),
            format_func=lambda seconds: f"{seconds} seconds",
            key="time_limit",
            on_change=lambda: setattr(work, "time_limit", st.session_state["time_limit"]),
        )
        st.caption("The solve ends sooner once its plan is proven best.")
        st.button("Reset the rules", on_click=keep, args=(Rules(),), disabled=work.rules == Rules())


def rules_label(rules: Rules) -> str:
    changed = sum(value != getattr(Rules(), name) for name, value in rules.to_dict().items())
    return f"Rules ({changed} changed)" if changed else "Rules"


def show_status(work: Work) -> None:
    """Progress while solving; afterwards, how good the plan is or why it is out of date."""
    job = work.jobs.get(RECOVERY)
    is_followed = show_progress(
        job,
        lambda plan: f"Best so far: {progress_text(plan)}",
        redraw_every=3 + len(work.case.tails if work.case else ()) / 100,  # drawing takes time from the solve
        stop_label="Stop and keep the best",
        key=RECOVERY,
    )
    work.collect()
    if job and job.state == "stopped" and job.latest is None:
        st.warning("The solve ended before it had found a plan. Solve again, with a longer time limit if need be.")
    if is_followed and not work.is_stale:
        return
    if work.is_stale:
        assert work.result
        what = "rules have" if work.result.case == work.case else "case has"
        next_step = "A new one is on its way." if is_followed else "Solve again before you act on it."
        st.warning(
            f"**This plan is stale:** the {what} changed since it was made. {next_step}", icon=":material/history:"
        )
    elif plan := work.plan:
        show, icon = (st.success, "verified") if plan.status == "optimal" else (st.info, "timer")
        with st.container(key="verdict"):
            show(f"**A legal plan.** {plain(proof_text(plan))}", icon=f":material/{icon}:")
    elif not (job and job.error):
        st.info("This is the published plan as it stands. Press **Solve** to recover it.", icon=":material/info:")

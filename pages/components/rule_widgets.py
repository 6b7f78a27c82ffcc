"""A control for each business rule, built from its `RuleSpec`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import streamlit as st

from mrp_core.domain.rules import LARGEST_SETTING, RULE_SPECS, Rules

_CHOICE_WORDS = {
    "checks,changes": "Fewest checks first",
    "changes,checks": "Fewest changes first",
    "checks": "Fewest checks only",
}


def rule_widget(
    name: str,
    rules: Rules,
    on_change: Callable[[Rules], None],
    *,
    key: str = "rule",
    steps: Iterable[float] | None = None,
    disabled: bool = False,
    tooltip: bool = True,
) -> None:
    """Show one of `rules`, and call `on_change` with the new rules before the page is run again.

    A number is a slider over `steps` if they are given (with "any" or the like at its end), else a box.
    """
    spec, value, key = RULE_SPECS[name], getattr(rules, name), f"{key}_{name}"

    def changed() -> None:
        chosen = st.session_state[key]
        if chosen == spec.none_word or chosen is None:
            chosen = None if spec.none_word else value
        else:
            chosen = spec.kind(chosen)
        on_change(replace(rules, **{name: chosen}))

    common: dict[str, Any] = {
        "key": key,
        "on_change": changed,
        "disabled": disabled,
        "help": spec.help if tooltip else None,
    }
    st.session_state[key] = value if value is None else spec.kind(value)
    if spec.kind is bool:
        st.toggle(spec.label, **common)
    elif spec.choices:
        st.selectbox(spec.label, spec.choices, format_func=lambda choice: _CHOICE_WORDS.get(choice, choice), **common)
    elif steps is not None:
        numbers = sorted({spec.kind(step) for step in (*steps, value) if step is not None})
        if value is None:
            st.session_state[key] = spec.none_word
        options = [*numbers, spec.none_word] if spec.none_word else numbers
        st.select_slider(spec.label, options, format_func=lambda option: str(option).removesuffix(".0"), **common)
    else:
        lowest, highest, step = (spec.kind(number) for number in (spec.minimum, LARGEST_SETTING, 1))
        st.number_input(spec.label, lowest, highest, None, step, placeholder=spec.none_word, **common)

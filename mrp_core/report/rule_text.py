"""A rule's setting in the word that a user would type for it."""

from mrp_core.domain.rules import RULE_SPECS, Rules


def rule_text(rules: Rules, name: str) -> str:
    value = getattr(rules, name)
    if value is None:
        return RULE_SPECS[name].none_word or ""
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:g}" if isinstance(value, float) else str(value)

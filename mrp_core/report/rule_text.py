"""A rule's setting in the word that a user would type for it."""

from mrp_core.domain.rules import RULE_SPECS, Rules


def rule_text(rules: Rules, name: str) -> str:
    return RULE_SPECS[name].word(getattr(rules, name))

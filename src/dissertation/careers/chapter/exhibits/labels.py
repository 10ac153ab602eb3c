"""Names as the exhibits print them."""

from __future__ import annotations

from dissertation import careers

CHOICES = {
    "blue": "Blue-collar",
    "white": "White-collar",
    "military": "Military",
    "school": "School",
    "home": "Home",
}
SHORT_CHOICES = [label.removesuffix("-collar") for label in CHOICES.values()]
TYPES = {f"type_{kind}": f"Type {kind}" for kind in (1, 2, 3, 4)}
GROUPS = {"general": "General"} | TYPES
RULES = {
    "as_if": "As-if",
    "bayes": "Subjective Bayes",
    "minimax_regret": "Minimax regret",
    "maximin": "Maximin",
}
EFFECT = "Effect on final schooling (years)"


def type_numbers(types: list[str], between: str = " and ") -> str:
    return between.join(name.removeprefix("type_") for name in types)


def in_order(ranking: careers.Ranking, rule: str) -> str:
    """The types from best to worst, such as "2, 4, 1 = 3"."""
    tiers = (list(tied.index) for _, tied in ranking.ranks.groupby(rule))
    return ", ".join(type_numbers(tier, " = ") for tier in tiers)

"""Names as the exhibits print them."""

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

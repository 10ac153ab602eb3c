"""Names as the exhibits print them."""

CHOICES = {
    "blue": "Blue-collar",
    "white": "White-collar",
    "military": "Military",
    "school": "School",
    "home": "Home",
}
OCCUPATIONS = ("blue", "white", "military")
TYPES = {f"type_{kind}": f"Type {kind}" for kind in (1, 2, 3, 4)}
GROUPS = {"general": "General"} | TYPES
RULES = {
    "as_if": "As-if",
    "bayes": "Subjective Bayes",
    "minimax_regret": "Minimax regret",
    "maximin": "Maximin",
}
KW1994_SUBSIDIES = {1: 500, 2: 1000, 3: 2000}
EFFECT = "Effect on final schooling (years)"

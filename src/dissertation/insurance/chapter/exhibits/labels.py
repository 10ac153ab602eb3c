"""What the exhibits call the reforms and the readings of the paper."""

from dissertation.insurance.chapter.analysis.readings import LOWEST_RATE_IN_2021

LETTERS = {"A": "A", "B": "B", "C": "C", "D": "D", "C_fixed": "C′"}
READINGS = {
    "Our reading": {"ours": "As in this chapter"},
    "Benefit base": {
        "spell_start": r"$(1-\kappa)^{1-m}h$",
        "discounted": r"$(1+\kappa)^{-m}h$, the paper's (1.5)",
    },
    "Benefit duration": {"five_quarters": "5 quarters", "eight_quarters": "8 quarters†"},
    "Rounded inputs": {
        "depreciation": "κ = 0.03, as in the tables",
        "learning_down": "λ − 0.005",
        "learning_up": "λ + 0.005",
        "learning_fitted": "λ scaled toward the printed pension†",
        "search": "γ − 0.005 and μ − 0.005",
        "separation": "δ + 0.0005",
        "unrounded": "The author's unrounded χ and δ of 2021",
    },
    "Splines and timing": {
        "cubic": "Ordinary cubic spline for ρ",
        "positive": f"ρ at least {LOWEST_RATE_IN_2021}",
        "flat_ends": "δ flat beyond its end knots",
        "longer": "181 working quarters",
    },
    "Unbalanced budgets": {
        "overtaxed": "Baseline at the printed tax",
        "inherited": "The same, and C′ keeps the surplus",
        "all_printed": "All at printed tax, pension, transfer",
    },
}
GROUPS = {key: group for group, members in READINGS.items() for key in members}

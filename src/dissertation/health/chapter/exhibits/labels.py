"""Names and number formats that several exhibits share."""

import pandas as pd

from dissertation.pipeline.exhibits.markup import format_number

VARIANTS = {"with_me": "With measurement error", "ignoring_me": "Ignoring it"}
METHODS = {
    "observed": "Reports taken as true",
    "two_step": "Two steps",
    "closed_form": "Closed form",
    "full": "Full information",
}
CASES = {
    "known": "First stage known",
    "corrected": "Corrected",
    "with_me": "As in the paper",
    "ignoring_me": "Ignoring errors",
}
HEALTH = ("Good health", "Bad health")
OUTCOMES = {
    "earnings": "Earnings",
    "hours": "Hours",
    "consumption": "Consumption",
    "assets": "Assets",
}
GROUPS = {"all": "Everyone", "initially_bad": "In bad health at 50"}
COUNTS = {
    "living": "Means over the living",
    "zeros": "The dead as zeros",
    "baseline_survival": "Survival as in the baseline",
}
PARAMETERS = {
    "beta": (r"Discount factor, $\beta$", ".3f"),
    "gamma": (r"Risk aversion, $\gamma$", ".2f"),
    "nu": (r"Weight of consumption, $\nu$", ".3f"),
    "phi_p": (r"Time cost of work, $\phi_P$", ",.0f"),
    "theta_b": (r"Weight of bequests, $\log\theta_B$", ".2f"),
    "phi_h": (r"Time cost of bad health, $\phi_H$", ",.0f"),
    "cmin_young": ("Floor before 64", ",.0f"),
    "cmin_old": ("Floor from 64", ",.0f"),
    "alpha_0": (r"Wage constant, $\alpha_0$", ".3f"),
    "alpha_1": (r"Wage slope, $\alpha_1$", ".4f"),
    "alpha_2": (r"Wage curvature, $\alpha_2$", ".4f"),
    "alpha_h": (r"Wage premium of health, $\alpha_H$", ".3f"),
}


def with_error(value: float, se: float, spec: str) -> str:
    if pd.isna(value):
        return "–"
    text = format_number(value, spec)
    return text if pd.isna(se) else f"{text} ({format_number(se, spec)})"


def with_errors(table: pd.DataFrame, spec: str) -> list[str]:
    return [with_error(v, se, spec) for v, se in zip(table["value"], table["se"], strict=True)]

"""Weekly benefits under a US state's formula, for workers with steady earnings."""

import numpy as np
import pandas as pd

from dissertation.insurance.model import Array

# The weeks of earnings that each wage concept sums up.
WEEKS = {"annual_wage": 52, "hqw": 13, "2hqw": 26, "2fqw": 26, "ND": 32.5, "direct_weekly": 1}


def weekly_benefits(rules: pd.DataFrame, earnings: Array) -> pd.DataFrame:
    """The `benefit` for these weekly earnings, and whether it is `at_floor` or `at_cap`.

    `rules` are one state's rows of wage_concept, rate, intercept, minimum, maximum and inc_thresh.
    The row with the highest threshold that its wage concept reaches applies.
    """
    formula, floor, cap = np.full((3, len(earnings)), np.nan)
    for rule in rules.sort_values("inc_thresh").to_dict("records"):
        if rule["wage_concept"] not in WEEKS:
            raise ValueError(f"The wage concept {rule['wage_concept']!r} is not in {list(WEEKS)}.")
        base = WEEKS[rule["wage_concept"]] * earnings
        applies = base >= rule["inc_thresh"]
        formula[applies] = rule["rate"] * base[applies] + rule["intercept"]
        floor[applies], cap[applies] = rule["minimum"], rule["maximum"]
    if np.isnan(formula).any():
        raise ValueError(f"No rule covers weekly earnings of {earnings[np.isnan(formula)][0]:g}.")
    benefit = np.clip(formula, floor, cap)
    return pd.DataFrame({"benefit": benefit, "at_floor": formula < floor, "at_cap": formula > cap})

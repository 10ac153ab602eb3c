"""Cheap summaries of the results, which exhibits, numbers and scores share."""

from typing import TypeVar

import numpy as np
import pandas as pd

from dissertation.health import Fit
from dissertation.health.chapter.analysis.second_stage import Run
from dissertation.health.chapter.data.published import Published

Cost = TypeVar("Cost", float, pd.Series)


def persistence_of(fit: Fit) -> pd.DataFrame:
    """By age, and from the best state to the worst."""
    return fit.parameters.loc["persistence"]


def estimates_of(run: Run) -> pd.DataFrame:
    """With the weight of bequests in logs, where its error is symmetric. A floor that does not
    bind could have any value, and has none."""
    table = run.fit.parameters.copy()
    value, se = table.loc["theta_b", ["value", "se"]]
    table.loc["theta_b", ["value", "se"]] = np.log(value), se / value
    is_idle = table.index.str.startswith("cmin") & ~table["identified"]
    return table[["value", "se"]].mask(is_idle, axis=0)


def published_estimates(published: Published, variant: str) -> pd.Series:
    values = published.values("structural", variant).copy()
    values["theta_b"] = np.log(values["theta_b"])
    return values


def gap(with_me: Cost, ignoring_me: Cost) -> Cost:
    """How much larger a cost is with measurement error, in percent."""
    return 100 * (with_me / ignoring_me - 1)


def calibrated_costs(sensitivity: pd.DataFrame, variant: str = "with_me") -> pd.Series:
    """At the paper's estimates and the stand-in's assumptions: with ME, the stand-in's truth."""
    return sensitivity.xs(("baseline", variant), level=["variation", "variant"])["value"]


def costs_by_variation(sensitivity: pd.DataFrame) -> pd.DataFrame:
    """Among the living. Columns are the variant, the group and the outcome."""
    costs = sensitivity.xs("living", level="dead")["value"]
    order = costs.index.unique("variation")
    return costs.unstack(["variant", "group", "outcome"]).loc[order].sort_index(axis=1)

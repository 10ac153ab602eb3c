"""The index of labor scarcity, after the German Federal Employment Agency, and its aggregation."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from dissertation.demography.checks import as_numbers, numeric_column, require, require_key
from dissertation.numerics.checks import require_columns, require_count

# Table 2.A.1 of Heiler (2026). Where thresholds descend, a low value means scarcity.
THRESHOLDS = {
    "exit_rate_from_unemployment": (5.0, 10.0, 14.1),
    "change_in_foreigner_share": (0.0, 2.0, 4.0),
    "searcher_vacancy_ratio": (4.4, 3.4, 2.4),
    "vacancy_duration_days": (40.0, 60.0, 80.0),
    "wage_growth_percent": (3.3, 6.8, 10.2),
}
_TIE = 1e-9  # a statistic that was computed as a difference may miss a tie by rounding


def scarcity_index(
    statistics: pd.DataFrame,
    *,
    thresholds: Mapping[str, Sequence[float]] | None = None,
    minimum_indicators: int = 3,
) -> pd.Series:
    """For each row, the mean number of thresholds that its statistics reach: from 0 to 3.

    A tie gets the higher score. A row with too few statistics gets NaN.

    Args:
        statistics: By default, at least three of the columns `exit_rate_from_unemployment`
            (percent), `change_in_foreigner_share` (points over three years),
            `searcher_vacancy_ratio`, `vacancy_duration_days` and `wage_growth_percent` (of the
            median, over three years).
        thresholds: Low, medium and high for each column, descending if a low value means
            scarcity. The default is Table 2.A.1 of Heiler (2026).
        minimum_indicators: How many statistics a row needs.

    Example:
        >>> import pandas as pd
        >>> from dissertation import demography
        >>> statistics = pd.DataFrame({
        ...     "searcher_vacancy_ratio": [5.0, 2.0],
        ...     "vacancy_duration_days": [30, 65],
        ...     "wage_growth_percent": [2.0, 4.0],
        ... })
        >>> demography.scarcity_index(statistics).tolist()
        [0.0, 2.0]
    """
    thresholds = THRESHOLDS if thresholds is None else thresholds
    require_count("minimum_indicators", minimum_indicators, 1)
    present = [name for name in thresholds if name in statistics]
    if len(present) < minimum_indicators:
        raise ValueError(
            f"statistics needs {minimum_indicators} of the columns {', '.join(thresholds)}. "
            f"It has: {', '.join(map(str, statistics.columns))}."
        )
    scores = pd.DataFrame(index=statistics.index)
    for name in present:
        limits = as_numbers(f"thresholds[{name!r}]", thresholds[name])
        if limits.shape != (3,) or np.diff(limits).prod() <= 0:
            raise ValueError(f"The thresholds of {name} must be three that ascend or descend.")
        values = numeric_column("statistics", statistics, name)
        reached = np.sign(limits[1] - limits[0]) * (values[:, None] - limits) >= -_TIE
        scores[name] = np.where(np.isnan(values), np.nan, reached.sum(axis=1))
    return scores.mean(axis=1).where(scores.count(axis=1) >= minimum_indicators).rename("scarcity")


def aggregate_scarcity(
    cells: pd.DataFrame, employment: pd.DataFrame, *, units: Sequence[str], by: Sequence[str]
) -> pd.DataFrame:
    """Average the index of `units` within each group and year, with fixed employment weights.

    A unit's weight is its share in the group's employment, averaged over the years of
    `employment`. Units without an index in some year are left out, and the other weights rescaled.

    Args:
        cells: The columns `units`, `year` and `scarcity`.
        employment: The columns `units`, `by`, `year` and `employment`.
        units: What the index is measured on, such as ["state", "occupation"].
        by: The groups, such as ["state", "domain"].

    Returns:
        The columns `by`, `year` and `scarcity`.

    Example:
        >>> import pandas as pd
        >>> from dissertation import demography
        >>> jobs = pd.DataFrame({"state": "Bremen", "job": ["nurse", "clerk"], "year": 2020})
        >>> cells, employment = jobs.assign(scarcity=[3, 1]), jobs.assign(employment=[100, 300])
        >>> demography.aggregate_scarcity(cells, employment, units=["job"], by=["state"])
            state  year  scarcity
        0  Bremen  2020       1.5
    """
    return weighted_means(cells, employment, list(units), list(by), ["scarcity"])


def weighted_means(
    cells: pd.DataFrame,
    employment: pd.DataFrame,
    units: list[str],
    by: list[str],
    columns: list[str],
) -> pd.DataFrame:
    """`aggregate_scarcity` for any columns."""
    key = list(dict.fromkeys([*by, *units]))
    require_columns("cells", cells, columns)
    require_key("cells", cells, [*units, "year"])
    require_columns("employment", employment, ["employment"])
    require_key("employment", employment, [*key, "year"])
    heads = numeric_column("employment", employment, "employment")
    require("employment", heads, heads >= 0, "be zero or more")

    shares = heads / employment.groupby([*by, "year"])["employment"].transform("sum")
    # Sums over years differ from means by a factor that is common to the group.
    weights = employment[key].assign(weight=shares).groupby(key, as_index=False)["weight"].sum()
    joined = cells[[*units, "year", *columns]].dropna().merge(weights, on=units)
    if joined.empty:
        raise ValueError(f"cells and employment have no {' and '.join(units)} in common.")
    joined[columns] = joined[columns].mul(joined["weight"], axis=0)
    sums = joined.groupby([*by, "year"])[[*columns, "weight"]].sum()
    return sums[columns].div(sums["weight"], axis=0).reset_index()


def lagged(panel: pd.DataFrame, column: str, units: list[str], years: int) -> pd.Series:
    """The unit's value `years` calendar years earlier, whatever rows lie between."""
    past = panel[[*units, "year", column]].assign(year=panel["year"] + years)
    matched = panel[[*units, "year"]].merge(past, how="left", validate="one_to_one")
    return matched[column].set_axis(panel.index)

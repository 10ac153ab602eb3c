"""Every regression of the chapter, as one table with a row for each coefficient."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.demography.chapter import panels
from dissertation.demography.chapter.inputs import CLASSIFICATIONS, DOMAINS
from dissertation.demography.chapter.panels import UNITS, Thresholds
from dissertation.demography.regression import design_of, indicators, regress
from dissertation.demography.scarcity import lagged
from dissertation.numerics.regression import p_value
from dissertation.numerics.resampling import rademacher_weights

OUTCOMES = ("machines", "structures", "wage")
RESPONSE_EFFECTS = ["domain", "state", "year"]


class Bootstrap(NamedTuple):
    draws: int
    seed: int


def all_regressions(
    tables: Mapping[str, pd.DataFrame],
    regions: pd.DataFrame,
    thresholds: Thresholds,
    bootstrap: Bootstrap,
) -> pd.DataFrame:
    fits = [
        *aging_regressions(tables, regions, thresholds, bootstrap),
        *response_regressions(tables, thresholds, bootstrap),
    ]
    return pd.concat(fits, ignore_index=True)


def aging_regressions(
    tables: Mapping[str, pd.DataFrame],
    regions: pd.DataFrame,
    thresholds: Thresholds,
    bootstrap: Bootstrap,
) -> Iterator[pd.DataFrame]:
    """Equation (2.2). Clusters are areas, or occupations where the nation is the only area."""
    cells = tables["siab_cells"]

    def fit(panel: pd.DataFrame, indicator: str = "share_5") -> pd.DataFrame:
        cluster = "area" if panel["area"].nunique() > 1 else "occupation"
        return _fit(panel, "scarcity", [indicator], UNITS, cluster, bootstrap)

    for name in CLASSIFICATIONS:
        main = fit(panels.unit_panel(cells, "region", name, thresholds))
        yield main.assign(table="retirement", model=name)
        if name == "kldb2010":
            yield main.assign(table="retirement_sources", model="siab")
        by_occupation = fit(panels.unit_panel(cells, "nation", name, thresholds))
        yield by_occupation.assign(table="retirement_units", model=name)
    agency = panels.agency_panel(tables["agency_cells"], cells, regions, thresholds)
    yield fit(agency).assign(table="retirement_sources", model="agency")
    for geography in ("region", "state"):
        panel = panels.unit_panel(cells, geography, "total", thresholds)
        for indicator in ("median_age", "share_5", "share_10"):
            by_area = fit(panel, indicator)
            yield by_area.assign(table="retirement_indicators", model=geography)
            if (geography, indicator) == ("state", "share_5"):
                yield by_area.assign(table="retirement_units", model=geography)


def response_regressions(
    tables: Mapping[str, pd.DataFrame], thresholds: Thresholds, bootstrap: Bootstrap
) -> Iterator[pd.DataFrame]:
    """Equation (2.4) with current, predicted and lagged scarcity."""
    accounts = tables["state_accounts"]
    accounts = accounts.assign(**{name: np.log(accounts[name]) for name in OUTCOMES})
    by_occupation = panels.state_panels(tables["siab_cells"], thresholds)
    current = panels.by_state(by_occupation, tables["siab_employment"], ["scarcity"])
    variants = {
        "responses": current,
        "responses_predicted": predicted_scarcity(by_occupation, tables["siab_employment"]),
        "responses_lagged": current.assign(
            scarcity=lagged(current, "scarcity", ["state", "domain"], 1)
        ),
    }
    for table, scarcity in variants.items():
        panel = accounts.merge(scarcity, on=RESPONSE_EFFECTS).dropna()
        panel = panel.assign(**{d: panel["scarcity"] * (panel["domain"] == d) for d in DOMAINS})
        for outcome in OUTCOMES:
            fit = _fit(panel, outcome, list(DOMAINS), RESPONSE_EFFECTS, "state", bootstrap)
            if table == "responses_predicted":
                fit = fit.assign(**two_stage_errors(panel, outcome, bootstrap))
            yield fit.assign(table=table, model=outcome)


def predicted_scarcity(
    by_occupation: Mapping[str, pd.DataFrame], employment: pd.DataFrame
) -> pd.DataFrame:
    """Equations (2.A.1) and (2.A.2): the fit of (2.2) with the national term added back.

    The prediction is linear in the index. The column `shift_<state>` is what that state's
    residuals add to it, so that a bootstrap draw is `scarcity` plus the shifts with their signs.
    """
    states = np.unique(np.concatenate([panel["area"] for panel in by_occupation.values()]))
    columns = ["scarcity", *(f"shift_{state}" for state in states)]
    predictions = {}
    for name, panel in by_occupation.items():
        panel = panel.dropna(subset=["scarcity", "share_5"])
        design, index = design_of(panel, ["share_5"], UNITS), panel["scarcity"].to_numpy()
        by_state = design.residuals(index)[:, None] * (panel[["area"]].to_numpy() == states)
        outcomes = np.column_stack([index, by_state])
        national = panel[["national_share_5"]].to_numpy() * (design.influence @ outcomes)
        fitted = outcomes - design.residuals(outcomes) + national
        predictions[name] = panel.assign(**dict(zip(columns, fitted.T, strict=True)))
    return panels.by_state(predictions, employment, columns)


def two_stage_draws(panel: pd.DataFrame, outcome: str, signs: np.ndarray) -> np.ndarray:
    """Coefficients [draw, domain] when each state's residuals of both stages get its sign."""
    design, y = design_of(panel, list(DOMAINS), RESPONSE_EFFECTS), panel[outcome].to_numpy()
    residuals = design.residuals(y)
    shifts = [f"shift_{state}" for state in np.unique(panel["state"])]
    # A draw of the outcome, or of a regressor, is one of these matrices times (1, signs).
    outcomes = np.column_stack([y - residuals, indicators(panel["state"]) * residuals[:, None]])
    scarcity = panel[["scarcity", *shifts]].to_numpy()
    regressors = np.stack(
        [design.within(scarcity * (panel[["domain"]] == domain).to_numpy()) for domain in DOMAINS]
    )
    weights = np.vstack([np.ones(signs.shape[1]), signs])
    gram = np.einsum("kna,lnb,ad,bd->dkl", regressors, regressors, weights, weights, optimize=True)
    moments = np.einsum("kna,nb,ad,bd->dk", regressors, outcomes, weights, weights, optimize=True)
    return np.linalg.solve(gram, moments[..., None])[..., 0]


def two_stage_errors(
    panel: pd.DataFrame, outcome: str, bootstrap: Bootstrap
) -> dict[str, np.ndarray]:
    """The spread of the draws, and a t test with it: percentiles overreject with few states."""
    states = panel["state"].nunique()
    design = design_of(panel, list(DOMAINS), RESPONSE_EFFECTS)
    estimates = design.influence @ panel[outcome].to_numpy()
    draws = two_stage_draws(panel, outcome, rademacher_weights(states, *bootstrap))
    errors = np.sqrt(design.cluster_factor(states)) * draws.std(axis=0, ddof=1)
    return {"se_bootstrap": errors, "p_bootstrap": p_value(estimates / errors, states - 1)}


def _fit(
    panel: pd.DataFrame,
    outcome: str,
    regressors: list[str],
    effects: list[str],
    cluster: str,
    bootstrap: Bootstrap,
) -> pd.DataFrame:
    draws, seed = bootstrap
    fit = regress(
        panel, outcome, regressors, effects=effects, cluster=cluster, n_draws=draws, seed=seed
    )
    estimates = fit.parameters.rename(columns={"value": "coefficient"})
    return estimates.reset_index().assign(
        observations=fit.n_observations,
        clusters=fit.n_clusters,
        r_squared=fit.r_squared,
        adjusted_r_squared=fit.adjusted_r_squared,
    )

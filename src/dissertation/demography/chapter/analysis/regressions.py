"""Every regression of the chapter, as tables with a row for each coefficient."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis import panels
from dissertation.demography.chapter.analysis.panels import UNITS
from dissertation.demography.chapter.config import CLASSIFICATIONS, DOMAINS
from dissertation.demography.chapter.data.published import Thresholds
from dissertation.demography.regression import design_of, indicators, regress
from dissertation.demography.scarcity import lagged
from dissertation.numerics.regression import p_value
from dissertation.numerics.resampling import rademacher_weights
from dissertation.pipeline.declare import step

OUTCOMES = ("machines", "structures", "wage")
RESPONSE_EFFECTS = ["domain", "state", "year"]
SEED = 0


@step(config.AGING_FITS)
def aging_regressions(
    cells: Annotated[pd.DataFrame, config.PANELS["siab_cells"]],
    thresholds: Annotated[Thresholds, config.THRESHOLDS],
    n_draws: int = config.N_DRAWS,
) -> pd.DataFrame:
    fits = []
    for name in CLASSIFICATIONS:
        main = _on_aging(panels.unit_panel(cells, "region", name, thresholds), n_draws)
        fits.append(main.assign(table="retirement", model=name))
        if name == "kldb2010":
            fits.append(main.assign(table="retirement_sources", model="siab"))
        by_occupation = _on_aging(panels.unit_panel(cells, "nation", name, thresholds), n_draws)
        fits.append(by_occupation.assign(table="retirement_units", model=name))
    for geography in ("region", "state"):
        panel = panels.unit_panel(cells, geography, "total", thresholds)
        for indicator in ("median_age", "share_5", "share_10"):
            by_area = _on_aging(panel, n_draws, indicator)
            fits.append(by_area.assign(table="retirement_indicators", model=geography))
            if (geography, indicator) == ("state", "share_5"):
                fits.append(by_area.assign(table="retirement_units", model=geography))
    return pd.concat(fits, ignore_index=True)


@step(config.AGENCY_FITS)
def agency_regression(
    agency: Annotated[pd.DataFrame, config.PANELS["agency_cells"]],
    cells: Annotated[pd.DataFrame, config.PANELS["siab_cells"]],
    region_table: Annotated[Path, config.REGION_TABLE],
    thresholds: Annotated[Thresholds, config.THRESHOLDS],
    n_draws: int = config.N_DRAWS,
) -> pd.DataFrame:
    panel = panels.agency_panel(agency, cells, pd.read_csv(region_table), thresholds)
    return _on_aging(panel, n_draws).assign(table="retirement_sources", model="agency")


@step(config.RESPONSE_FITS)
def response_regressions(
    accounts: Annotated[pd.DataFrame, config.PANELS["state_accounts"]],
    cells: Annotated[pd.DataFrame, config.PANELS["siab_cells"]],
    employment: Annotated[pd.DataFrame, config.PANELS["siab_employment"]],
    thresholds: Annotated[Thresholds, config.THRESHOLDS],
    n_draws: int = config.N_DRAWS,
) -> pd.DataFrame:
    """Equation (2.4) with current, predicted and lagged scarcity."""
    accounts = accounts.assign(**{name: np.log(accounts[name]) for name in OUTCOMES})
    by_occupation = panels.state_panels(cells, thresholds)
    current = panels.by_state(by_occupation, employment, ["scarcity"])
    variants = {
        "responses": current,
        "responses_predicted": predicted_scarcity(by_occupation, employment),
        "responses_lagged": current.assign(
            scarcity=lagged(current, "scarcity", ["state", "domain"], 1)
        ),
    }
    fits = []
    for table, scarcity in variants.items():
        panel = accounts.merge(scarcity, on=RESPONSE_EFFECTS).dropna()
        panel = panel.assign(**{d: panel["scarcity"] * (panel["domain"] == d) for d in DOMAINS})
        for outcome in OUTCOMES:
            fit = _fit(panel, outcome, list(DOMAINS), RESPONSE_EFFECTS, "state", n_draws)
            if table == "responses_predicted":
                fit = fit.assign(**two_stage_errors(panel, outcome, n_draws))
            fits.append(fit.assign(table=table, model=outcome))
    return pd.concat(fits, ignore_index=True)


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
        design = design_of(panel, ["share_5"], UNITS)
        index = panel["scarcity"].to_numpy()
        by_state = design.residuals(index)[:, None] * (panel[["area"]].to_numpy() == states)
        outcomes = np.column_stack([index, by_state])
        national = panel[["national_share_5"]].to_numpy() * (design.influence @ outcomes)
        fitted = outcomes - design.residuals(outcomes) + national
        predictions[name] = panel.assign(**dict(zip(columns, fitted.T, strict=True)))
    return panels.by_state(predictions, employment, columns)


def two_stage_draws(panel: pd.DataFrame, outcome: str, signs: np.ndarray) -> np.ndarray:
    """Coefficients [draw, domain] when each state's residuals of both stages get its sign."""
    design = design_of(panel, list(DOMAINS), RESPONSE_EFFECTS)
    y = panel[outcome].to_numpy()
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


def two_stage_errors(panel: pd.DataFrame, outcome: str, n_draws: int) -> dict[str, np.ndarray]:
    """The spread of the draws, and a t test with it: percentiles overreject with few states."""
    states = panel["state"].nunique()
    design = design_of(panel, list(DOMAINS), RESPONSE_EFFECTS)
    estimates = design.influence @ panel[outcome].to_numpy()
    draws = two_stage_draws(panel, outcome, rademacher_weights(states, n_draws, SEED))
    errors = np.sqrt(design.cluster_factor(states)) * draws.std(axis=0, ddof=1)
    return {"se_bootstrap": errors, "p_bootstrap": p_value(estimates / errors, states - 1)}


def _on_aging(panel: pd.DataFrame, n_draws: int, indicator: str = "share_5") -> pd.DataFrame:
    """Equation (2.2). Clusters are areas, or occupations where the nation is the only area."""
    cluster = "area" if panel["area"].nunique() > 1 else "occupation"
    return _fit(panel, "scarcity", [indicator], UNITS, cluster, n_draws)


def _fit(
    panel: pd.DataFrame,
    outcome: str,
    regressors: list[str],
    effects: list[str],
    cluster: str,
    n_draws: int,
) -> pd.DataFrame:
    fit = regress(
        panel, outcome, regressors, effects=effects, cluster=cluster, n_draws=n_draws, seed=SEED
    )
    estimates = fit.parameters.rename(columns={"value": "coefficient"})
    return estimates.reset_index().assign(
        draws=n_draws,
        observations=fit.n_observations,
        clusters=fit.n_clusters,
        r_squared=fit.r_squared,
        adjusted_r_squared=fit.adjusted_r_squared,
    )

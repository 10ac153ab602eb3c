"""What the first stage would give if the paper's formulas were taken as printed."""

from typing import Annotated

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from dissertation.health.chapter import config
from dissertation.health.chapter.analysis.first_stage import FirstStage
from dissertation.health.chapter.analysis.samples import COHORT_LIMITS, Samples
from dissertation.health.chapter.data.elsa import Tables
from dissertation.health.first_stage.margins import Laplace
from dissertation.health.first_stage.wages import (
    Moment,
    WageFit,
    covariance_terms,
    list_moments,
    moments_from,
)
from dissertation.pipeline.declare import step


@step(config.MISPRINTS)
def take_as_printed(
    tables: Tables, stage: Annotated[FirstStage, config.FIRST_STAGES["with_me"]]
) -> dict[str, float]:
    unhealthy = stage.persons.query("bad == 1 and assets > 0")
    logs = np.log(unhealthy["assets"].to_numpy())
    margin = Laplace.fit(logs, np.ones_like(logs))
    rho = stage.initial.query("bad == 1")["rho"].iloc[0]
    return {
        "wage_rho": stage.wages.process.rho,
        "wage_rho_printed": wage_rho(stage.wages, as_printed=True),
        "laplace_share": margin.p,
        "laplace_share_printed": printed_laplace_step(logs, margin.mode),
        "copula_rho": rho,
        "copula_rho_printed": printed_copula_root(rho),
        "cohort_shift": cohort_shift(Samples(**tables).living("with_me"), stage.model.periods),
    }


def wage_rho(fit: WageFit, as_printed: bool) -> float:
    """The persistence that fits the same moments, to three decimals."""
    from dissertation.health.life.moments import LAST_WAGE_PERIOD

    by_label = {moment.label: moment for moment in list_moments(LAST_WAGE_PERIOD)}
    moments = [by_label[label] for label in fit.moments.index]

    def distance(rho: float) -> float:
        terms = moments_from(covariance_terms(rho, LAST_WAGE_PERIOD), moments)
        for row, moment in zip(terms, moments, strict=True) if as_printed else ():
            t = moment.other
            if t >= 2 and moment == Moment(t + 1, t, t):  # equation 22
                row[0] = rho ** (t - 1) * (rho - 1)
            if moment == Moment(3, 2, 3):  # equation 24
                row[1] -= 1
        return float(nnls(terms, fit.moments["data"].to_numpy())[1])

    return float(min(np.linspace(0, 1, 1001), key=distance))


def printed_laplace_step(x: np.ndarray, mode: float) -> float:
    """The update of p in Appendix D.3.1, which should leave the maximum where it is."""
    a = np.minimum(x - mode, 0).mean()
    shift = x.mean() - mode
    return float((a + np.sqrt(a**2 - shift)) / shift) if a**2 >= shift != 0 else np.nan


def printed_copula_root(rho: float) -> float:
    """The cubic's real root nearest to zero, for standard normal scores with this correlation."""
    roots = np.roots([1, -2, rho - 1, -2])
    return float(min(roots[np.isreal(roots)].real, key=abs))


def cohort_shift(rows: pd.DataFrame, periods: np.ndarray) -> float:
    """The largest change of a target moment, in standard errors, if cohorts close on the right."""
    from dissertation.health.life.moments import panel_moments

    cohort = pd.cut(rows["birth_year"], COHORT_LIMITS, labels=False, include_lowest=True)
    ours = panel_moments(rows, periods)
    other = panel_moments(rows.assign(cohort=cohort), periods)
    errors = pd.Series(np.sqrt(np.diag(ours.covariance)), ours.values.index)
    return float(((other.values - ours.values).abs() / errors.where(errors > 0)).max())

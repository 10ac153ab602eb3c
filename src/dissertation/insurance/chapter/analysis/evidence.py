"""The paper's estimators. Most results have a row for each `type` and group of `age`."""

from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.config import ENTRY_AGE, QUARTERS, TYPES
from dissertation.insurance.chapter.data.published import Published
from dissertation.insurance.model import Array
from dissertation.insurance.regression import (
    average_predictions,
    earnings_by_tenure,
    linear_predictions,
)
from dissertation.insurance.state_rules import weekly_benefits
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

EMPLOYED, UNEMPLOYED = 1, 2
FLOWS = {  # origin, destination, months
    "loss_3": (EMPLOYED, UNEMPLOYED, 3),
    "loss_1": (EMPLOYED, UNEMPLOYED, 1),
    "finding_1": (UNEMPLOYED, EMPLOYED, 1),
}
CELLS = ["type", "age"]


class Benefits(NamedTuple):
    profiles: pd.DataFrame
    states: pd.DataFrame  # the claimants' mean `earnings` and `benefit`, and the `simulated` one


@step(config.LABOR_FORCE)
def labor_force_profiles(panel: Annotated[pd.DataFrame, config.PANEL]) -> pd.DataFrame:
    """Probits for unemployment and for flows, equation (1.A.1)."""
    panel = panel.assign(time=12 * panel["year"] + panel["month"])
    status = panel.set_index(["person", "time"])["status"]
    men = _in_cells(panel)
    active = men[men["status"] <= UNEMPLOYED]
    samples = {"unemployed": active.assign(value=active["status"] == UNEMPLOYED)}
    for name, (origin, destination, months) in FLOWS.items():
        at_risk = men[men["status"] == origin]
        then = pd.MultiIndex.from_arrays([at_risk["person"], at_risk["time"] + months])
        later = status.reindex(then).to_numpy()
        samples[name] = at_risk.assign(value=later == destination)[~np.isnan(later)]
        if samples[name].empty:
            raise BuildError(f"cps_panel links nobody of status {origin} over {months} month(s).")
    controls = ["married", "race", "state", "month", "year"]
    profiles = {
        name: average_predictions(
            sample, "value", cells=CELLS, controls=controls, probit=True, weight="weight"
        )
        for name, sample in samples.items()
    }
    return _with_periods(pd.concat(profiles, names=["measure"]).reset_index())


@step(config.WAGES)
def wage_profiles(
    workers: Annotated[pd.DataFrame, config.WORKERS],
    published: Annotated[Published, config.PUBLISHED],
) -> pd.DataFrame:
    return relative_wages(workers, published.economy.shares)


def relative_wages(workers: pd.DataFrame, shares: Array) -> pd.DataFrame:
    """Wages by age and type, with a mean of one at age 20, as in Appendix 1.C.1."""
    workers = workers[workers["full_time"]]  # the model has no choice of hours
    young = workers["age"].clip(upper=21)
    men = workers.assign(
        type=_type_of(workers["schooling"]),
        age=young.where(workers["age"] < 25, workers["age"] // 5 * 5),
    )
    controls = ["race", "region"]
    common = average_predictions(men, "log_earnings", cells=["age"], controls=["type", *controls])
    adults = average_predictions(
        men[men["age"] >= 25], "log_earnings", cells=CELLS, controls=controls
    )
    logs = adults.unstack("type")[TYPES]
    for age in (20, 21):  # few have finished college, so all types get the common growth
        logs.loc[age] = logs.loc[25] + common[age] - common[25]
    wages = np.exp(logs.sort_index()) / (np.exp(logs.loc[20]) @ shares)
    table = wages.unstack().rename("value").reset_index()
    return _with_periods(table, years=table["age"].map({20: 1, 21: 4}).fillna(5).astype(int))


@step(config.TENURE)
def tenure_profiles(
    samples: Annotated[dict[str, pd.DataFrame], config.TENURE_SAMPLES],
) -> pd.DataFrame:
    """Equation (1.A.2), relative to a new hire of the medium type."""
    profiles = {}
    for name, sample in samples.items():
        men = sample.assign(education=_type_of(sample["schooling"]), square=sample["age"] ** 2)
        earnings = earnings_by_tenure(men.drop(columns="schooling"), range(16))
        relative = earnings.rename_axis(columns="type") / earnings.loc[0, "medium"]
        profiles[f"{name} (n = {len(men):,})"] = relative.unstack().rename("value")
    return pd.concat(profiles, names=["sample"]).reset_index()


def _households_or_summary(bases: dict[str, Basis]) -> Basis:
    return bases["summary"] if bases["households"] == Basis.STAND_IN else bases["households"]


@step(config.WEALTH, rests_on=_households_or_summary)
def wealth_profiles(
    households: Annotated[pd.DataFrame, config.HOUSEHOLDS],
    basis: Annotated[Basis, config.HOUSEHOLDS],
    summary: Annotated[pd.DataFrame | None, config.WEALTH_SUMMARY],
) -> pd.DataFrame:
    """From real households, else from the published summary, else from the stand-in."""
    return summary if basis == Basis.STAND_IN and summary is not None else wealth_ratios(households)


def wealth_ratios(households: pd.DataFrame) -> pd.DataFrame:
    """Median assets over median yearly income."""

    def ratio(cell: pd.DataFrame) -> float:
        weights = cell["weight"].to_numpy()
        money = cell[["assets", "income"]].to_numpy()
        assets, income = np.quantile(money, 0.5, axis=0, weights=weights, method="inverted_cdf")
        return assets / income

    return _in_cells(households).groupby(CELLS).apply(ratio).rename("value").reset_index()


@step(config.BENEFITS)
def benefit_profiles(
    workers: Annotated[pd.DataFrame, config.WORKERS],
    state_rules: Annotated[tuple[pd.DataFrame, pd.DataFrame], config.STATE_RULES],
) -> Benefits:
    """Every state's rule applied to every worker: profiles as in (1.A.3), and means by state.

    In each state, earnings are scaled to the mean of its claimants. The profiles use earnings
    imputed from a wage regression, as the paper does; the means by state use actual earnings.
    """
    rules, claimants = state_rules
    degree = np.digitize(workers["schooling"], [12, 13, 16])
    traits = workers[["race", "region"]].assign(degree=degree).astype(str)
    regressors = pd.get_dummies(traits).assign(age=workers["age"], square=workers["age"] ** 2)
    imputed = np.exp(linear_predictions(workers["log_earnings"], regressors, regressors)[0])
    actual = np.exp(workers["log_earnings"].to_numpy())
    states = claimants.loc[sorted(rules["state"].unique())].assign(simulated=np.nan)
    total: pd.DataFrame | float = 0.0
    for state, rule in rules.groupby("state"):
        level = states.loc[state, "earnings"]
        earnings = imputed * level / imputed.mean()
        total = total + weekly_benefits(rule, earnings).astype(float).assign(earnings=earnings)
        paid = weekly_benefits(rule, actual * level / actual.mean())["benefit"]
        states.loc[state, "simulated"] = paid.mean()
    means = pd.DataFrame(total / len(states))
    men = means.assign(type=_type_of(workers["schooling"]), age=workers["age"] // 5 * 5)
    men = men.join(workers[["race", "region"]])
    profiles = men.groupby(CELLS)[["at_floor", "at_cap"]].mean()
    for name in ("earnings", "benefit"):
        profiles[name] = average_predictions(men, name, cells=CELLS, controls=["race", "region"])
    profiles["rate"] = profiles["benefit"] / profiles["earnings"]
    return Benefits(profiles.reset_index(), states)


def _type_of(schooling: pd.Series) -> np.ndarray:
    return np.array(TYPES)[np.digitize(schooling, [12, 16])]


def _in_cells(people: pd.DataFrame) -> pd.DataFrame:
    people = people[people["age"].between(20, 64)]
    return people.assign(type=np.array(TYPES)[people["education"] - 1], age=people["age"] // 5 * 5)


def _with_periods(table: pd.DataFrame, years: pd.Series | int = 5) -> pd.DataFrame:
    first = QUARTERS * (table["age"] - ENTRY_AGE)
    return table.assign(first=first, last=first + QUARTERS * years - 1)

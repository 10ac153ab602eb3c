"""The subsidy's effects at single points of the parameters."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Annotated

import numpy as np
import pandas as pd
from scipy.special import ndtri

from dissertation import careers
from dissertation.careers import Model, Policy
from dissertation.careers.chapter import config
from dissertation.careers.chapter.config import LEVEL, SUBSIDY, Sizes
from dissertation.careers.ellipsoid import ellipsoid_of, squared_radius
from dissertation.pipeline.declare import step

DELTA = "discount.delta"
N_SIMULATED = 10_000  # for the fit, as in the paper
SHORT_HORIZON = 35


@step((config.EFFECTS, config.SIMULATED, config.TYPE_ERRORS))
def evaluate_subsidy(
    model: Annotated[Model, config.MODEL], sizes: Sizes = config.SIZES
) -> tuple[careers.Effects, pd.DataFrame, dict[str, float]]:
    """The subsidy's effects, people without it at the sample's ages, and errors of types' lives."""
    from dissertation.careers.prediction import N_FIT_PERIODS

    n_persons = min(N_SIMULATED, sizes.n_persons)
    people = careers.simulate(model, n_persons=n_persons, n_points=sizes.n_points)
    young = people.loc[people["period"] < N_FIT_PERIODS, ["person", "age", "choice", "wage"]]
    errors = {name: sd / sizes.n_persons**0.5 for name, sd in _spread_of_lives(people).items()}
    return careers.policy_effects(model, SUBSIDY, **asdict(sizes)), young, errors


def _spread_of_lives(people: pd.DataFrame) -> dict[str, float]:
    """The standard deviations over persons behind the `headlines` on types."""
    years = pd.crosstab([people["type"], people["person"]], people["choice"].astype(str))
    years = years.reindex(columns=list(config.CHOICES), fill_value=0)
    final = years["school"] + people.groupby(["type", "person"])["h"].min()
    return {
        "type_1_white_years": years.loc[1, "white"].std(),
        "type_3_civilian_years": years.loc[3, ["white", "blue"]].sum(axis=1).std(),
        "type_3_final_schooling": final.loc[3].std(),
    }


@step(config.KW1994_EFFECTS)
def solve_kw1994(
    models: Annotated[dict[int, Model], config.KW1994_MODELS], sizes: Sizes = config.SIZES
) -> dict[int, careers.Effects]:
    return {
        n: careers.policy_effects(models[n], Policy(tuition_subsidy=dollars), **asdict(sizes))
        for n, dollars in config.KW1994_SUBSIDIES.items()
    }


@step((config.DELTA_TRACE, config.DELTA_ENDS))
def vary_discount_factor(
    model: Annotated[Model, config.MODEL],
    covariance: Annotated[pd.DataFrame, config.COVARIANCE],
    sizes: Sizes = config.DELTA_SIZES,
    n_values: int = config.N_DELTAS,
) -> tuple[pd.DataFrame, dict[float, careers.Effects]]:
    """Effects over the discount factor's own confidence interval, with all else at the estimate."""
    reach = ndtri((1 + LEVEL) / 2) * covariance.loc[DELTA, DELTA] ** 0.5
    deltas = model.parameters[DELTA] + reach * np.linspace(-1, 1, n_values)
    trace = _with_shortcuts(model, [{DELTA: delta} for delta in deltas], sizes.n_persons)
    models = {delta: model.with_parameters({DELTA: delta}) for delta in deltas[[0, -1]]}
    ends = {d: careers.policy_effects(m, SUBSIDY, **asdict(sizes)) for d, m in models.items()}
    return pd.DataFrame(trace, pd.Index(deltas, name="delta")), ends


@step(config.DELTA_REACH)
def conditional_reach(
    model: Annotated[Model, config.MODEL], covariance: Annotated[pd.DataFrame, config.COVARIANCE]
) -> float:
    """How far the discount factor alone can move before it leaves the joint confidence set."""
    ellipsoid = ellipsoid_of(model, covariance)
    z = np.linalg.solve(ellipsoid.factor, np.equal(ellipsoid.names, DELTA).astype(float))
    return float(np.sqrt(squared_radius(ellipsoid.rank, LEVEL) / (z @ z)))


@step(config.VARIANTS)
def vary_specification(
    model: Annotated[Model, config.MODEL],
    kw1997: Annotated[Model, config.KW1997_MODEL],
    n_persons: int = config.SIZES.n_persons,
) -> pd.DataFrame:
    """Effects under other readings of the paper, all with the bootstrap's shortcuts."""
    value = model.parameters
    both_costs = {
        f"nonpec.{job}.k_own_eq_0": value[f"nonpec.{job}.k_own_eq_0"]
        + value[f"nonpec.{job}.switch_back"]
        for job in ("blue", "white")
    }
    variants = {
        "ours": model,
        "both_costs": model.with_parameters(both_costs),
        "minor_sign": model.with_parameters({"wage.blue.minor": -value["wage.blue.minor"]}),
        "kw1997": kw1997,
        "short_horizon": replace(model, n_periods=SHORT_HORIZON),
    }
    rows = [_with_shortcuts(variant, [{}], n_persons)[0] for variant in variants.values()]
    return pd.DataFrame(rows, list(variants))


def _with_shortcuts(
    model: Model, changes: list[dict[str, float]], n_persons: int
) -> list[dict[str, float]]:
    """The effects by group after each change of parameters, computed as in the bootstrap."""
    from dissertation.careers.draws import N_POINTS, named_effects
    from dissertation.careers.prediction import Predictor

    predict = Predictor(model, SUBSIDY, n_persons=n_persons, n_points=N_POINTS, seed=0)
    return [named_effects(predict(change)) for change in changes]


def by_group(effects: careers.Effects, column: str) -> pd.DataFrame:
    """The `baseline`, `effect` or `se` of each outcome, with a row for each group."""
    return effects.outcomes.pivot(index="group", columns="outcome", values=column)


def headlines(effects: careers.Effects) -> dict[str, float]:
    """The paper's figures on degrees, in points, and on the lives of types, in years."""
    baseline = by_group(effects, "baseline")
    points = 100 * by_group(effects, "effect").loc["general"]
    return {
        "subsidy_effect_college": points["college"],
        "subsidy_effect_high_school": points["high_school"],
        "type_1_white_years": baseline.at["type_1", "years_white"],
        "type_3_civilian_years": baseline.loc["type_3", ["years_white", "years_blue"]].sum(),
        "type_3_final_schooling": baseline.at["type_3", "schooling"],
    }

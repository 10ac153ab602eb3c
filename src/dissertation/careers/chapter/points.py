"""What the chapter computes at single points of the parameters."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from dissertation.careers.chapter.inputs import LEVEL
from dissertation.careers.chapter.parameters import SUBSIDY
from dissertation.careers.draws import N_POINTS, named_effects
from dissertation.careers.effects import Effects, policy_effects
from dissertation.careers.ellipsoid import ellipsoid_of, squared_radius
from dissertation.careers.model import Model
from dissertation.careers.policy import Policy
from dissertation.careers.prediction import N_FIT_PERIODS, Predictor
from dissertation.careers.simulation import simulate
from dissertation.numerics.plain import from_plain, to_plain
from dissertation.pipeline.files import read_json

DELTA = "discount.delta"
N_SIMULATED = 10_000  # for the fit, as in the paper
SHORT_HORIZON = 35


def subsidy_effects(model: Model, sizes: dict[str, Any], policy: Policy = SUBSIDY) -> Any:
    return to_plain(policy_effects(model, policy, **sizes))


def read_effects(path: Path) -> Effects:
    return from_plain(Effects, read_json(path))


def young_people(model: Model, sizes: dict[str, int]) -> pd.DataFrame:
    """Simulated people at the ages of the sample."""
    n_persons = min(N_SIMULATED, sizes["n_persons"])
    people = simulate(model, n_persons=n_persons, n_points=sizes["n_points"])
    return people.loc[people["period"] < N_FIT_PERIODS, ["person", "age", "choice", "wage"]]


def trace_delta(
    model: Model, covariance: pd.DataFrame, n_values: int, n_persons: int
) -> pd.DataFrame:
    """Effects over the discount factor's own confidence interval, with all else at the estimate."""
    reach = ndtri((1 + LEVEL) / 2) * covariance.loc[DELTA, DELTA] ** 0.5
    deltas = model.parameters[DELTA] + reach * np.linspace(-1, 1, n_values)
    predict = Predictor(model, SUBSIDY, n_persons=n_persons, n_points=N_POINTS, seed=0)
    rows = [named_effects(predict({DELTA: delta})) for delta in deltas]
    return pd.DataFrame(rows, pd.Index(deltas, name="delta"))


def conditional_reach(model: Model, covariance: pd.DataFrame) -> float:
    """How far the discount factor alone can move before it leaves the joint confidence set."""
    ellipsoid = ellipsoid_of(model, covariance)
    z = np.linalg.solve(ellipsoid.factor, np.equal(ellipsoid.names, DELTA).astype(float))
    return float(np.sqrt(squared_radius(ellipsoid.rank, LEVEL) / (z @ z)))


def variant_effects(model: Model, original: Model, n_persons: int) -> pd.DataFrame:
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
        "kw1997": original,
        "short_horizon": replace(model, n_periods=SHORT_HORIZON),
    }
    sizes: dict[str, Any] = {"n_persons": n_persons, "n_points": N_POINTS, "seed": 0}
    rows = [named_effects(Predictor(m, SUBSIDY, **sizes)({})) for m in variants.values()]
    return pd.DataFrame(rows, list(variants))

"""Panels drawn from a model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from dissertation.aging.model import Model
from dissertation.aging.parameters import Layout, lower_triangle
from dissertation.aging.runtime import jax_session
from dissertation.aging.transitions import expected_next, split


@dataclass(frozen=True)
class Simulation:
    """A simulated cohort. Both tables have the columns `id` and `period`.

    Attributes:
        data: The measures, with a last row for each death.
        factors: The true factors of the living.
        share_clipped: The share of those rows, from 0 to 1, in which `clip` held a factor back.
    """

    data: pd.DataFrame
    factors: pd.DataFrame
    share_clipped: float


def simulate(
    model: Model, parameters: pd.DataFrame, n_persons: int, *, seed: int, clip: float | None = None
) -> Simulation:
    """Draw one cohort from a model.

    Death is a draw with the chance of the probit, or of the linear model cut to [0, 1].

    Args:
        model: The factors, their measures and their transitions.
        parameters: A filled `parameter_table`, or the `parameters` of a fit.
        n_persons: The size of the cohort in the first period.
        seed: Of all shocks, errors and deaths.
        clip: Keeps each factor within ±clip, in its own units, since quadratics explode in the
            tails. None sets no limit.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> cohort = aging.simulate(model, parameters, 10_000, seed=0)
        >>> cohort.factors.groupby("period")["skill"].mean().round(1).loc[[0, 2]].tolist()
        [0.5, 0.9]
    """
    if n_persons < 1:
        raise ValueError(f"Cannot simulate {n_persons} persons.")
    layout = Layout(model)
    rng = np.random.default_rng(seed)
    values = layout.vector(parameters)
    n = len(layout.factors)
    mean, entries = np.split(values[layout.initial], [n])
    state = mean[:, None] + lower_triangle(entries, n) @ rng.standard_normal((n, n_persons))
    ids = np.arange(n_persons)
    data = []
    factors = []
    clipped = 0
    for t, period in enumerate(layout.periods):
        if t:
            state = move(layout, values, t - 1, state, rng.standard_normal(state.shape))
        held = clip_factors(state, clip, period)
        intercept, loading, sd = values[layout.system[t]][..., None]
        noise = rng.standard_normal((len(layout.measures), len(ids)))
        measures = intercept + loading * held[layout.factor_of] + sd * noise
        measures[layout.system[t, 0] < 0] = np.nan
        alive = rng.random(len(ids)) < survival_chance(layout, values, t, held)
        if model.survival:
            measures[:, ~alive] = np.nan
            measures[-1] = alive
        data.append(_frame(ids, period, layout.measures, measures))
        clipped += (held != state).any(0)[alive].sum()
        ids = ids[alive]
        state = held[:, alive]
        factors.append(_frame(ids, period, layout.factors, state))
    panel, truth = (
        pd.concat(frames).sort_values("id", kind="stable", ignore_index=True)
        for frames in (data, factors)
    )
    return Simulation(panel, truth, float(clipped / len(truth)))


def move(
    layout: Layout, values: np.ndarray, t: int, state: np.ndarray, shocks: np.ndarray | None = None
) -> np.ndarray:
    """The factors after step t. `shocks` are standard normal."""
    coefficients = values[layout.steps[t]]
    with jax_session(), np.errstate(all="ignore"):  # a user's transition is written in jax
        expected = expected_next(layout.laws, coefficients, state)
    if shocks is None:
        return expected
    return expected + split(layout.laws, coefficients)[1][:, None] * shocks


def clip_factors(state: np.ndarray, clip: float | None, period: int) -> np.ndarray:
    if clip is not None and not clip > 0:
        raise ValueError(f"clip must be positive, not {clip}.")
    held = state if clip is None else state.clip(-clip, clip)
    if not np.isfinite(held).all():
        raise FloatingPointError(f"The factors explode by period {period}. Bound them with `clip`.")
    return held


def survival_chance(layout: Layout, values: np.ndarray, t: int, state: np.ndarray) -> np.ndarray:
    if not layout.model.survival or t == 0:
        return np.ones(state.shape[1:])
    intercept, loading = values[layout.system[t, :2, -1]]
    index = intercept + loading * state[layout.factor_of[-1]]
    return ndtr(index) if layout.probit else index.clip(0, 1)


def _frame(ids: np.ndarray, period: int, names: list[str], rows: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"id": ids, "period": period, **dict(zip(names, rows, strict=True))})

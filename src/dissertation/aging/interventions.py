"""What the transitions imply: curves, and the effects of moving a factor once.

A `population` is a table with a column for the period and one for each factor, such as the factors
of a simulation or of `estimate_factors`. It defines quantiles and ranks. With the `covariance` of a
fit, results get pointwise bands from normal draws of the parameters; the population is held fixed.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.aging.model import Model, stages_of
from dissertation.aging.origins import STEP, has_free_origin, shifted
from dissertation.aging.parameters import Layout
from dissertation.aging.simulation import clip_factors, move, survival_chance
from dissertation.numerics.checks import require_count, require_level
from dissertation.numerics.shapley import shapley_values


@dataclass(frozen=True, kw_only=True)
class Bands:
    """Asks for pointwise confidence bands, from normal draws of the parameters.

    Attributes:
        covariance: That of a `Fit`.
        seed: Of the draws.
        n_draws: The number of draws of the parameters, at least 2.
        level: The coverage, between 0 and 1.
    """

    covariance: pd.DataFrame
    seed: int
    n_draws: int = 1000
    level: float = 0.95

    def __post_init__(self) -> None:
        if self.covariance is None:
            raise ValueError("Bands need a covariance: fit with standard_errors=True.")
        require_count("n_draws", self.n_draws, least=2)
        require_level(self.level)


@dataclass(frozen=True)
class Intervention:
    """What follows from moving a factor once. A rank is a share of the population, from 0 to 1.

    Attributes:
        paths: A row for each period and factor: `baseline` and `treated` in the factor's units,
            `baseline_rank`, `treated_rank`, their difference `effect`, and with bands its `lower`
            and `upper` end.
        channels: The last period's effect on each factor's rank (columns), split into the Shapley
            values of the factors that carry it there (rows). A closed channel follows the baseline
            in the periods in between. With a horizon of one there are none, and the table is empty.
    """

    paths: pd.DataFrame
    channels: pd.DataFrame


def transition_curves(
    model: Model,
    parameters: pd.DataFrame,
    population: pd.DataFrame,
    *,
    n_points: int = 50,
    bands: Bands | None = None,
    period: str = "period",
) -> pd.DataFrame:
    """Each factor's expected next value as one input runs from its 1st to its 99th percentile.

    The other inputs stay at their medians. Quantiles pool the periods from which a stage's steps
    start.

    Args:
        model: The factors, their measures and their transitions.
        parameters: A filled `parameter_table`, or the `parameters` of a fit.
        population: Defines quantiles and ranks. It has a row for each person and period and a
            column for each factor, like the `factors` of a simulation or the result of
            `estimate_factors`.
        n_points: The number of evenly spaced points on each curve.
        bands: Adds the columns `lower` and `upper`.
        period: The population's column of periods.

    Returns:
        The expected `value` for each `stage`, `input`, `factor` and value `x` of the input.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> people = aging.simulate(model, parameters, 1000, seed=0).factors
        >>> curve = aging.transition_curves(model, parameters, people, n_points=3)
        >>> (curve["value"].diff() / curve["x"].diff()).round(2).tolist()  # its slope
        [nan, 0.5, 0.5]
    """
    layout = Layout(model)
    stages = stages_of(model)
    frames = []
    draws = _draws(layout, parameters, bands)
    for stage, end in zip(stages, [*stages[1:], layout.periods[-1]], strict=False):
        origins = [p for p in layout.periods if stage <= p < end]
        pooled = np.hstack([_members(layout, population, period, p) for p in origins])
        medians = np.median(pooled, axis=1)
        for j, source in enumerate(layout.factors):
            state = np.tile(medians[:, None, None], (1, n_points, 1))
            low, high = np.quantile(pooled[j], [0.01, 0.99])
            x = state[j, :, 0] = np.linspace(low, high, n_points)
            curves = move(layout, draws, layout.index_of(stage), state)
            for name, curve in zip(layout.factors, curves, strict=True):
                columns = {"stage": stage, "input": source, "factor": name, "x": x}
                frames.append(pd.DataFrame(columns | {"value": curve[:, 0]} | _band(curve, bands)))
    return pd.concat(frames, ignore_index=True)


def intervene(
    model: Model,
    parameters: pd.DataFrame,
    population: pd.DataFrame,
    *,
    at: int,
    quantiles: Mapping[str, float],
    horizon: int,
    bands: Bands | None = None,
    period: str = "period",
) -> Intervention:
    """Follow the median person and a treated twin, without shocks or death.

    Args:
        model: The factors, their measures and their transitions.
        parameters: A filled `parameter_table`, or the `parameters` of a fit.
        population: Defines quantiles and ranks. It has a row for each person and period and a
            column for each factor, like the `factors` of a simulation or the result of
            `estimate_factors`.
        at: The model's period in which the twin is moved. Afterwards it is left alone.
        quantiles: For each factor to be moved, its new quantile in that period, from 0 to 1.
        horizon: The number of transitions to follow.
        bands: Adds a band around the effect.
        period: The population's column of periods.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> people = aging.simulate(model, parameters, 10_000, seed=0).factors
        >>> paths = aging.intervene(
        ...     model, parameters, people, at=0, quantiles={"skill": 0.9}, horizon=2
        ... ).paths
        >>> paths["effect"].round(1).tolist()  # the gain in rank fades
        [0.4, 0.2, 0.1]
    """
    layout = Layout(model)
    times = _times(layout, at, horizon)
    draws = _draws(layout, parameters, bands)
    members = [np.sort(_members(layout, population, period, layout.periods[t])) for t in times]
    median = np.median(members[0], axis=1)[:, None].repeat(draws.shape[1], axis=1)
    baseline, treated = [median], [median + _shift(layout, members[0], quantiles)]
    for t in times[:-1]:
        for path in (baseline, treated):
            path.append(clip_factors(move(layout, draws, t, path[-1]), None, layout.periods[t + 1]))
    frames = []
    for t, people, before, after in zip(times, members, baseline, treated, strict=True):
        old, new = _ranks(people, before), _ranks(people, after)
        columns = {"period": layout.periods[t], "factor": layout.factors}
        columns |= {"baseline": before[:, 0], "treated": after[:, 0]}
        columns |= {"baseline_rank": old[:, 0], "treated_rank": new[:, 0]}
        columns |= {"effect": (new - old)[:, 0]} | _band(new - old, bands)
        frames.append(pd.DataFrame(columns))

    def final_ranks(open_channels: frozenset[str]) -> np.ndarray:
        is_open = np.array([name in open_channels for name in layout.factors])[:, None]
        state = treated[1][:, :1]
        for t, closed in zip(times[1:-1], baseline[1:-1], strict=True):
            state = move(layout, draws[:, :1], t, np.where(is_open, state, closed[:, :1]))
        return _ranks(members[-1], state)[:, 0]

    split = shapley_values(final_ranks, layout.factors) if horizon > 1 else {}
    channels = pd.DataFrame.from_dict(split, orient="index", columns=layout.factors)
    return Intervention(pd.concat(frames, ignore_index=True), channels.rename_axis("channel"))


def intervene_on_cohort(
    model: Model,
    parameters: pd.DataFrame,
    population: pd.DataFrame,
    *,
    at: int,
    quantiles: Mapping[str, float],
    horizon: int,
    seed: int,
    clip: float | None = None,
    period: str = "period",
) -> pd.DataFrame:
    """Shift everyone alive as `intervene` shifts the median person, with shocks and death.

    Both arms get the same shocks, and persons are weighted by their chance to be alive.

    Args:
        model: The factors, their measures and their transitions.
        parameters: A filled `parameter_table`, or the `parameters` of a fit.
        population: As for `intervene`. Its rows of period `at` are the cohort.
        at: The model's period in which everyone is shifted.
        quantiles: For each factor to be moved, a quantile from 0 to 1. The shift is its distance
            from the median.
        horizon: The number of transitions to follow.
        seed: Of the shocks.
        clip: Keeps each factor within ±clip, in its own units, since quadratics explode in the
            tails. None sets no limit.
        period: The population's column of periods.

    Returns:
        By `period` and `outcome`, the `baseline`, the `treated` and the `effect`. Outcomes are the
        share still alive, named after the survival column, and each factor's mean among survivors,
        in its own units. For `effect_without_selection` the treated die as in the baseline.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> people = aging.simulate(model, parameters, 1000, seed=0).factors
        >>> effect = aging.intervene_on_cohort(
        ...     model, parameters, people, at=0, quantiles={"skill": 0.9}, horizon=2, seed=0
        ... )["effect"]
        >>> (effect / effect[0]).round(2).tolist()  # it halves in each period
        [1.0, 0.5, 0.25]
    """
    layout = Layout(model)
    rng = np.random.default_rng(seed)
    rows = []
    values = layout.vector(parameters)
    times = _times(layout, at, horizon)
    people = _members(layout, population, period, at)
    arms = [people, people + _shift(layout, people, quantiles)]
    alive = np.ones((2, people.shape[1]))
    for t in times:
        when = layout.periods[t]
        if t > times[0]:
            shocks = rng.standard_normal(people.shape)
            arms = [
                clip_factors(move(layout, values, t - 1, arm, shocks), clip, when) for arm in arms
            ]
            alive *= [survival_chance(layout, values, t, arm) for arm in arms]
        if model.survival:
            rows.append((when, model.survival.name, *alive.mean(1), alive[0].mean()))
        for k, name in enumerate(layout.factors):
            pairs = ((0, 0), (1, 1), (1, 0))
            rows.append((when, name, *(np.average(arms[a][k], weights=alive[w]) for a, w in pairs)))
    table = pd.DataFrame(rows, columns=["period", "outcome", "baseline", "treated", "unselected"])
    table["effect"] = table["treated"] - table["baseline"]
    table["effect_without_selection"] = table.pop("unselected") - table["baseline"]
    return table


def _times(layout: Layout, at: int, horizon: int) -> range:
    first = layout.index_of(at)
    if not 1 <= horizon < len(layout.periods) - first:
        left = len(layout.periods) - first - 1
        raise ValueError(f"The horizon is {horizon}, but {left} step(s) follow period {at}.")
    return range(first, first + horizon + 1)


def _members(layout: Layout, population: pd.DataFrame, column: str, period: int) -> np.ndarray:
    if absent := [name for name in (column, *layout.factors) if name not in population]:
        raise ValueError(f"The population has no column {absent[0]!r}.")
    members = population.loc[population[column] == period, layout.factors].to_numpy(float).T
    if not members.size or not np.isfinite(members).all():
        raise ValueError(f"The population has nobody, or missing values, in period {period}.")
    return members


def _shift(layout: Layout, members: np.ndarray, quantiles: Mapping[str, float]) -> np.ndarray:
    shift = np.zeros((len(members), 1))
    for name, quantile in quantiles.items():
        if name not in layout.factors or not 0 <= quantile <= 1:
            raise ValueError(
                f"Cannot move {name!r} to the quantile {quantile}: the factors are "
                f"{', '.join(layout.factors)}, and a quantile lies between 0 and 1."
            )
        k = layout.factors.index(name)
        shift[k] = np.quantile(members[k], quantile) - np.median(members[k])
    return shift


def _ranks(ordered: np.ndarray, state: np.ndarray) -> np.ndarray:
    """The inverse of the interpolated quantile function."""
    grid = np.linspace(0, 1, ordered.shape[1])
    return np.array([np.interp(x, row, grid) for x, row in zip(state, ordered, strict=True)])


def _draws(layout: Layout, parameters: pd.DataFrame, bands: Bands | None) -> np.ndarray:
    """Parameters (parameter, draw), the first draw being the estimate itself."""
    values = layout.vector(parameters)[:, None]
    if bands is None:
        return values
    covariance = bands.covariance.to_numpy()
    noise = np.random.default_rng(bands.seed).standard_normal((len(covariance), bands.n_draws))
    errors = np.zeros((len(values), 1 + bands.n_draws))
    errors[layout.positions(list(bands.covariance.index)), 1:] = _root(covariance) @ noise
    draws = values + errors
    if any(law.form == "ces" for law in layout.laws):
        # A CES weight grows exponentially with the origins. It is near normal for centred factors.
        level = values[layout.initial[: len(layout.factors)]] * has_free_origin(layout)[:, None]
        up, down = (shifted(layout, values + step * errors, -level) for step in (STEP, -STEP))
        draws = shifted(layout, values, -level) + (up - down) / (2 * STEP)
        draws = shifted(layout, _possible(layout, draws), level)
    return _possible(layout, draws)


def _possible(layout: Layout, draws: np.ndarray) -> np.ndarray:
    return np.where(layout.positive[:, None], draws.clip(0), draws)


def _root(covariance: np.ndarray) -> np.ndarray:
    """With the least ridge that works: estimates for uncentred factors are nearly collinear."""
    for ridge in 10.0 ** np.arange(-15, -8):
        with suppress(np.linalg.LinAlgError):
            return np.linalg.cholesky(covariance + ridge * np.diag(covariance.diagonal()))
    raise ValueError("The covariance of the estimates is not positive definite.")


def _band(results: np.ndarray, bands: Bands | None) -> dict[str, np.ndarray]:
    if bands is None:
        return {}
    lower, upper = np.quantile(results[:, 1:], [0.5 - bands.level / 2, 0.5 + bands.level / 2], 1)
    return {"lower": lower, "upper": upper}

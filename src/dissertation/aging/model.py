"""The model: latent factors that move over time, and measures of them with error.

A person has K factors x[t] in period t, which nobody observes. Each measure y[t, m] loads on one of
them. In the names of the table of parameters:

    x[0]      ~ N(initial_mean, L L'), with L = initial_chol
    x[t+1, k] = F_k(x[t]; parameters of the stage of t) + shock_sd * N(0, 1)
    y[t, m]   = intercept + loading * x[t, factor of m] + error_sd * N(0, 1)

All shocks and errors are independent. `Factor` lists the transitions F_k, and a stage is a run of
periods that share their parameters. A fixed loading and a fixed intercept give each factor its
scale and location. Death may be one more measure (`Survival`).

The problem is to estimate the parameters from the measures alone. The Kalman filter keeps a normal
N(m, P) for x[t], given the person's measures so far, and alternates two steps. The update takes in
a measure y of factor k, with intercept a, loading h and error variance r:

    v = y - a - h m[k]              s = h^2 P[k, k] + r
    m <- m + P[:, k] h v / s        P <- P - P[:, k] P[k, :] h^2 / s

The prediction replaces m by E F(x), and P by Var F(x) + diag(shock_sd^2). For a nonlinear F these
moments come from 2 K + 1 sigma points (the unscented transform), and the likelihood is a
quasi-likelihood. Its log is the sum of log N(v; 0, s) over persons, periods and observed measures.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

FORMS = ("linear", "translog", "ces", "constant")
Normalization = float | Mapping[int, float] | None


@dataclass(frozen=True)
class Measure:
    """A column of the data that measures one factor with error.

    Attributes:
        name: The heading of the column.
        periods: Those of the model's periods in which it is used. None means all.
        invariant: True gives it one intercept, loading and error sd; False a set for each period.
        loading: A number fixes the loading, in units of the measure per unit of the factor. A
            measure that is not invariant also takes `{period: number}`. None estimates it.
        intercept: Likewise for the measure's mean where the factor is zero.
    """

    name: str
    _: KW_ONLY
    periods: Sequence[int] | None = None
    invariant: bool = True
    loading: Normalization = None
    intercept: Normalization = None


@dataclass(frozen=True)
class Transition:
    """A transition of your own.

    Attributes:
        function: `function(factors, parameters)` is the factor's expected value in the next period.
            Both arguments are dictionaries of arrays, by name. It must work element by element and
            use `jax.numpy`.
        start: The names of its parameters, with their start values.
    """

    function: Callable[[Mapping[str, Any], Mapping[str, Any]], Any]
    start: Mapping[str, float]


@dataclass(frozen=True)
class Factor:
    """A latent factor with its measures and its transition.

    The transitions are:

    - "linear": a constant and each input;
    - "translog": also each square and each product, once and without a factor 1/2;
    - "ces": constant + log(sum_j s_j exp(substitution * x_j)) / substitution. The shares s_j are
      weights over their sum. The weight of the own lag, or else of the first input, is 1;
    - "constant": the factor never changes.

    Attributes:
        measures: A plain name is an invariant measure in all periods. At least one loading and one
            intercept must be fixed; they set the factor's units.
        transition: One of the names above, or a `Transition`.
        inputs: The names of the factors that enter the transition. None means all.
    """

    measures: Sequence[Measure | str]
    _: KW_ONLY
    transition: Literal["linear", "translog", "ces", "constant"] | Transition = "linear"
    inputs: Sequence[str] | None = None


@dataclass(frozen=True)
class Survival:
    """Death, or another absorbing event, as a measure of one factor.

    A person's first record says nothing about survival, since only the living enter a panel, and is
    not used.

    Attributes:
        name: A column that is 1 while a person lives and 0 once, in the first period after death.
        factor: The factor on which it loads, in the same period.
        link: With "linear" it is one more normal measure. With "probit" the chance to survive from
            one period to the next is Phi(intercept + loading * factor).
        invariant: True gives it one set of parameters; False a set for each period.
    """

    name: str
    factor: str
    _: KW_ONLY
    link: Literal["linear", "probit"] = "linear"
    invariant: bool = False


@dataclass(frozen=True)
class Model:
    """A dynamic latent factor model, without the values of its parameters.

    Attributes:
        factors: By name. Their order is that of the Cholesky factor of the first period.
        periods: Increasing whole numbers, such as ages, one transition apart.
        stages: The periods from which a new set of transition parameters holds, beginning with the
            first. With None, one set holds throughout.
        survival: The column that tells of death, if there is one.
        kappa: At least 0. With K factors, the sigma points of the unscented filter lie sqrt(K +
            kappa) standard deviations from the mean.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> aging.parameter_table(model)["fixed"].value_counts().to_dict()
        {False: 9, True: 2}
    """

    factors: Mapping[str, Factor]
    _: KW_ONLY
    periods: Sequence[int]
    stages: Sequence[int] | None = None
    survival: Survival | None = None
    kappa: float = 2.0

    def __post_init__(self) -> None:
        _check_time(self)
        if not self.factors:
            raise ValueError("The model has no factor.")
        if not self.kappa >= 0:
            raise ValueError(f"kappa is {self.kappa}, but a negative weight has no square root.")
        for name in self.factors:
            _check_factor(self, name)
        if self.survival:
            _check_survival(self, self.survival)
        names = Counter(measure.name for _, measure in measures_of(self))
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"The measure {repeated[0]!r} is declared twice.")


def measures_of(model: Model) -> list[tuple[str, Measure]]:
    """Each measure with its factor. Survival comes last."""
    pairs = [(name, measure) for name in model.factors for measure in own_measures(model, name)]
    if alive := model.survival:
        later = list(model.periods)[1:]
        pairs.append((alive.factor, Measure(alive.name, periods=later, invariant=alive.invariant)))
    return pairs


def own_measures(model: Model, factor: str) -> list[Measure]:
    return [Measure(m) if isinstance(m, str) else m for m in model.factors[factor].measures]


def periods_of(model: Model, measure: Measure) -> list[int]:
    return sorted(set(model.periods if measure.periods is None else measure.periods))


def inputs_of(model: Model, factor: str) -> list[str]:
    """In the order of the model's factors."""
    inputs = model.factors[factor].inputs
    return [name for name in model.factors if inputs is None or name in inputs]


def stages_of(model: Model) -> list[int]:
    return list(model.periods)[:-1][:1] if model.stages is None else list(model.stages)


def fixed_value(normalization: Normalization, period: int) -> float | None:
    return normalization.get(period) if isinstance(normalization, Mapping) else normalization


def _check_time(model: Model) -> None:
    periods = list(model.periods)
    if not periods or periods != sorted(set(periods)) or any(p != int(p) for p in periods):
        raise ValueError(f"The periods must be increasing whole numbers, not {periods}.")
    stages = stages_of(model)
    origins = periods[:-1]
    if stages != [period for period in origins if period in stages] or stages[:1] != origins[:1]:
        raise ValueError(
            f"The stages are {stages}. List the period in which each stage begins, in increasing "
            f"order: {periods[0]} first, then any of {origins[1:]}."
        )


def _check_factor(model: Model, name: str) -> None:
    factor = model.factors[name]
    if not isinstance(name, str) or "*" in name or name in ("constant", "substitution", "period"):
        raise ValueError(f"{name!r} cannot name a factor: the tables of results need that name.")
    if not isinstance(factor.transition, Transition) and factor.transition not in FORMS:
        raise ValueError(
            f"The factor {name!r} has the transition {factor.transition!r}. "
            f"Choose one of {', '.join(FORMS)}, or give a Transition."
        )
    if isinstance(factor.measures, str) or isinstance(factor.inputs, str):
        raise ValueError(f"The measures and inputs of the factor {name!r} must be lists.")
    if unknown := [other for other in factor.inputs or () if other not in model.factors]:
        raise ValueError(f"The factor {name!r} has the input {unknown[0]!r}, which is no factor.")
    if factor.transition == "ces" and len(inputs_of(model, name)) < 2:
        raise ValueError(f"The CES transition of the factor {name!r} needs two inputs or more.")
    measures = own_measures(model, name)
    for measure in measures:
        _check_measure(model, measure)
    for kind, fixes, example in (("loading", "scale", 1), ("intercept", "location", 0)):
        if all(getattr(measure, kind) in (None, {}) for measure in measures):
            raise ValueError(
                f"The factor {name!r} has no normalization of its {fixes}. "
                f"Fix the {kind} of one of its measures, as in Measure(..., {kind}={example})."
            )


def _check_measure(model: Model, measure: Measure) -> None:
    periods = periods_of(model, measure)
    where = f"The measure {measure.name!r}"
    if not periods or not set(periods) <= set(model.periods):
        raise ValueError(f"{where} has the periods {periods}; the model has {list(model.periods)}.")
    for kind in ("loading", "intercept"):
        given = getattr(measure, kind)
        if isinstance(given, Mapping) and measure.invariant:
            raise ValueError(f"{where} is invariant, so its {kind} is one number for all periods.")
        if isinstance(given, Mapping) and not set(given) <= set(periods):
            raise ValueError(f"{where} fixes its {kind} outside its periods {periods}.")
        for value in (fixed_value(given, period) for period in periods):
            if value is not None and (not math.isfinite(value) or (kind, value) == ("loading", 0)):
                raise ValueError(f"{where} cannot have its {kind} fixed at {value}.")


def _check_survival(model: Model, survival: Survival) -> None:
    if survival.factor not in model.factors:
        raise ValueError(f"Survival loads on {survival.factor!r}, which is no factor.")
    if survival.link not in ("linear", "probit"):
        raise ValueError(f"The link of survival is {survival.link!r}, not linear or probit.")
    if len(model.periods) < 2:
        raise ValueError("Survival needs two periods or more.")

"""What the user declares: factors, measures, normalizations, stages and transitions.

    x[0]      ~ N(initial_mean, L L'), with L = initial_chol
    x[t+1, k] = F_k(x[t]; parameters of the stage of t) + shock_sd * N(0, 1)
    y[t, m]   = intercept + loading * x[t, factor of m] + error_sd * N(0, 1)

All shocks and errors are independent.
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

    `periods` are those in which it is used; all by default. An `invariant` measure has one
    intercept, loading and error sd; otherwise it has a set for each period. A number for `loading`
    or `intercept` fixes it. A measure that is not invariant also takes `{period: number}`.
    """

    name: str
    _: KW_ONLY
    periods: Sequence[int] | None = None
    invariant: bool = True
    loading: Normalization = None
    intercept: Normalization = None


@dataclass(frozen=True)
class Transition:
    """A transition of your own: `function(factors, parameters)` is next period's expected value.

    Both arguments are dictionaries of arrays, by name. The function must work element by element
    and use `jax.numpy`. `start` names its parameters and gives their start values.
    """

    function: Callable[[Mapping[str, Any], Mapping[str, Any]], Any]
    start: Mapping[str, float]


@dataclass(frozen=True)
class Factor:
    """A latent factor with its measures; a plain name is an invariant measure in all periods.

    `inputs` are the factors that enter its transition; all by default. `transition` is one of

    - "linear": a constant and each input;
    - "translog": also each square and each product, once and without a factor 1/2;
    - "ces": constant + log(sum_j s_j exp(substitution * x_j)) / substitution. The shares s_j are
      weights over their sum. The weight of the own lag, or else of the first input, is 1;
    - "constant": the factor never changes;
    - a `Transition`.
    """

    measures: Sequence[Measure | str]
    _: KW_ONLY
    transition: Literal["linear", "translog", "ces", "constant"] | Transition = "linear"
    inputs: Sequence[str] | None = None


@dataclass(frozen=True)
class Survival:
    """A column that is 1 while a person lives and 0 once, in the first period after death.

    It loads on `factor` in the same period. With the "linear" link it is one more normal measure;
    with "probit" the chance to survive is Phi(intercept + loading * factor). A person's first
    record says nothing about survival, since only the living enter a panel, and is not used.
    """

    name: str
    factor: str
    _: KW_ONLY
    link: Literal["linear", "probit"] = "linear"
    invariant: bool = False


@dataclass(frozen=True)
class Model:
    """A dynamic latent factor model. The order of `factors` is that of the Cholesky factor.

    `periods` are increasing whole numbers, such as ages, one transition apart. `stages` lists the
    periods from which a new set of transition parameters holds; by default one set holds
    throughout. `kappa` spreads the sigma points of the unscented filter.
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

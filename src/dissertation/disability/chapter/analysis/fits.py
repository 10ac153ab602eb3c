"""What each estimate implies: effects, the link, structural functions, and raw rates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation import disability
from dissertation.disability.chapter.analysis.estimation import Estimate
from dissertation.disability.chapter.config import (
    ESTIMATES,
    FITS,
    MAIN_CUTOFF,
    PEOPLE,
    SAGE_FITS,
    SURVEY_FITS,
)
from dissertation.disability.chapter.data.specifications import INDICES, specification_of
from dissertation.disability.masks import MIN_SIZE
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import steps


class RawDifference(NamedTuple):
    """The double difference between the outer fifths of both indices."""

    estimate: float
    se: float
    fitted: float  # of the link's means over the same people


@dataclass(frozen=True)
class SplineFit:
    """The fields of `Fit` under the spline, with its own errors."""

    se: pd.Series  # of the coefficients
    effects: pd.DataFrame
    drops: pd.DataFrame
    asf: dict[str, pd.DataFrame]
    asf_ends: dict[str, pd.Series]
    fifths: pd.Series  # the mean link over the groups of `Fit.fifths`
    fifths_difference: float
    oriented_test: pd.DataFrame
    strength: pd.Series


@dataclass(frozen=True)
class Fit:
    """With the paper's smoother. Frames without a comment come from `DoubleIndexResults`."""

    case: str
    is_stand_in: bool
    converged: bool
    at_best: pd.Series  # whether each start ended at the best maximum
    largest_gap: float  # between the starts' log likelihoods
    largest_range: float  # of a coefficient over the starts, in standard errors
    nobs: int
    n_dropped: int
    pilot_share: float  # of the rows, after trimming
    pilot_share_binary: float  # if binary covariates trimmed too
    correlation: float  # of the indices
    is_reversed: bool  # disability rises with the environmental index
    coefficients: pd.DataFrame  # `estimate` and `se`, by free variable
    effects: pd.DataFrame
    age_effect_asf: float  # of one more year, by the structural function
    moments: pd.DataFrame  # `mean` and `std`, by variable
    rates: dict[str, pd.DataFrame]  # by normalizing variable
    fifths: pd.DataFrame  # by the level of each index
    raw_difference: RawDifference
    density: pd.DataFrame  # as `surface`, on a wider box
    surface: pd.DataFrame
    slices: pd.DataFrame
    drops: pd.DataFrame  # the interaction table, not masked
    asf: dict[str, pd.Series]  # the average structural function of each index, by quantile
    asf_ends: dict[str, pd.Series]  # at its low and high end, not masked
    spline: SplineFit

    @property
    def oriented_difference(self) -> float:
        """The double difference, with a good environment as the one where disability is rarer."""
        low, high = self.drops.loc["intrinsic", "drop"]
        return high - low if self.is_reversed else low - high

    @property
    def masked_drops(self) -> pd.Series:
        return self.drops["drop"].where(self.drops["effective_size"] >= MIN_SIZE)


SageFits = Annotated[dict[int, dict[str, Fit]], SAGE_FITS]  # by cut-off and country
MainFits = Annotated[dict[str, Fit], SAGE_FITS[MAIN_CUTOFF]]
SurveyFits = Annotated[dict[str, Fit], SURVEY_FITS]


@steps(
    {
        path: {"estimate": ESTIMATES[case], "people": PEOPLE[case], "basis": PEOPLE[case]}
        for case, path in FITS.items()
    }
)
def describe(estimate: Estimate, people: pd.DataFrame, basis: Basis) -> Fit:
    from dissertation.disability.interaction import SIGNS
    from dissertation.disability.likelihood import TRIMMED

    specification = specification_of(estimate.case)
    fit = estimate.results(people)
    starts = estimate.starts
    indices = fit.indices()
    used = people.loc[indices.index, ["disability", *specification.variables]]
    covariates = used[specification.variables]
    low, high = (covariates.quantile(level) for level in TRIMMED)
    normalizing = (specification.intrinsic[0], specification.environmental[0])
    fifths = _fifths(indices, used["disability"], fit.predict())
    is_reversed = indices["environmental"].corr(used["disability"]) > 0
    spline = estimate.with_spline(people)
    by_spline = _fifths(indices, used["disability"], spline.predict())["fitted"]
    return Fit(
        case=estimate.case,
        is_stand_in=basis == Basis.STAND_IN,
        converged=estimate.converged,
        at_best=starts["at_best"],
        largest_gap=starts["llf"].max() - starts["llf"].min(),
        largest_range=(starts[fit.params.index].apply(np.ptp) / fit.bse).max(),
        nobs=fit.nobs,
        n_dropped=fit.n_dropped,
        pilot_share=fit.trimming["pilot"].mean(),
        pilot_share_binary=((low <= covariates) & (covariates <= high)).all(axis=1).mean(),
        correlation=indices.corr().iloc[0, 1],
        is_reversed=is_reversed,
        coefficients=pd.DataFrame({"estimate": fit.params, "se": fit.bse}).droplevel("index"),
        effects=fit.average_partial_effects(specification.steps),
        age_effect_asf=_age_effect_by_asf(fit),
        moments=used.agg(["mean", "std"]).T,
        rates={name: _rates(used, name) for name in normalizing},
        fifths=fifths,
        raw_difference=RawDifference(
            fifths["rate"] @ SIGNS, float(np.linalg.norm(fifths["se"])), fifths["fitted"] @ SIGNS
        ),
        density=fit.surface(n_points=36, box=(0.002, 0.998)),
        surface=fit.surface(n_points=31),
        slices=fit.slices(n_points=31),
        drops=fit.interaction_table(min_size=0),
        asf={k: fit.average_structural_function(k)["probability"] for k in INDICES},
        asf_ends=_asf_ends(fit),
        spline=SplineFit(
            se=spline.bse.droplevel("index"),
            effects=spline.average_partial_effects(specification.steps),
            drops=spline.interaction_table(min_size=0),
            asf={k: spline.average_structural_function(k) for k in INDICES},
            asf_ends=_asf_ends(spline),
            fifths=by_spline,
            fifths_difference=by_spline @ SIGNS,
            oriented_test=orient(spline.interaction_test(), is_reversed),
            strength=spline.strength,
        ),
    )


def orient(test: pd.DataFrame, is_reversed: bool) -> pd.DataFrame:
    """With a good environment as the one where disability is rarer."""
    negated = test.assign(estimate=-test["estimate"], lower=-test["upper"], upper=-test["lower"])
    return negated if is_reversed else test


def _asf_ends(fit: disability.DoubleIndexResults) -> dict[str, pd.Series]:
    ends = fit.indices().quantile([0.05, 0.95])
    return {k: _unmasked_asf(fit, k, ends[k]).set_axis(["low", "high"]) for k in INDICES}


def _unmasked_asf(fit: disability.DoubleIndexResults, index: str, at: ArrayLike) -> pd.Series:
    return fit.average_structural_function(index, at, min_size=0)["probability"]


def _age_effect_by_asf(fit: disability.DoubleIndexResults) -> float:
    """A year of age lowers the intrinsic index by one."""
    at = fit.indices()["intrinsic"].quantile((np.arange(20) + 0.5) / 20).to_numpy()
    curves = _unmasked_asf(fit, "intrinsic", [at - 1, at]).to_numpy().reshape(2, -1)
    older, same = curves.mean(axis=1)
    return older - same


def _fifths(indices: pd.DataFrame, outcome: pd.Series, fitted: pd.Series) -> pd.DataFrame:
    """Raw rates in the outer fifths of both indices, which no smoothing touches."""
    ranks = indices.rank(pct=True)
    levels = [pd.cut(ranks[k], [0, 0.2, 0.8, 1], labels=["low", "middle", "high"]) for k in INDICES]
    groups = pd.DataFrame({"y": outcome, "fitted": fitted}).groupby(levels, observed=False)
    table = groups.agg(
        people=("y", "size"), rate=("y", "mean"), se=("y", "sem"), fitted=("fitted", "mean")
    )
    return table.loc[[(i, e) for i in ("low", "high") for e in ("low", "high")]]


def _rates(people: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rate of disability by tenths of a variable."""
    groups = people.groupby(pd.qcut(people[name], 10, duplicates="drop", labels=False))
    return groups.agg(at=(name, "mean"), rate=("disability", "mean"), se=("disability", "sem"))

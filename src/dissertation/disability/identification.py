"""What the data cannot tell: separation before a fit, and indices that explain little after it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from dissertation.disability.kernel_sums import Array
from dissertation.disability.masks import LEAST_STRENGTH
from dissertation.disability.probit import fit_probit
from dissertation.disability.sample import Sample, is_binary
from dissertation.disability.spline import Spline

NOISE_LEVEL = 1e-4  # of a chi-squared test that ignores the search over directions, hence so low
LEAST_PIVOT = 3  # the t statistic of a normalizing variable's share in its index
FEWEST_CLUSTERS = 30


class IdentificationWarning(UserWarning):
    """The data say too little for some of a fit's intervals to hold. Its `notes` say so too."""


@dataclass(frozen=True)
class Diagnosis:
    explains_nothing: bool
    strength: Array  # of each index: what it adds to the fit, for each of its variables


def refuse_separation(sample: Sample) -> None:
    """Where covariates predict every outcome, any coefficients nearby do so too."""
    y, outcome = sample.outcome == 1, sample.specification.outcome
    for name, column in zip(sample.variables, sample.covariates.T, strict=True):
        if column[y].min() > column[~y].max() or column[y].max() < column[~y].min():
            raise ValueError(
                f"The column {name!r} separates the outcome {outcome!r}: it predicts every row, so "
                "no coefficient is identified. Leave it out."
            )
    slopes = fit_probit(sample, sample.weights).slopes
    latent = sample.covariates @ slopes
    if latent[y].min() > latent[~y].max():
        sizes = np.abs(slopes) * sample.covariates.std(axis=0)
        names = ", ".join(map(repr, sample.variables[sizes > 0.1 * sizes.max()].unique()))
        raise ValueError(
            f"Together, the columns {names} separate the outcome {outcome!r}: they predict every "
            "row, so no coefficient is identified. Leave one out."
        )


def one_sided_groups(sample: Sample) -> list[str]:
    """A note for each value of a binary variable, or category, whose rows share one outcome."""
    notes = []
    for name, term in {term.variable: term for term in sample.terms}.items():
        values = sample.values[name].to_numpy()
        if term.is_categorical or is_binary(values):
            for value in np.unique(values):
                if np.ptp(outcomes := sample.outcome[values == value]) == 0:
                    shown = repr(value) if term.is_categorical else f"{value:g}"
                    notes.append(
                        f"The outcome is {outcomes[0]:g} in all {len(outcomes)} rows where "
                        f"{name!r} is {shown}. The data bound its coefficient on one side only, "
                        "so its interval does not hold."
                    )
    return notes


def diagnose(sample: Sample, indices: Array, spline: Spline) -> Diagnosis:
    """Likelihood ratios of the spline against a constant, and against one without each index."""
    rate = np.average(sample.outcome, weights=spline.weights)
    constant = spline.weights.sum() * (rate * np.log(rate) + (1 - rate) * np.log1p(-rate))
    without = [(constant, 1.0)]
    if indices.shape[1] == 2:
        others = [Spline(indices[:, [k]], sample.outcome, sample.weights) for k in (1, 0)]
        without = [(other.llf, other.freedom) for other in others]
    llf, freedom = np.array(without).T
    effect, sizes = _design_effect(sample, spline), np.bincount(sample.sides)
    excess = 2 * (spline.llf - llf) / effect - (spline.freedom - freedom + sizes - 1)
    critical = chdtri(spline.freedom - 1 + len(sample.free), NOISE_LEVEL)
    return Diagnosis(bool(2 * (spline.llf - constant) / effect < critical), excess / sizes)


def weaknesses(sample: Sample, found: Diagnosis, coefficients: Array, cov: Array) -> list[str]:
    if found.explains_nothing:
        return [
            "The covariates explain nothing: the fit is no better than chance would make it. The "
            "coefficients are not identified, and no interval holds."
        ]
    notes = []
    full = np.zeros((len(coefficients), len(coefficients)))
    full[np.ix_(sample.free, sample.free)] = cov
    for name, block, strength in zip(
        sample.specification.indices, sample.blocks, found.strength, strict=True
    ):
        # The normalizing variable's share in the index is proportional to 1 / sd(index).
        moments = np.atleast_2d(np.cov(sample.covariates[:, block].T)) @ coefficients[block]
        by_log = moments / (moments @ coefficients[block])
        if strength < LEAST_STRENGTH:
            notes.append(
                f"The index {name!r} is weakly identified: its strength is {max(strength, 0):.1f}, "
                f"below {LEAST_STRENGTH}. Intervals that depend on it may be too short."
            )
        elif by_log @ full[block, block] @ by_log > LEAST_PIVOT**-2:
            notes.append(
                f"The normalizing variable {sample.variables[block][0]!r} is weak, so the "
                f"coefficients of the index {name!r} are ratios to nearly zero, and their "
                "intervals may not hold. Begin its list with a stronger variable."
            )
    if sample.clusters is not None and sample.n_units < FEWEST_CLUSTERS:
        notes.append(f"With only {sample.n_units} clusters, intervals may be too short.")
    return notes


def _design_effect(sample: Sample, spline: Spline) -> float:
    """By how much clusters inflate a likelihood ratio (Rao and Scott 1984)."""
    if sample.clusters is None:
        return 1.0
    scores = spline.rows * spline.scores[:, None]
    clustered, plain = (
        np.trace(np.linalg.solve(spline.information, meat))
        for meat in (sample.variance(scores), scores.T @ scores)
    )
    return max(float(clustered / plain), 1.0)

"""A bootstrap over people or clusters, as weights: a repeated row would defeat leave-one-out."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dissertation.disability.interaction import (
    STATISTICS,
    double_differences,
    orientation,
    within_bounds,
)
from dissertation.disability.kernel_sums import COARSE, Array
from dissertation.disability.link import Link
from dissertation.disability.search import TangentCoordinates, local_search
from dissertation.disability.spline import Spline
from dissertation.numerics.checks import require_level
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress
from dissertation.numerics.regression import p_value
from dissertation.numerics.resampling import (
    bootstrap,
    exponential_weights,
    standard_error,
    t_interval,
)

TOLERANCE = 0.15  # of the largest slope, per standard error; a draw starts with slopes of about 1
FIRST_STEP = 0.8  # a full Newton step overshoots where the likelihood is flat


@dataclass(frozen=True)
class Bootstrap:
    """Estimates and their draws. An interval is the estimate ± t times the draws' deviation.

    Attributes:
        estimates: Probabilities and their differences, labelled (statistic, name, quantile): "asf"
            with the name of an index, or "interaction" with that of a double difference.
        draws: A row for each draw whose search converged, with those labels as columns.
        n_failed: The number of the other draws.
    """

    estimates: pd.Series
    draws: pd.DataFrame
    n_failed: int

    def average_structural_function(self, *, level: float = 0.95) -> pd.DataFrame:
        """Pointwise bands by index and quantile. Each draw is read at its own quantiles.

        Args:
            level: The coverage, between 0 and 1.
        """
        table = self._intervals(level).loc["asf"].rename_axis(["index", "quantile"])
        return table.drop(columns="pvalue").assign(
            lower=table["lower"].clip(lower=0), upper=table["upper"].clip(upper=1)
        )

    def interaction_test(self, *, level: float = 0.95) -> pd.DataFrame:
        """The double differences with intervals, and two-sided p-values for a value of zero.

        Args:
            level: The coverage, between 0 and 1.
        """
        table = self._intervals(level).loc["interaction"].droplevel("quantile")
        return within_bounds(table)

    def _intervals(self, level: float) -> pd.DataFrame:
        require_level(level)
        rows = []
        for estimate, draws in zip(self.estimates, self.draws.to_numpy().T, strict=True):
            known = draws[~np.isnan(draws)]  # far from all data, a draw's link can be 0/0
            se = standard_error(known)
            with np.errstate(divide="ignore", invalid="ignore"):  # the draws may all be equal
                pvalue = p_value(estimate / se, len(known) - 1)
            rows.append([estimate, se, *t_interval(estimate, known, level), pvalue])
        columns = ["estimate", "se", "lower", "upper", "pvalue"]
        return pd.DataFrame(np.array(rows), self.estimates.index, columns)


def resample(
    link: Link,
    coefficients: Array,
    covariance: Array,
    levels: Array,
    seeds: Sequence[list[int]],
    progress: Progress = None,
) -> Bootstrap:
    """One draw of exponential weights for each seed. Trimming and floors stay the estimate's."""
    sample = link.likelihood.sample
    coordinates = TangentCoordinates(sample, coefficients)
    coarse = link.likelihood.on(COARSE)
    origin = np.zeros(coordinates.size)
    if np.isnan(covariance).any() or sample.clusters is not None:  # few clusters: singular
        scale = coordinates.outer_product_scale(coarse)
    else:
        scale = np.linalg.solve(
            coordinates.jacobian(origin)[sample.free], np.linalg.cholesky(covariance)
        )

    def refit(rng: np.random.Generator) -> Array | None:
        drawn = exponential_weights(rng, sample.n_units)
        weights = sample.weights * (drawn if sample.clusters is None else drawn[sample.clusters])
        likelihood = replace(coarse, weights=weights / weights.mean())
        newton = scale @ (coordinates.evaluate(likelihood, origin)[1] @ scale)
        maximum = local_search(
            likelihood, coordinates, FIRST_STEP * newton, scale, TOLERANCE, max_iterations=200
        )
        if not maximum.converged:
            return None
        indices = sample.indices(maximum.coefficients)
        # If a weak normalizing variable changes its sign, "low" must keep its meaning.
        indices *= orientation(indices, link.indices)
        spline = None
        if link.spline:
            # Drawn weights halve Kish's size, and so must halve the penalty too.
            shrunk = np.mean(sample.weights**2) / np.mean(likelihood.weights**2)
            smoothing = link.spline.smoothing * shrunk
            spline = Spline(indices, sample.outcome, likelihood.weights, smoothing)
            spline.theta += link.spline.bias_root @ rng.normal(size=len(spline.theta))
        return _statistics(Link(likelihood, indices, sample.outcome, spline), levels)

    draws = bootstrap(refit, seeds, progress)
    if failed := len(seeds) - len(draws):
        message = f"{failed} of {len(seeds)} bootstrap draws did not converge and are left out."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    labels = [("asf", name, level) for name in sample.columns.unique("index") for level in levels]
    labels += [("interaction", name, np.nan) for name in STATISTICS]
    columns = pd.MultiIndex.from_tuples(labels, names=["statistic", "name", "quantile"])
    estimates = pd.Series(_statistics(link, levels), columns)
    return Bootstrap(estimates, pd.DataFrame(draws, columns=columns, dtype=float), failed)


def _statistics(link: Link, levels: Array) -> Array:
    at = link.quantiles(levels)
    averages = [link.average(side, at[:, side], binned=True) for side in (0, 1)]
    return np.concatenate([*averages, double_differences(link)])

"""Does one index matter more where the other is low?

The double difference is h(low, low) - h(low, high) - h(high, low) + h(high, high). A probit has one
too, because its link is curved, and smoothing shrinks both. So the estimate is compared with the
probit's probabilities after they have passed through the same smoother. The spline has no floors
and leaves a probit as it is.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from dissertation.disability.kernel_sums import Array
from dissertation.disability.link import Link, product_grid
from dissertation.disability.probit import fit_probit
from dissertation.disability.quantiles import BOX, weighted_quantiles

STATISTICS = ("double_index", "probit", "smoothed_probit", "excess", "without_floors")
SIGNS = np.array([1, -1, -1, 1])


def corners(indices: Array, weights: Array) -> Array:
    """(low, low), (low, high), (high, low), (high, high)."""
    return product_grid(0, *weighted_quantiles(indices, weights, BOX).T)


def double_differences(link: Link) -> Array:
    """The `STATISTICS`; the excess is the first minus the third."""
    sample = link.likelihood.sample
    weights = link.weights
    own = corners(link.indices, weights)
    estimate = link(own) @ SIGNS

    probit = fit_probit(sample, weights)
    parts = sample.indices(probit.slopes)
    # The probit's two parts get the direction and the spread of the estimated indices.
    units = orientation(parts, link.indices) * link.indices.std(axis=0) / parts.std(axis=0)
    points = corners(parts * units, weights)
    plain = ndtr(probit.intercept + (points / units).sum(axis=1)) @ SIGNS
    if link.spline:
        return np.array([estimate, plain, plain, estimate - plain, estimate])
    probabilities = ndtr(probit.intercept + parts.sum(axis=1))
    smoothed = Link(link.likelihood, parts * units, probabilities)(points) @ SIGNS
    return np.array(
        [estimate, plain, smoothed, estimate - smoothed, link.without_floors(own) @ SIGNS]
    )


def within_bounds(table: pd.DataFrame) -> pd.DataFrame:
    """A double difference of probabilities lies within 2 of zero, and a gap of two within 4."""
    bound = np.select([table.index == "excess", table.index.isin(STATISTICS)], [4, 2], np.inf)
    return table.assign(lower=table["lower"].clip(-bound), upper=table["upper"].clip(None, bound))


def orientation(indices: Array, reference: Array) -> Array:
    """1 for an index that rises with its reference, and -1 for one that falls."""
    return np.where(((indices - indices.mean(axis=0)) * reference).sum(axis=0) < 0, -1.0, 1.0)

"""Quantiles of weighted rows, and how they move with the sample and the coefficients."""

import numpy as np

from dissertation.disability.kernel_sums import Array

BOX = (0.05, 0.95)  # the quantiles between which the link is shown
LEVELS = np.linspace(*BOX, 19).round(2)
NEAR = 0.025  # rows within this rank of a quantile stand for it


def weighted_quantiles(columns: Array, weights: Array, levels: Array | tuple[float, ...]) -> Array:
    """A row for each level. With equal weights this is numpy's linear interpolation."""
    quantiles = []
    for column in columns.T:
        order = np.lexsort((weights, column))  # ties fall alike in any order of the rows
        ranks = np.cumsum(weights[order]) - weights[order] / 2
        ranks = (ranks - ranks[0]) / (ranks[-1] - ranks[0])
        quantiles.append(np.interp(levels, ranks, column[order]))
    return np.column_stack(quantiles)


def moving_quantiles(
    index: Array, covariates: Array, weights: Array, levels: Array
) -> tuple[Array, Array, Array]:
    """The quantiles, each row's influence on them, and their derivative E[x | index]."""
    low, at, high = weighted_quantiles(
        index[:, None], weights, np.concatenate([levels - NEAR, levels, levels + NEAR])
    ).reshape(3, -1)
    share = weights[:, None] / weights.sum()
    below = index[:, None] <= at
    influence = share * (share.T @ below - below) * (high - low) / (2 * NEAR)
    distance = np.abs(index[:, None] - (low + high) / 2)
    near = share * (distance <= np.maximum((high - low) / 2, distance.min(axis=0)))
    return at, influence, near.T @ covariates / near.sum(axis=0)[:, None]

"""The minimizer follows a change of units, origin and order as the mathematics says."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dissertation import optimizer

T = np.linspace(0, 2, 12)
START = np.array([1.0, 1.0, 1.0])


def residuals(x):
    return x[0] * np.exp(-x[1] * T) + x[2] - (2 * np.exp(-1.5 * T) + 0.5 + 0.01 * np.sin(9 * T))


@pytest.mark.parametrize("seed", range(8))
def test_units_origin_and_order(seed):
    rng = np.random.default_rng(seed)
    unit = 10.0 ** rng.integers(-3, 4, 3)
    origin = unit * rng.uniform(0, 5, 3)
    factor = 10.0 ** rng.integers(-4, 5)
    order, rows = rng.permutation(3), rng.permutation(len(T))

    def original(z):
        return (z[np.argsort(order)] - origin) / unit

    plain = optimizer.least_squares(residuals, START)
    changed = optimizer.least_squares(
        lambda z: factor * residuals(original(z))[rows], (START * unit + origin)[order]
    )
    assert plain.converged and changed.converged
    assert_allclose(original(changed.x), plain.x, rtol=1e-4)

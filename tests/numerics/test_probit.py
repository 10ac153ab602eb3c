import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import minimize
from scipy.stats import norm

from dissertation.numerics.probit import fit_probit


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_saturated_cells_have_the_quantiles_of_their_shares(form):
    shares = np.array([0.02, 0.5, 0.9])
    assert_allclose(fit_probit(form(np.eye(3)), shares, np.ones(3)), norm.ppf(shares), atol=1e-9)


@pytest.mark.parametrize("ridge", [0.0, 20.0])
def test_a_general_optimizer_finds_the_same_maximum(ridge):
    rng = np.random.default_rng(0)
    x, weights = rng.normal(size=(500, 3)), rng.exponential(size=500)
    y = (x @ [0.5, -1, 0] > rng.normal(size=500)).astype(float)

    def loss(b):
        return ridge * b @ b / 2 - weights @ norm.logcdf((2 * y - 1) * (x @ b))

    expected = minimize(loss, np.zeros(3)).x
    assert_allclose(fit_probit(x, y, weights, ridge=ridge), expected, atol=1e-5)


def test_equal_columns_share_their_coefficient():
    found = fit_probit(np.ones((1, 2)), np.array([norm.cdf(1)]), np.ones(1))
    assert_allclose(found, [0.5, 0.5])


def test_a_search_that_does_not_end_says_so():
    with pytest.raises(ValueError, match="did not converge"):
        fit_probit(np.ones((1, 1)), np.ones(1), np.ones(1), tolerance=0)

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, stats

from dissertation.numerics.regression import Design, least_squares, newey_west, p_value, regress

RNG = np.random.default_rng(0)
PERSON = np.repeat(np.arange(20), 3)
X = np.column_stack([np.ones(60), RNG.normal(size=(60, 2))])
Y = X @ [1, 2, -1] + RNG.normal(size=20)[PERSON] + RNG.normal(size=60)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_weight_counts_as_repeated_rows(form):
    times = np.arange(60) % 4
    x, y = X.repeat(times, axis=0), Y.repeat(times)
    expected = np.linalg.solve(x.T @ x, x.T @ y)
    assert_allclose(least_squares(form(X), Y, times.astype(float)), expected)
    assert_allclose(least_squares(form(x), y), expected)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_equal_columns_share_their_coefficient(form):
    assert_allclose(least_squares(form(X[:, [1, 1]]), 4 * X[:, 1]), [2, 2])


def test_clustered_errors_are_the_textbook_sandwich():
    bread = np.linalg.inv(X.T @ X)
    residuals = Y - X @ bread @ X.T @ Y
    meat = X.T @ (np.outer(residuals, residuals) * (PERSON[:, None] == PERSON)) @ X
    fit = regress(Y, X, "abc", PERSON, 20)
    assert_allclose(fit.coefficients, bread @ X.T @ Y)
    assert_allclose(fit.se, np.sqrt(np.diag(bread @ meat @ bread)))


def test_fixed_effects_equal_dummies_among_the_regressors():
    dummies = np.eye(20)[PERSON]
    design = Design(X[:, 1:], "bc", np.column_stack([X[:, 0], dummies]))
    full = np.hstack([X[:, 1:], dummies])
    expected = np.linalg.solve(full.T @ full, full.T @ Y)
    assert design.n_parameters == 22
    assert_allclose(design.influence @ Y, expected[:2])
    assert_allclose(design.residuals(Y), Y - full @ expected)


def test_units_do_not_matter_and_collinearity_is_named():
    units = np.array([1, 1e9, 1e-9])
    assert_allclose(Design(X * units, "abc").influence @ Y * units, least_squares(X, Y))
    with pytest.raises(ValueError, match="d is collinear"):
        Design(np.column_stack([X, X.sum(axis=1)]), "abcd")


def test_newey_west_is_the_bartlett_quadratic_form():
    scores = np.random.default_rng(1).normal(size=100)  # four lags
    distance = np.abs(np.subtract.outer(np.arange(100), np.arange(100)))
    assert newey_west(scores) ** 2 == pytest.approx(
        scores @ np.maximum(1 - distance / 5, 0) @ scores
    )


def test_p_value_agrees_with_a_t_test():
    test = stats.ttest_1samp(Y, 0.5)
    assert p_value(test.statistic, 59) == pytest.approx(test.pvalue)

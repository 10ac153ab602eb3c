"""Against decimal arithmetic with 60 digits."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

from dissertation.numerics import utility

BESIDE_ZERO = [1e-16, -2e-16, 1e-9, -9e-7]


@pytest.fixture(autouse=True)
def digits():
    with localcontext(prec=60):
        yield


@pytest.mark.parametrize("power", [*BESIDE_ZERO, 2e-6, 0.5, -1, -29])
@pytest.mark.parametrize("amount", [0.3, 30_000])
def test_differences_and_slopes_of_utility(power, amount):
    curvature = 1.0 - power
    p = 1 - Decimal(curvature)
    exact = float((Decimal(2 * amount) ** p - Decimal(amount) ** p) / p)
    low, high = utility.power_utility(np.array([amount, 2.0 * amount]), curvature)
    assert high - low == pytest.approx(exact, rel=1e-9, abs=0)
    marginal = utility.marginal_utility(float(amount), curvature)
    assert utility.utility_per_log(3 * low, curvature, 3) / marginal == pytest.approx(3 * amount)
    assert utility.inverse_marginal(marginal, curvature) == pytest.approx(amount)


@pytest.mark.parametrize("power", [0, *BESIDE_ZERO])
def test_utility_passes_through_the_logarithm(power):
    assert utility.power_utility(5.0, 1 - power) == pytest.approx(np.log(5), rel=1e-6)
    assert utility.inverse_box_cox(utility.box_cox(1.5, power), power) == pytest.approx(1.5, 1e-14)


@pytest.mark.parametrize("power", [0, *BESIDE_ZERO, 0.8, -4, 900, -900])
def test_ces(power):
    shares, logs = ["0.7", "0.2", "0.1"], np.array([-3.0, 0.5, 11.0])  # as floats, they miss 1
    p = Decimal(power or "1e-30")
    exact = sum(Decimal(w) * (p * Decimal(x)).exp() for w, x in zip(shares, logs, strict=True))
    ours = utility.log_ces(logs, np.array(shares, float), power)
    assert ours == pytest.approx(float(exact.ln() / p), abs=1e-13)


def test_ces_with_weights_of_any_sum():
    ours = utility.log_ces(np.log([4.0, 9.0]), np.array([2.0, 1.0]), 0.5)
    assert np.exp(ours) == pytest.approx(49)

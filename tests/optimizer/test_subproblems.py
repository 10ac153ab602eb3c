"""The subproblem solvers against optimality conditions and enumeration."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from dissertation.optimizer.subproblem import quadratic_in_ball, quadratic_step, squares_step
from dissertation.optimizer.tranquilo import bntr
from dissertation.optimizer.tranquilo.gqtpar import gqtpar
from dissertation.optimizer.tranquilo.noise import stacked_in_ball

INNER = [bntr.conjugate_gradient, bntr.steihaug_toint, bntr.trsbox]


def problems(convex, count=60):
    rng = np.random.default_rng(0)
    for _ in range(count):
        p = rng.integers(1, 5)
        root = rng.normal(size=(p, p)) * 10 ** rng.uniform(-1, 1, p)
        yield (
            rng.normal(size=p) * 10 ** rng.uniform(-2, 1),
            root @ root.T if convex else root + root.T,
        )


def value(g, h, s):
    return g @ s + s @ h @ s / 2


def by_enumeration(g, h):
    """The least value over the stationary points of all 3^p faces of the cube."""
    values = []
    for face in itertools.product([-1.0, 0.0, 1.0], repeat=len(g)):
        s = np.array(face)
        free = s == 0
        s[free] = np.linalg.solve(h[free][:, free], -(g + h @ s)[free])
        values += [value(g, h, s)] * bool(np.abs(s).max() <= 1)
    return min(values)


@pytest.mark.parametrize("convex", [True, False])
def test_ball(convex):
    for g, h in problems(convex):
        s = quadratic_in_ball(g, h, 1.0)
        multiplier = -(g + h @ s) @ s / (s @ s)
        np.testing.assert_allclose(h @ s + multiplier * s, -g, atol=1e-8)
        assert min(multiplier, np.linalg.eigvalsh(h)[0] + multiplier, 1 - s @ s) > -1e-8
        assert multiplier * (1 - s @ s) == pytest.approx(0, abs=1e-7)
        exact = value(g, h, s)
        tight = gqtpar(g, h, k_easy=1e-9, k_hard=1e-9, max_iterations=100)
        assert value(g, h, tight) == pytest.approx(exact, rel=1e-6)
        assert value(g, h, stacked_in_ball(g[None], h[None])[0]) == pytest.approx(exact, rel=1e-6)
        assert value(g, h, gqtpar(g, h)) <= 0.8 * exact
        assert np.linalg.norm(gqtpar(g, h)) <= 1 + 1e-12


@pytest.mark.parametrize(("g", "expected"), [([0.0, 1.0], -0.75), ([0.0, 0.0], -0.5)])
def test_hard_case(g, expected):
    g, h = np.array(g), np.diag([-1.0, 1.0])
    assert value(g, h, quadratic_in_ball(g, h, 1.0)) == pytest.approx(expected)
    assert value(g, h, gqtpar(g, h, k_easy=1e-8, k_hard=1e-8)) == pytest.approx(expected)


@pytest.mark.parametrize("inner", INNER)
def test_convex_cube(inner):
    for g, h in problems(convex=True):
        exact, ones = by_enumeration(g, h), np.ones(len(g))
        assert value(g, h, bntr.bntr(g, h, inner=inner)) == pytest.approx(exact, rel=1e-5)
        assert value(g, h, quadratic_step(g, h, 10.0, -ones, ones)) == pytest.approx(exact)


@pytest.mark.parametrize("inner", INNER)
def test_indefinite_cube_is_stationary(inner):
    for g, h in problems(convex=False):
        s = bntr.bntr(g, h, inner=inner)
        np.testing.assert_allclose(np.clip(s - (g + h @ s), -1, 1), s, atol=1e-5)
        assert value(g, h, s) < 0


def test_squares_in_ball_and_box():
    rng = np.random.default_rng(0)
    for _ in range(40):
        k, p = rng.integers(1, 6, 2)
        r, jacobian = 3 * rng.normal(size=k), rng.normal(size=(k, p))
        lower, upper = rng.choice([0, 0.3, 2], (2, p)) * [[-1], [1]] + [[0], [0.01]]
        step = squares_step(r, jacobian, 0.7, lower, upper)
        other = minimize(
            lambda s, r=r, jacobian=jacobian: np.sum((r + jacobian @ s) ** 2),
            np.zeros(p),
            bounds=list(zip(lower, upper, strict=True)),
            constraints={"type": "ineq", "fun": lambda s: 0.49 - s @ s},
            tol=1e-10,
        )
        assert np.sum((r + jacobian @ step) ** 2) == pytest.approx(other.fun, abs=1e-5)
        assert step @ step <= 0.49 + 1e-8

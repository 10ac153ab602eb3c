"""The components of the published algorithm."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import norm

from dissertation.optimizer import Components, least_squares, minimize
from dissertation.optimizer.options import Options
from dissertation.optimizer.tranquilo import (
    acceptance,
    bntr,
    filters,
    gqtpar,
    loop,
    models,
    noise,
    samplers,
)
from dissertation.optimizer.tranquilo.built_in import BUILT_IN
from dissertation.optimizer.tranquilo.components import NAMES
from dissertation.optimizer.tranquilo.region import Region
from dissertation.pipeline.project import DATA
from tests.optimizer.cases import START, valley

RNG = np.random.default_rng


def ball(p, centre=0.0, radius=1.0):
    return Region.around(np.zeros(p) + centre, radius, np.full(p, -np.inf), np.full(p, np.inf))


def blank(region, k=1, quadratic=True):
    return models.VectorModel(
        np.zeros((models.features(region.centre[None], quadratic).size, k)), region
    )


def test_constants_are_those_on_record():
    tables = [DATA / "optimizer" / f"params_{name}.csv" for name in ("algorithm", "unpublished")]
    listed = pd.concat(pd.read_csv(table, index_col="name") for table in tables)["value"]
    ours = {
        "rho_dec rho_inc": (acceptance.RHO_DECREASE, acceptance.RHO_INCREASE),
        "gamma_inc gamma_dec c_ls": (acceptance.EXPAND, acceptance.SHRINK, acceptance.LARGE_STEP),
        "radius_max radius_min": (acceptance.MAX_RADIUS, loop.MIN_RADIUS),
        "n_drop_stag n_max_stag m_0": (loop.N_DROP, loop.STAGNATION_ROUNDS, loop.START_REPETITIONS),
        "n_filter_factor hardness": (filters.FILTER_FACTOR, samplers.HARDNESS),
        "line_search_points_max border_rtol": (
            acceptance.LINE_SEARCH_POINTS,
            acceptance.BORDER_TOLERANCE,
        ),
        "speculative_radius_factor b": (acceptance.SPECULATIVE_FACTOR, noise.N_SIMULATIONS),
        "m_min_varest gamma_varest": (noise.MIN_VARIANCE_REPETITIONS, loop.VARIANCE_FACTOR),
        "m_min_accept m_max_accept": (noise.MIN_ACCEPT, noise.MAX_ACCEPT),
        "m_min_model m_max_model": (noise.MIN_REPETITIONS, noise.MAX_REPETITIONS),
        "gamma_search_ls gamma_search_scalar": (
            loop.SEARCH_FACTOR_LEAST_SQUARES,
            loop.SEARCH_FACTOR_SCALAR,
        ),
        "s_min_first_loop s_min_second_loop": (
            loop.SHORT_STEP_FIRST_LOOP,
            loop.SHORT_STEP_SECOND_LOOP,
        ),
        "mixed_penalty_intercept mixed_penalty_linear mixed_penalty_square": models.MIXED_PENALTIES,
        "ridge_penalty_linear ridge_penalty_square": models.RIDGE_PENALTIES[1:],
        "alpha power rho_keep": (noise.SIGNIFICANCE, noise.POWER, noise.RHO_KEEP),
        "rho_noise_high rho_noise_low": (noise.RHO_HIGH, noise.RHO_LOW),
        "pi_high pi_low": (noise.SHARE_HIGH, noise.SHARE_LOW),
        "ftol_rel xtol_rel": (Options.convergence_ftol_rel, Options.convergence_xtol_rel),
        "gqtpar_k_easy gqtpar_k_hard subsolver_maxiter": (
            gqtpar.K_EASY,
            gqtpar.K_HARD,
            bntr.MAX_ITERATIONS,
        ),
    }
    for names, values in ours.items():
        assert tuple(listed[names.split()].astype(float)) == values, names


@pytest.mark.parametrize(("p", "volume"), [(2, math.pi), (3, 4 * math.pi / 3)])
def test_the_cube_has_the_volume_of_the_ball(p, volume):
    cube = Region.around(np.zeros(p), 1.0, np.full(p, -0.95), np.full(p, 5.0))
    assert cube.is_cube
    assert np.prod(2 * cube.half_widths) == pytest.approx(volume)


def test_dropping_takes_far_points_then_the_inner_of_a_close_pair():
    points = np.array([[0, 0], [0.01, 0], [3, 0], [0, 2], [0, 0.9], [0, 0.8], [-0.7, 0]])
    kept = [set(filters.drop_worst(points, ball(2), n).tolist()) for n in range(5)]
    assert [(a - b).pop() for a, b in itertools.pairwise(kept)] == [2, 3, 1, 5]
    assert filters.drop_worst(points, ball(2), 99).tolist() == [0]


@pytest.mark.parametrize("p", [2, 3, 6])
@pytest.mark.parametrize("sampler", [samplers.optimal_hull, samplers.determinant])
def test_optimal_samples_are_regular_simplices(sampler, p):
    points = sampler(np.empty((0, p)), ball(p), p + 1, RNG(0))
    np.testing.assert_allclose(points @ points.T, (1 + 1 / p) * np.eye(p + 1) - 1 / p, atol=0.03)


@pytest.mark.parametrize("sampler", [samplers.optimal_hull, samplers.random_hull])
def test_hull_samples_lie_on_the_border_of_a_clipped_cube(sampler):
    cube = Region.around(np.zeros(3), 1.0, np.zeros(3), np.full(3, 5.0))
    np.testing.assert_allclose(cube.gauge(sampler(np.zeros((1, 3)), cube, 5, RNG(0))), 1)


def test_gradient_of_the_spacing():
    points, fixed = RNG(0).normal(size=(2, 3, 2))
    numerical = approx_fprime(points.ravel(), lambda z: samplers.spacing(z.reshape(3, 2), fixed)[0])
    np.testing.assert_allclose(samplers.spacing(points, fixed)[1].ravel(), numerical, atol=1e-5)


@pytest.mark.parametrize("fitter", [models.ols, models.hessian_norm, models.mixed])
def test_fitters_recover_a_quadratic_in_any_region(fitter):
    def quadratic(x):
        return (1 + x[:, 0] - 2 * x[:, 1] * x[:, 2] + 3 * x[:, 0] ** 2)[:, None]

    points, others = RNG(0).normal(size=(2, 14, 3))
    model = models.fit(fitter, points, quadratic(points), blank(ball(3, 0.3, 2.0)))
    cube = Region.around(np.ones(3), 0.5, np.array([0.9, 0, 0]), np.full(3, 1.2))
    for version in (model, model.moved_to(cube)):
        np.testing.assert_allclose(version.predict(others), quadratic(others), atol=1e-9)


def test_hessian_norm_solves_its_optimality_conditions():
    points, values = RNG(0).normal(size=(6, 3)), RNG(1).normal(size=6)
    linear = np.column_stack([np.ones(6), points])
    system = np.block([[(points @ points.T) ** 2 / 2, linear], [linear.T, np.zeros((4, 4))]])
    solution = np.linalg.solve(system, np.append(values, np.zeros(4)))
    found = models.identity(
        models.fit(models.hessian_norm, points, values[:, None], blank(ball(3)))
    )
    np.testing.assert_allclose(found.hessian, points.T * solution[:6] @ points, atol=1e-9)
    np.testing.assert_allclose([found.intercept, *found.gradient], solution[6:], atol=1e-9)


def test_ridge_solves_its_normal_equations():
    design = models.features(RNG(0).normal(size=(9, 2)), quadratic=True)
    expected = np.linalg.solve(design.T @ design + np.diag([0, 0, 0, 0.1, 0.1, 0.1]), design.T)
    np.testing.assert_allclose(models.ridge(design, 2), expected, atol=1e-10)


@pytest.mark.parametrize(
    ("aggregator", "columns"), [(models.gauss_newton, 3), (models.full_newton, 6)]
)
def test_aggregates_match_differences(aggregator, columns):
    model = models.VectorModel(RNG(0).normal(size=(columns, 4)), ball(2))

    def objective(s):
        return np.sum(model.predict(s[None]) ** 2)

    found, zero = aggregator(model), np.zeros(2)
    hessian = approx_fprime(zero, lambda s: approx_fprime(s, objective, 1e-5), 1e-5)
    assert found.intercept == pytest.approx(objective(zero))
    np.testing.assert_allclose(found.gradient, approx_fprime(zero, objective), atol=1e-5)
    np.testing.assert_allclose(found.hessian, hessian, atol=1e-2)


@pytest.mark.parametrize("have", [0, 5, 30, 45])
@pytest.mark.parametrize("effect", [0.8, 1.0, 1.7])
def test_sample_sizes_against_integer_search(effect, have):
    need = (2 * norm.ppf(0.95) / effect) ** 2
    grid = itertools.product(range(max(have, 4), 51), range(4, 51))
    least = min(a + b for a, b in grid if a * b / (a + b) >= need)
    first, second = noise.sample_sizes(1.0, effect, have, 0)
    assert first * second / (first + second) >= need
    assert first + second <= least + 1  # both are rounded up


def test_sample_sizes_at_their_limits():
    sizes = [noise.sample_sizes(sd, 1.0, 0, 0) for sd in (0.0, 1.0, 1e300)]
    assert sizes == [(4, 4), (22, 22), (50, 50)]


def test_pooled_noise():
    samples = [mean + RNG(mean).normal(0, [1, 3], (2000, 2)) for mean in (0, 50)]
    np.testing.assert_allclose(noise.pooled_noise(samples, False).variances, [1, 9], rtol=0.1)


@pytest.mark.parametrize("variance", [0.0, 0.5])
def test_simulated_rho_against_a_loop(variance):
    points, prior = RNG(0).normal(size=(4, 2)), blank(ball(2), 3, quadratic=False)
    model = models.VectorModel(RNG(1).normal(size=(3, 3)), ball(2))
    parts = models.ols, models.gauss_newton, noise.stacked_in_ball
    found = noise.simulate_rho(points, model, prior, np.full(3, variance), *parts, RNG(2))
    design, rng = models.features(points, False), RNG(2)
    for rho in found:
        values = model.predict(points) + variance**0.5 * rng.standard_normal((4, 3))
        fitted = np.linalg.lstsq(design, values)[0]
        step = gqtpar.gqtpar(
            fitted[1:] @ fitted[0], fitted[1:] @ fitted[1:].T, k_easy=1e-9, k_hard=1e-12
        )
        true, seen = (
            c[0] @ c[0] - np.sum((c[0] + step @ c[1:]) ** 2) for c in (model.coefficients, fitted)
        )
        assert rho == pytest.approx(true / seen if variance else 1, abs=1e-5)


@pytest.mark.parametrize(
    ("simulated", "rho", "expected"), [(0.9, 0, 2), (0.3, 0, 3), (0.0, 0.5, 3), (0.0, 0, 4)]
)
def test_repetitions(simulated, rho, expected):
    assert noise.adjust_repetitions(np.full(100, simulated), rho, 3) == expected


@pytest.mark.parametrize(("upper", "line"), [(20.0, [2, 4, 8]), (3.0, [2, 3])])
def test_line_search_and_speculative_sample(upper, line):
    bounds, candidate = (np.full(2, -20.0), np.full(2, upper)), np.array([1.0, 0.0])
    found, speculative = acceptance.parallel_points(
        ball(2),
        candidate,
        np.zeros((1, 2)),
        bounds,
        8,
        lambda *a: samplers.optimal_hull(*a, RNG(0)),
    )
    assert found[:, 0].tolist() == line
    np.testing.assert_allclose(
        np.linalg.norm(speculative - candidate, axis=1), [0.75] * (7 - len(line))
    )


@pytest.mark.parametrize(
    ("part", "name"),
    [(part, name) for part, names in BUILT_IN.items() if len(names) > 1 for name in names],
)
def test_every_component_finds_the_minimum(part, name):
    options = {"preset": "paper", "components": Components(**{part: name}), "upper": [0.5, np.inf]}
    options |= {"noisy": name == "noisy", "batch_size": 3 if name == "parallel" else 1}
    options["stopping_maxfun"] = 2000
    if part == "fitter" or name == "identity":
        result = minimize(lambda x: np.sum(np.cosh(x - [1, 0.25])), START, **options)
    else:
        result = least_squares(valley, START, **options)
    np.testing.assert_allclose(result.x, [0.5, 0.25], atol=1e-2)


def test_a_component_of_ones_own():
    ratios = []

    def constant_radius(radius, rho, step_length):
        ratios.append(rho)
        return radius

    own = Components(radius_rule=constant_radius)
    least_squares(lambda x: x - 5, START, preset="paper", components=own, stopping_maxiter=4)
    np.testing.assert_allclose(ratios, [1] * 4)  # the model of linear residuals is exact


def test_components_accept_the_names_of_the_built_in_functions():
    assert {part: tuple(versions) for part, versions in BUILT_IN.items()} == NAMES

"""What users run into, for each preset and kind of objective."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from dissertation.optimizer import Components, EvaluationError, StopReason, least_squares, minimize
from tests.optimizer.cases import START, Recorded, valley, with_noise

INF = np.inf


def run(function, x0, scalar=False, **options):
    if scalar:
        return minimize(lambda x: np.sum(np.square(function(x))), x0, **options)
    return least_squares(function, x0, **options)


@pytest.fixture(
    params=[(p, s, b) for p in ("default", "paper") for s, b in ((0, 1), (1, 1), (0, 4))], ids=str
)
def solve(request):
    preset, scalar, batch_size = request.param
    return partial(run, scalar=scalar, preset=preset, batch_size=batch_size)


@pytest.mark.parametrize(
    ("x0", "lower", "upper", "expected"),
    [
        ([1, 1], None, None, [1, 1]),
        ([0, 0], None, None, [1, 1]),
        ([0, 0], 0, None, [1, 1]),
        ([2, 2], None, 2, [1, 1]),
        ([-1.2, 1], None, [0.5, INF], [0.5, 0.25]),
        ([0.5, 0.25], None, [0.5, INF], [0.5, 0.25]),
        ([2, 0], [2, -INF], [2, INF], [2, 4]),
        ([2, 0], [2, 0], [2, 0], [2, 0]),
    ],
)
def test_starts_and_bounds(solve, x0, lower, upper, expected):
    function = Recorded(valley)
    result = solve(function, x0, lower=lower, upper=upper)
    assert result.converged
    np.testing.assert_allclose(result.x, expected, atol=2e-3)
    calls = np.array(function.calls)
    assert (calls >= (-INF if lower is None else lower)).all()
    assert (calls <= (INF if upper is None else upper)).all()
    assert len(np.unique(calls, axis=0)) == len(calls) == result.n_evaluations
    assert result.fun == pytest.approx(np.sum(valley(result.x) ** 2))


def test_one_parameter(solve):
    assert solve(lambda x: np.exp(x) - 3, 0.0).x == pytest.approx([np.log(3)], abs=1e-4)


def test_fewer_residuals_than_parameters(solve):
    def residuals(x):
        return [x @ x - 4, x[0] - x[1]]

    ends = [solve(residuals, [1.0, 0.5, 0.2, 0.1], seed=seed).fun for seed in range(9)]
    # The paper's regression can put a false root at the centre. Rounding decides for which seeds.
    summary = np.median if solve.keywords["preset"] == "paper" else max
    assert summary(ends) < 1e-8


@pytest.mark.parametrize("bad", [np.nan, INF])
@pytest.mark.parametrize("is_bad", [lambda x: x[1] < -0.05, lambda x: x[0] < -1.2 or x[1] > 1.2])
def test_a_region_without_values(solve, bad, is_bad):
    result = solve(lambda x: np.full(3, bad) if is_bad(x) else valley(x), START)
    np.testing.assert_allclose(result.x, [1, 1], atol=5e-3)


@pytest.mark.parametrize("scalar", [False, True])
def test_the_default_slides_along_an_edge_and_says_so(scalar):
    result = run(lambda x: np.nan if x.sum() > 1 else x - [2, 1], [-3.0, 2.0], scalar)
    np.testing.assert_allclose(result.x, [1, 0], atol=1e-2)
    assert (result.reason, result.converged) == (StopReason.NOT_FINITE, False)


def test_an_exploding_value_does_not_fake_a_minimum():
    t = np.arange(0, 330.0, 10)

    def decay(b):
        with np.errstate(all="ignore"):
            return b[0] + b[1] * np.exp(-t * b[3]) + b[2] * np.exp(-t * b[4])

    data = decay([0.4, 2, -1.5, 0.013, 0.022])
    assert least_squares(lambda b: decay(b) - data, [50, 150, -100, 1, 2]).fun < 2


def test_a_rough_function_ends():
    def rough(x):
        return valley(x) + 1e-3 * np.random.default_rng(x.view(np.uint64)).standard_normal(3)

    result = least_squares(rough, START, n_restarts=0)
    assert result.n_evaluations < 250
    np.testing.assert_allclose(result.x, [1, 1], atol=0.1)


@pytest.mark.filterwarnings("error")
def test_a_function_without_a_minimum():
    assert minimize(lambda x: x[0] + x[1] ** 2, START).reason == StopReason.DIVERGED


def test_a_singular_zero_ends():
    result = least_squares(lambda x: [x[0] + 10 * x[1], (x[0] - x[1]) ** 2], [3.0, -1.0])
    assert result.converged
    assert result.fun < 1e-25


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_flat_function_is_no_success(preset):
    assert least_squares(lambda x: [1.0, 2.0], START, preset=preset).reason == StopReason.FLAT


@pytest.mark.parametrize(
    ("x0", "solution"),
    [
        ([2e4, 3e-6], [5e4, 1e-6]),
        ([1e-12, 1], [0.5, 2]),
        ([0, 0], [4e3, 2]),
        ([2e-7, 1e-7], [1e-7, 3e-7]),
    ],
)
def test_units_need_no_help(x0, solution):
    result = least_squares(lambda x: valley(x / solution), x0)
    np.testing.assert_allclose(result.x, solution, rtol=1e-3)


@pytest.mark.filterwarnings("error")
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 10**6),
    preset=st.sampled_from(["default", "paper"]),
    scalar=st.booleans(),
    noisy=st.booleans(),
    batch_size=st.sampled_from([1, 2, 5]),
    budget=st.integers(1, 80),
)
def test_no_call_leaves_the_bounds_or_the_budget(seed, preset, scalar, noisy, batch_size, budget):
    rng = np.random.default_rng(seed)
    p, k = rng.integers(1, 5, 2)
    matrix, x0 = rng.normal(size=(k, p)), rng.normal(size=p) * rng.choice([0, 1e-3, 1, 100], p)
    lower, upper = x0 + rng.choice([0, 1e-9, 0.3, INF], (2, p)) * [[-1], [1]]
    hole = rng.normal(size=p) * rng.integers(2)

    def exact(x):
        return np.full(k, np.nan) if hole @ (x - x0) > 0.01 else np.sinh(np.tanh(matrix @ x)) - 1

    function = Recorded(with_noise(exact, 0.05 * noisy))
    options = {"preset": preset, "noisy": noisy, "batch_size": batch_size}
    result = run(function, x0, scalar, lower=lower, upper=upper, stopping_maxfun=budget, **options)
    assert len(function.calls) == result.n_evaluations == len(result.history) <= budget
    for x in [*function.calls, result.x]:
        assert ((lower <= x) & (x <= upper)).all()
    assert np.isfinite(result.fun)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("preset", ["default", "paper"])
def test_linear_residuals(seed, preset):
    rng = np.random.default_rng(seed)
    matrix, target = rng.normal(size=(9, 4)), rng.normal(size=9)
    for bound in (INF, 0.15):
        result = least_squares(
            lambda x: matrix @ x - target, np.zeros(4), lower=-bound, upper=bound, preset=preset
        )
        expected = lsq_linear(matrix, target, (-bound, bound), method="bvls").x
        np.testing.assert_allclose(result.x, expected, atol=1e-6)


def test_the_first_step_solves_a_linear_problem():
    matrix = np.random.default_rng(0).normal(size=(9, 4))
    result = least_squares(lambda x: matrix @ (x - 1.1), np.ones(4), stopping_maxfun=4 + 2)
    np.testing.assert_allclose(result.x, 1.1, atol=1e-10)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"stopping_maxfun": 7}, StopReason.MAXFUN),
        ({"stopping_maxiter": 2}, StopReason.MAXITER),
        ({"stopping_maxtime": 0}, StopReason.MAXTIME),
    ],
)
def test_limits(solve, options, reason):
    result = solve(valley, START, **options)
    assert (result.reason, result.converged) == (reason, False)
    assert next(iter(options)) in result.message


def test_nan_at_the_start(solve):
    with pytest.raises(ValueError, match=r"NaN or infinite at the start, x0 = \[-1.2, 1.0\]"):
        solve(lambda x: [np.nan, 1.0], START)


def test_residuals_that_change_length():
    with pytest.raises(EvaluationError, match="2 residuals instead of the 3") as caught:
        least_squares(lambda x: valley(x)[: 3 - (x[0] > 0)], START)
    assert len(caught.value.history) > 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lower": 0}, r"x0\[0\] is -1.2, outside its bounds"),
        ({"lower": 3, "upper": 2}, "hold no value"),
        ({"upper": [1, 2, 3]}, "upper has shape"),
        ({"x_scale": [1, 0]}, "x_scale"),
        ({"preset": "best"}, "preset is 'best'"),
        ({"stopping_maxfun": 0}, "stopping_maxfun is 0"),
        ({"batch_size": 1.5}, "whole number"),
        ({"components": Components()}, "preset='paper'"),
        ({"preset": "paper", "components": Components(aggregator="identity")}, "does not suit"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        least_squares(valley, START, **arguments)


def test_output_of_the_wrong_kind():
    with pytest.raises(ValueError, match="3 values instead of one"):
        minimize(valley, START)
    with pytest.raises(ValueError, match="None instead of real numbers"):
        least_squares(lambda x: None, START)


def test_a_function_may_reuse_its_arrays():
    buffer = np.empty(3)

    def careless(x):
        buffer[:] = valley(x)
        x[:] = 0
        return buffer

    np.testing.assert_allclose(least_squares(careless, START).x, [1, 1], atol=1e-4)


def test_a_restart_leaves_a_local_minimum():
    def two_wells(x):
        return [x[0] ** 2 - 2.6 * x[0] + 1.6, 0.1 * (x[0] - 1.6)]

    alone = least_squares(two_wells, [1.2], n_restarts=0)
    assert alone.x[0] < 1.1
    assert least_squares(two_wells, [1.2], n_restarts=10).x == pytest.approx([1.6])

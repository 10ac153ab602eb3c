import estimagic
import numpy as np
import optimagic as om
import pytest

from dissertation.optimizer import EvaluationError, LeastSquares, Scalar, least_squares
from tests.optimizer.cases import START, valley, with_noise

marked = om.mark.least_squares(lambda x: valley(x))


@pytest.mark.parametrize("algorithm", [LeastSquares, Scalar, LeastSquares(preset="paper")])
@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        (None, [1, 1]),
        (om.Bounds(lower=np.array([-2.0, 0.0])), [1, 1]),
        (om.Bounds(upper=np.array([0.5, np.inf])), [0.5, 0.25]),
    ],
)
def test_minimize(algorithm, bounds, expected):
    result = om.minimize(marked, START, algorithm=algorithm, bounds=bounds)
    np.testing.assert_allclose(result.params, expected, atol=1e-3)
    assert result.success
    assert result.fun == pytest.approx(np.sum(valley(result.params) ** 2))


def test_it_is_the_plain_function_with_batches_on_record():
    result = om.minimize(marked, START, algorithm=LeastSquares(batch_size=4, stopping_maxfun=22))
    plain = least_squares(valley, START, batch_size=4, stopping_maxfun=22)
    np.testing.assert_array_equal(result.history.params, plain.history.x)
    assert len(set(result.history.batches)) == plain.n_batches
    assert (result.success, result.algorithm_output["reason"]) == (False, "maxfun")


def test_maximize_a_pytree_with_a_fixed_parameter():
    result = om.maximize(
        lambda p: -((p["a"] - 2) ** 2) - (p["b"] - p["a"]) ** 2,
        {"a": 0.0, "b": 4.0},
        algorithm=Scalar,
        constraints=om.FixedConstraint(lambda p: p["b"]),
    )
    assert (result.params["a"], result.fun) == pytest.approx((3, -2))


def test_a_finished_checkpoint(tmp_path):
    algorithm = LeastSquares(checkpoint=tmp_path / "run.jsonl")
    first, again = (om.minimize(marked, START, algorithm=algorithm) for _ in range(2))
    np.testing.assert_array_equal(first.params, again.params)
    assert again.n_fun_evals == 0


@pytest.mark.parametrize("batch_size", [1, 3])
def test_an_exception_keeps_the_history(batch_size):
    failing = om.mark.least_squares(lambda x: valley(x) if x[0] < 0 else 1 / 0)
    with pytest.raises(EvaluationError, match="ZeroDivisionError") as caught:
        om.minimize(failing, START, algorithm=LeastSquares(batch_size=batch_size))
    assert len(caught.value.history) >= 3


def test_estimate_msm_recovers_a_lognormal():
    draws = np.random.default_rng(0).standard_normal(2000)

    def moments(params):
        return np.quantile(np.exp(params[0] + params[1] * draws), [0.1, 0.5, 0.9])

    result = estimagic.estimate_msm(
        moments,
        moments([1.0, 0.4]),
        1e-4 * np.eye(3),
        np.array([0.0, 1.0]),
        optimize_options=LeastSquares(),
        bounds=om.Bounds(lower=np.array([-np.inf, 0.01])),
    )
    np.testing.assert_allclose(result.params, [1.0, 0.4], atol=1e-6)


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_noise(preset):
    noisy = om.mark.least_squares(with_noise(lambda x: np.exp(x) - 2, 0.1))
    algorithm = LeastSquares(noisy=True, preset=preset, stopping_maxfun=600)
    np.testing.assert_allclose(
        om.minimize(noisy, START, algorithm=algorithm).params, np.log(2), atol=0.1
    )

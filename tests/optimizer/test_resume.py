"""Checkpoints, warm starts and cores."""

import subprocess
import sys

import numpy as np
import pytest

from dissertation.optimizer import (
    EvaluationError,
    History,
    least_squares,
    load_history,
    minimize,
    save_history,
)
from tests.optimizer.cases import START, Recorded, valley, with_noise

VERSION_1 = """\
{"format": "dissertation.optimizer.history", "version": 1}
{"x": [0.1, 2.0], "values": [1e-300, "nan"]}
{"x": [0.2, 2.0], "values": ["-inf", 3.0]}
"""


def failing_at(call, function, error=ZeroDivisionError):
    counted = Recorded(function)

    def failing(x):
        if len(counted.calls) == call:
            raise error
        return counted(x)

    return failing


@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("batch_size", [1, 4])
@pytest.mark.parametrize("call", [1, 2, 14])
def test_a_resumed_run_is_the_uninterrupted_one(tmp_path, preset, noisy, batch_size, call):
    options = {"preset": preset, "noisy": noisy, "batch_size": batch_size, "stopping_maxfun": 60}
    whole = least_squares(with_noise(valley, 0.1 * noisy), START, **options)
    options["checkpoint"] = tmp_path / "run.jsonl"
    function = Recorded(with_noise(valley, 0.1 * noisy))
    with pytest.raises(KeyboardInterrupt) as caught:
        least_squares(failing_at(call, function, KeyboardInterrupt), START, **options)
    assert len(caught.value.history) == call
    resumed = least_squares(function, START, **options)
    np.testing.assert_array_equal(function.calls, whole.history.x)
    np.testing.assert_array_equal(resumed.x, whole.x)
    assert resumed.n_evaluations == whole.n_evaluations - call
    assert least_squares(None, START, **options).reason == whole.reason


def test_a_killed_process_resumes(tmp_path):
    path = tmp_path / "run.jsonl"
    program = f"""
import itertools, os
from dissertation.optimizer import least_squares
calls = itertools.count()
def valley(x):
    return os._exit(9) if next(calls) == 9 else [10 * (x[1] - x[0] ** 2), 1 - x[0], 0.3]
least_squares(valley, [-1.2, 1.0], checkpoint={str(path)!r})
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 9
    path.write_bytes(path.read_bytes() + b'{"x": [0.3')
    resumed, whole = least_squares(valley, START, checkpoint=path), least_squares(valley, START)
    assert resumed.n_evaluations == whole.n_evaluations - 9
    np.testing.assert_array_equal(load_history(path).values, whole.history.values)


def test_an_exception_keeps_the_history():
    with pytest.raises(EvaluationError, match="ZeroDivisionError") as caught:
        least_squares(failing_at(8, valley), START)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    resumed = least_squares(valley, START, history=caught.value.history)
    assert resumed.n_evaluations == least_squares(valley, START).n_evaluations - 8


def test_an_exception_keeps_the_rest_of_its_batch():
    with pytest.raises(EvaluationError) as caught:
        least_squares(lambda x: valley(x) if x[0] == -1.2 else 1 / 0, START, batch_size=3)
    assert len(caught.value.history) == 2


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_points_from_elsewhere_save_evaluations(preset):
    points = 1 + 0.05 * np.random.default_rng(0).standard_normal((12, 2))
    function = Recorded(valley)
    history = History(points, [valley(x) for x in points])
    warm = least_squares(function, START, history=history, preset=preset, n_restarts=0)
    cold = least_squares(valley, START, preset=preset, n_restarts=0)
    np.testing.assert_allclose(warm.x, [1, 1], atol=1e-3)
    assert warm.n_evaluations < 0.7 * cold.n_evaluations
    assert len(warm.history) == 12 + len(function.calls)


@pytest.mark.parametrize("change", [{"batch_size": 3}, {"preset": "paper"}, {"upper": [0.5, 2]}])
def test_other_options_repeat_no_evaluation(change):
    first, function = least_squares(valley, START, stopping_maxfun=12), Recorded(valley)
    result = least_squares(function, START, history=first.history, **change)
    assert result.converged
    assert not {x.tobytes() for x in first.history.x} & {x.tobytes() for x in function.calls}


def test_a_nan_at_the_start_does_not_poison_the_checkpoint(tmp_path):
    with pytest.raises(ValueError, match="at the start"):
        least_squares(lambda x: valley(x) * np.nan, START, checkpoint=tmp_path / "run")
    assert least_squares(valley, START, checkpoint=tmp_path / "run").converged


def test_format_version_1(tmp_path):
    (tmp_path / "old").write_text(VERSION_1)
    history = load_history(tmp_path / "old")
    np.testing.assert_array_equal(history.values, [[1e-300, np.nan], [-np.inf, 3]])
    save_history(history, tmp_path / "new")
    assert (tmp_path / "new").read_text() == VERSION_1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2\n", "not a history"),
        ("notes", "not a history"),
        (VERSION_1.replace(": 1}", ": 2}"), "format version 2"),
        (VERSION_1.replace("0.2, ", ""), "Line 3 .* is damaged"),
        (VERSION_1.replace(", 2.0", ""), "has 1 parameters, x0 has 2"),
    ],
)
def test_an_unfit_file_is_left_alone(tmp_path, content, message):
    (tmp_path / "file").write_text(content)
    with pytest.raises(ValueError, match=message):
        least_squares(valley, START, checkpoint=tmp_path / "file")
    assert (tmp_path / "file").read_text() == content


def test_a_scalar_checkpoint(tmp_path):
    first = minimize(lambda x: x @ x, START, checkpoint=tmp_path / "run")
    np.testing.assert_array_equal(load_history(tmp_path / "run").fun, first.history.fun)
    with pytest.raises(ValueError, match="holds scalar values"):
        least_squares(valley, START, checkpoint=tmp_path / "run")


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_cores_do_not_change_the_history(preset):
    options = {"preset": preset, "batch_size": 4, "stopping_maxfun": 40}
    one, two = (
        least_squares(lambda x: [x[0] ** 2 - 2, x[1], 1], START, n_cores=n, **options)
        for n in (1, 2)
    )
    np.testing.assert_array_equal(one.history.x, two.history.x)

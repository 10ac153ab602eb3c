"""What a result prints."""

from dissertation.optimizer import least_squares, minimize
from tests.optimizer.cases import START, Recorded, valley


def words(summary):
    return [line.split() for line in summary.splitlines()]


def test_summary_has_the_minimum_and_its_cost():
    function = Recorded(valley)
    lines = words(least_squares(function, START).summary())
    assert ["Objective:", "0.09"] in lines
    assert ["Converged:", "yes"] in lines
    assert ["Evaluations:", str(len(function.calls))] in lines
    assert ["x[1]", "1"] in lines


def test_summary_says_that_a_run_did_not_converge():
    summary = minimize(lambda x: valley(x) @ valley(x), START, stopping_maxfun=5).summary()
    assert ["Converged:", "NO"] in words(summary)
    assert "stopping_maxfun" in summary

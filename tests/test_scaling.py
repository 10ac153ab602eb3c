import pytest

from benchmarks.scaling import duration


@pytest.mark.parametrize(("cores", "expected"), [(1, 15), (2, 11), (3, 7), (64, 7)])
def test_three_runs_between_data_and_a_figure(cores, expected):
    needs = {"data": set(), "a": {"data"}, "b": {"data"}, "c": {"data"}, "figure": {"a", "b", "c"}}
    seconds = {"data": 1, "a": 4, "b": 4, "c": 4, "figure": 2}
    assert duration(seconds, needs, cores) == expected

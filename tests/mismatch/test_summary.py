"""What a result prints."""

from dissertation.mismatch import measure_mismatch
from tests.mismatch.panels import one_period, random_panel


def test_summary_has_the_measures_in_percent_and_the_notes():
    summary = measure_mismatch(one_period(searchers=[90, 10], vacancies=[50, 50])).summary()
    lines = [line.split()[:2] for line in summary.splitlines()]
    assert ["h_st", "11.8"] in lines  # 2 sqrt(50) / (sqrt(90) + sqrt(10)) - 1
    assert ["share_moved", "40"] in lines
    assert "0.5 (fixed)" in summary
    assert "supports h_st, but not" in summary


def test_summary_gives_an_estimated_elasticity_with_its_error():
    result = measure_mismatch(random_panel(), alpha="estimate")
    assert f"(standard error {result.efficiency.alpha_se:.2g})" in result.summary()

"""Against regressions by statsmodels and allocations by a convex solver."""

import json

import numpy as np
import pandas as pd
import pytest

from dissertation.mismatch import estimate_efficiency, measure_mismatch

pytestmark = pytest.mark.reference


@pytest.fixture(scope="module")
def expected(reference_dir):
    return json.loads((reference_dir / "expected.json").read_text())


@pytest.fixture(scope="module")
def panel(reference_dir):
    return pd.read_csv(reference_dir / "panel.csv")


@pytest.fixture(scope="module")
def result(panel, expected):
    return measure_mismatch(panel, **expected["inputs"])


def test_efficiency(panel, expected):
    options = {name: value for name, value in expected["inputs"].items() if name != "beta"}
    fit = estimate_efficiency(panel, **options)
    np.testing.assert_allclose(fit.aggregate, expected["aggregate_efficiency"], rtol=0, atol=1e-7)
    np.testing.assert_allclose(fit.relative, expected["relative_efficiency"], rtol=0, atol=1e-7)


def test_time_averages_of_all_configurations(result, expected):
    assert len(result.configurations) == len(expected["time_averages"])
    for key, means in expected["time_averages"].items():
        switches = tuple(part.endswith("1") for part in key.split("_"))
        ours = result.configurations.loc[switches][list(means)].to_dict()
        assert ours == pytest.approx(means, abs=2e-5), key


def test_series(result, expected):
    for name, values in expected["full_configuration"].items():
        np.testing.assert_allclose(result.series[name], values, rtol=0, atol=2e-5, err_msg=name)


def test_last_allocation(result, expected):
    last = result.allocation.query("t == t.max()")["planner_searchers"]
    np.testing.assert_allclose(last, expected["planner_searchers_last_period"], rtol=1e-4)

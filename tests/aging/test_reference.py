import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from dissertation.aging import Factor, Measure, Model, log_likelihood

pytestmark = pytest.mark.reference


@pytest.fixture(scope="module")
def case(reference_dir):
    expected = json.loads((reference_dir / "expected.json").read_text())
    table = pd.read_csv(reference_dir / "params.csv")
    loadings, factors = table[table["kind"] == "loading"], {}
    for name, form in zip(expected["factors"], expected["transitions"], strict=True):
        measures = []
        for measure, rows in loadings[loadings["name2"] == name].groupby("name1"):
            options = {"periods": list(rows["period"]), "invariant": False}
            if not measures:  # any normalization will do, since the gradient covers fixed entries
                own = table[(table["name1"] == measure) & (table["period"] == rows["period"].min())]
                for kind in ("loading", "intercept"):
                    options[kind] = dict(own[own["kind"] == kind].set_index("period")["value"])
            measures.append(Measure(measure, **options))
        factors[name] = Factor(measures, transition=form)
    periods = sorted(loadings["period"].unique())
    model = Model(factors, periods=periods, stages=periods[:-1], kappa=expected["kappa"])
    parameters = table.assign(
        kind=table["kind"].replace("meas_sd", "error_sd"),
        name=table["name1"],
        term=table["name2"].mask(table["kind"] == "loading"),
    )
    arguments = (model, parameters, pd.read_csv(reference_dir / "data.csv"))
    return SimpleNamespace(arguments=arguments, expected=expected, gradient=table["gradient"])


@pytest.mark.parametrize("method", ["unscented", "square_root"])
def test_total_and_each_person(case, reference_dir, method):
    result = log_likelihood(*case.arguments, method=method)
    expected = pd.read_csv(reference_dir / "loglike_by_person.csv", index_col="id")["loglike"]
    assert result.total == pytest.approx(case.expected["loglike"], abs=1e-8)
    np.testing.assert_allclose(result.by_person[expected.index], expected, rtol=0, atol=1e-9)
    np.testing.assert_allclose(result.contributions[expected.index], expected, rtol=0, atol=1e-9)
    assert result.log_likelihood == result.total == pytest.approx(expected.sum(), abs=1e-8)


def test_gradient(case):
    result = log_likelihood(*case.arguments, gradient=True)
    np.testing.assert_allclose(result.gradient, case.gradient, rtol=0, atol=1e-6)


def test_exact_moment_filter(case):
    result = log_likelihood(*case.arguments, method="exact_moments")
    assert result.total == pytest.approx(case.expected["loglike_exact_moment_filter"], abs=1e-8)

"""Against the public implementation that goes with Drerup, Enke and von Gaudecker (2017)."""

import json

import numpy as np
import pandas as pd
import pytest

from dissertation.disability import DoubleIndex

pytestmark = pytest.mark.reference
STEPS = {"age": 1, "income": 5, "education": 1}


@pytest.fixture(scope="module")
def expected(reference_dir):
    return json.loads((reference_dir / "double_index_results.json").read_text())


@pytest.fixture(scope="module")
def model(reference_dir, expected):
    """The columns are the outcome, then each index, led by the variable that is not free."""
    data = pd.read_csv(reference_dir / "double_index_data.csv")
    outcome, *names = data.columns
    _, split = (k for k, v in enumerate(names) if v not in expected["free_coefficient_order"])
    return DoubleIndex(data, outcome, names[:split], names[split:], signs=(-1, 1), names=("I", "E"))


@pytest.fixture(scope="module", params=[True, False], ids=["exact", "fast"])
def exact(request):
    return request.param


@pytest.fixture(scope="module")
def given(model, expected, exact):
    pilot = expected["pilot"]["estimate"]
    return model.evaluate(expected["final"]["estimate"], pilot_params=pilot, exact=exact)


@pytest.fixture(scope="module")
def close(exact):
    return lambda value: pytest.approx(value, abs=1e-8 if exact else 1e-6, rel=0)


def test_likelihoods(model, given, expected, exact, close):
    start, pilot, final = expected["start"], expected["pilot"], expected["final"]
    assert list(given.params.index.get_level_values(1)) == expected["free_coefficient_order"]
    assert model.loglike(start, exact=exact) == close(pilot["loglik_at_start"])
    at_start = model.loglike(start, pilot_params=pilot["estimate"], exact=exact)
    assert at_start == close(final["loglik_at_start"])
    assert given.pilot_llf == close(pilot["loglik"])
    assert given.llf == close(final["loglik"])


def test_trimming_and_floors(given, expected, close):
    assert given.trimming["pilot"].sum() == expected["pilot"]["n_kept_by_covariate_trimming"]
    assert given.trimming["final"].sum() == close(expected["final"]["sum_of_trimming_weights"])
    np.testing.assert_allclose(given.density_floors, expected["final"]["c0_c1"], rtol=1e-5)


def test_probabilities(given, expected, close):
    left_out, means = given.predict_leave_one_out(), expected["mean_probability"]
    assert list(left_out[:10]) == close(
        expected["final"]["leave_one_out_probability_first_10_rows"]
    )
    assert left_out.mean() == close(means["leave_one_out"])
    assert given.predict().mean() == close(means["all_rows"])
    link = pd.DataFrame(expected["link"])
    assert list(given.link(link["I"], link["E"])) == close(list(link["p"]))


def test_structural_functions_and_partial_effects(given, expected, close):
    for point in expected["asf"]:
        found = given.average_structural_function(point["index"], point["at"], min_size=0)
        assert found["probability"].item() == close(point["sample_average"])
    steps = {name: step for name, step in STEPS.items() if name in expected["ape"]}
    assert given.average_partial_effects(steps)["effect"].to_dict() == close(expected["ape"])


def test_standard_errors(model, expected):
    final = expected["final"]
    given = model.evaluate(final["estimate"], pilot_params=expected["pilot"]["estimate"])
    np.testing.assert_allclose(given.bse, final["se_inverse_hessian"], rtol=0.03)


def test_estimates(model, expected):
    fit, pilot, final = model.fit(expected["start"]), expected["pilot"], expected["final"]
    margin = 0.02 * np.array(final["se_inverse_hessian"])
    assert fit.converged
    pilot_is_close = (abs(fit.pilot_params - pilot["estimate"]) <= margin).all()
    assert pilot_is_close or fit.pilot_llf > pilot["loglik"]
    # Likelihoods compare only under one trimming, which here is ours.
    theirs = model.loglike(final["estimate"], pilot_params=fit.pilot_params)
    assert (abs(fit.params - final["estimate"]) <= margin).all() or fit.llf > theirs

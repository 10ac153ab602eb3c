import numpy as np
import pytest

from dissertation.disability import IdentificationWarning
from tests.disability.samples import PARAMS, at_truth, model, people

DATA = people(200)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"y": DATA["y"] * 2}, {}, "outcome 'y' must be binary"),
        ({"y": 0}, {}, "outcome 'y' is 1 in only 0"),
        ({"x2": 0.1}, {}, "'x2' is constant"),
        ({"x3": 1 - 2 * DATA["x2"]}, {}, "'x3' is collinear with 'x2'\\."),
        ({"z2": DATA["x1"] + DATA["z1"]}, {}, "'z2' is collinear with 'x1', 'z1'"),
        ({}, {"first": ["x3", "x1"]}, "normalizing variable 'x3' is binary"),
        ({"z1": DATA["z3"] + 1}, {"second": ["z1"]}, "normalizing variable 'z1' is binary"),
        ({}, {"second": ["z1", "x1"]}, "normalizing variable 'x1' is in both"),
        ({}, {"first": ["x1", "z1"]}, "normalizing variable 'z1' is in both"),
        ({}, {"first": ["x1", "x2", "x2"]}, "lists 'x2' twice"),
        ({}, {"first": ["x1", "y"]}, "outcome 'y' is also a covariate"),
        ({}, {"first": "x1"}, "'first' needs a list"),
        ({}, {"first": ["x1"], "second": ["z1"]}, "no coefficient"),
        ({}, {"first": ["x1", "age"]}, "no column 'age'"),
        ({"x2": "high"}, {}, "'x2' is not numeric"),
        ({"x2": DATA["x2"].mask(DATA.index == 7, np.inf)}, {}, "'x2' is infinite in row 7"),
        ({"z2": np.nan}, {}, "missing in 'z2'"),
        ({}, {"signs": (2, 1)}, "signs must be"),
        ({}, {"names": ("a", "a")}, "names must be"),
    ],
)
def test_bad_data_is_refused_by_name(columns, options, message):
    with pytest.raises(ValueError, match=message):
        model(DATA.assign(**columns), **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: model(DATA).fit([1, 2]), "start_params must be 4 finite numbers, for x2, x3"),
        (lambda: model(DATA).fit(n_starts=0), "n_starts is 0"),
        (lambda: model(DATA).evaluate(PARAMS, pilot_params=PARAMS, cov_params=[1]), "4 by 4"),
        (lambda: at_truth(DATA).average_structural_function("third"), "no index 'third'"),
        (lambda: at_truth(DATA).average_partial_effects({"age": 1}), "'age', which is in neither"),
        (lambda: at_truth(DATA).predict(DATA.drop(columns="z3")), "no column 'z3'"),
        (lambda: at_truth(DATA).bootstrap(n_draws=1), "n_draws is 1"),
        (lambda: at_truth(DATA).conf_int(95), "alpha is 95"),
        (lambda: at_truth(DATA).surface(box=(5, 95)), "box must"),
        (lambda: at_truth(DATA).surface(n_points=0), "n_points is 0"),
        (lambda: at_truth(DATA).slices(n_points=3, points=5), "Give n_points alone"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"x3": DATA["y"]}, {}, "'x3' separates the outcome 'y'"),
        ({"z2": DATA["z2"] - 20 * DATA["y"]}, {}, "'z2' separates the outcome 'y'"),
        ({"y": DATA["x1"] > DATA["z2"]}, {}, "columns 'x1', 'z2' separate the outcome"),
        ({"w": DATA["x1"]}, {"weights": "w"}, "weight 'w' is negative in row"),
        ({}, {"weights": DATA["x1"]}, "weights must be the name of a column"),
        ({"town": "Bonn"}, {"clusters": "town"}, "'town' has one cluster"),
        ({}, {"first": ["x1", "C(x2)"]}, "from 2 to 60 categories, and has 200"),
        ({}, {"first": ["C(x3)", "x1"]}, "must begin with a continuous variable"),
        ({}, {"second": ["z1", "I(x1**2)"]}, "normalizing variable 'x1' is in both"),
        ({}, {"second": ["z1", "C(x3)"]}, "'x3' is listed both as a number and as categories"),
    ],
)
def test_what_cannot_be_fitted_is_refused_before_any_search(columns, options, message):
    searches = []
    with pytest.raises(ValueError, match=message):
        model(DATA.assign(**columns), **options).fit(progress=searches.append)
    assert searches == []


def test_a_group_with_one_outcome_is_named():
    rare = DATA.assign(x3=DATA["y"] * (DATA.index < 30))
    with pytest.warns(IdentificationWarning, match=r"outcome is 1 in all \d+ rows where 'x3' is 1"):
        model(rare).fit(n_starts=1, smoother="paper")

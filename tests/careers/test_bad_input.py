"""Each mistake gets a message that names its cause and its place."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import careers
from dissertation.careers.chapter import published_model
from tests.careers.cases import SUBSIDY, short, starting_with

MODEL = short(4)
PANEL = pd.DataFrame(
    {
        "person": "Ed",
        "age": [16, 17, 18],
        "h": [10, 11, 11],
        "last_choice": ["school", "school", "blue"],
        "choice": ["school", "blue", "home"],
        "wage": [np.nan, 9000, np.nan],
    }
)


def test_a_missing_parameter():
    values = {name: v for name, v in MODEL.parameters.items() if name != "wage.blue.stayer"}
    with pytest.raises(ValueError, match=r"Missing parameters .* 'wage\.blue\.stayer'"):
        replace(MODEL, parameters=values)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wage.blue.stayr": 1}, "'wage.blue.stayr'. Did you mean 'wage.blue.stayer'"),
        ({"wage.blue.stayer": np.nan}, "wage.blue.stayer is NaN, but must be a finite number"),
        ({"discount.delta": 94}, "discount.delta is 94"),
        ({"wage.blue.constant": 9000}, "not amounts of money"),
        ({"chol.white.white": 400}, "shocks are in logs"),
    ],
)
def test_bad_parameters(changes, message):
    with pytest.raises(ValueError, match=message):
        careers.solve(MODEL.with_parameters(changes))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: published_model("basic"), "No model is named 'basic'"),
        (lambda: short(4, initial_conditions=starting_with(2)), "Row 1 .* h16 is 2"),
        (lambda: careers.solve(short(5000)), "GiB of memory"),
        (lambda: careers.simulate(MODEL, n_persons=10**12), "GiB of memory"),
        (lambda: careers.simulate(MODEL, careers.Policy(types=[5])), "names type 5"),
        (lambda: careers.simulate(MODEL, careers.Policy(changes={"fee": 1})), "policy: 'fee'"),
        (lambda: careers.fit(MODEL, PANEL, free=["beta"]), "Unknown parameters in free"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 2], [2, 1]], "not positive semidefinite.*eigenvalue -1.*nonpec.home.constant"),
        ([[1, 0], [0, -1]], "not positive semidefinite, as a variance is negative"),
        ([[1, 0.5], [0, 1]], "not symmetric"),
        ([[1, np.nan], [0, 1]], "no finite number: see nonpec.school.constant with nonpec.home"),
    ],
)
def test_bad_covariances(matrix, message):
    names = ["nonpec.school.constant", "nonpec.home.constant"]
    with pytest.raises(ValueError, match=message):
        careers.bootstrap(MODEL, pd.DataFrame(matrix, names, names), SUBSIDY, n_draws=1)


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        (PANEL.assign(h=[10, 11, 12]), "age 18: h is 12, but the earlier choices give 11"),
        (PANEL.assign(h=[20, 21, 21]), "age 16: school is chosen with 20 years"),
        (PANEL.assign(k_blue=[0, 1, 1]), "age 17: k_blue is 1"),
        (PANEL.assign(age=[16, 17, 19]), "age 19: the row of age 18 is missing"),
        (PANEL.assign(age=[16, 17, 17]), "age 17: there are two rows"),
        (PANEL.assign(age=[17, 18, 19]), "age 17: a history must start at age 16"),
        (PANEL.assign(choice=["school", "farm", "home"]), "age 17: the choice is 'farm'"),
        (PANEL.assign(last_choice="school"), "age 18: .* a year before was 'blue'"),
        (PANEL.assign(wage=[np.nan, -5, np.nan]), "age 17: the wage is -5"),
        (PANEL.assign(wage=100), "age 16: there is a wage, but the choice is school"),
    ],
)
def test_impossible_histories(panel, message):
    with pytest.raises(ValueError, match=f"Person Ed at {message}"):
        careers.log_likelihood(MODEL, panel)

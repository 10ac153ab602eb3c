"""The likelihood, its derivatives and its maximum."""

import itertools

import numpy as np
import pandas as pd
import pytest

from dissertation import careers
from dissertation.careers.likelihood import Objective
from dissertation.careers.shocks import sobol_normals, standard_points
from dissertation.numerics.convergence import ConvergenceWarning
from tests.careers import twin
from tests.careers.cases import short

MODEL = short(5, {"chol.home.blue": 2000, "chol.school.white": -3000})
SMALL = {"n_points": 64, "n_shocks": 64}
FREE = ["wage.blue.constant", "nonpec.home.constant", "nonpec.school.h_ge_12", "chol.blue.blue"]


@pytest.fixture(scope="module")
def panel():
    people = careers.simulate(MODEL, n_persons=600, n_points=64, seed=1)
    return people.assign(wage=people["wage"].mask(people.index % 7 == 0))


def test_contributions_agree_with_the_twin(panel):
    model, early = short(3, MODEL.parameters), panel[panel["period"] < 3]
    workers = early.loc[early["wage"].notna(), "person"].unique()[:6]
    data = early[early["person"].isin(workers)]
    slow = twin.Twin(model, [standard_points(64, t, 0) for t in range(3)])
    z = sobol_normals(8192, np.random.default_rng(0))
    expected = [slow.log_likelihood(rows, z, tau=2000) for _, rows in data.groupby("person")]
    found = careers.log_likelihood(model, data, n_points=64, n_shocks=8192, tau=2000)
    np.testing.assert_allclose(found.contributions, expected, atol=0.03)


def test_the_probabilities_of_all_histories_sum_to_one():
    rows = [
        (person, age, choice)
        for person, history in enumerate(itertools.product(twin.CHOICES, repeat=2))
        for age, choice in enumerate(history, start=16)
    ]
    data = pd.DataFrame(rows, columns=["person", "age", "choice"]).assign(wage=np.nan)
    first = data["age"] == 16
    data = data.assign(h=np.where(first, 11, np.nan), last_choice=np.where(first, "school", None))
    found = careers.log_likelihood(MODEL, data, n_points=64, n_shocks=2048)
    assert np.exp(found.contributions).sum() == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("model", [MODEL, short(6, name="kw1994_3")], ids=["1997", "1994"])
def test_gradient_and_scores_agree_with_differences(model):
    data = careers.simulate(model, n_persons=100, n_points=64, seed=1).query("period < 4")
    objective = Objective(model, data, tau=2000, shortcuts=False, seed=0, **SMALL)
    names = list(model.parameters)
    scores = objective.scores(model, names)[1]
    sizes, gradient = np.linalg.norm(scores, axis=0), objective.value_and_gradient(model, names)[1]
    for name, size, slope, total in zip(names, sizes, gradient, scores.sum(axis=0), strict=True):
        step = min(0.002 / size, 100) if size else 0.01  # well below tau, or curvature shows
        above, below = (
            objective.contributions(model.with_parameters({name: model.parameters[name] + s}))
            for s in (step, -step)
        )
        difference = (above.log_likelihood - below.log_likelihood).sum() / (2 * step)
        assert slope == pytest.approx(difference, abs=0.03 * size + 1e-9), name
        # Scores come from secants, which may span a kink of the maximum over 64 points.
        assert total == pytest.approx(difference, abs=0.05 * size + 1e-9), name


def test_the_score_test_keeps_the_truth_and_rejects_another_point(panel):
    assert careers.log_likelihood(MODEL, panel, scores=FREE).p_value > 0.01
    wrong = MODEL.with_parameters({"wage.blue.constant": 9.0})
    assert careers.log_likelihood(wrong, panel, scores=FREE).p_value < 1e-6


def test_a_fit_recovers_the_parameters_and_survives_saving(panel, tmp_path):
    start = MODEL.with_parameters(dict(zip(FREE, (8.7, 17_000, -1000, 0.3), strict=True)))
    fit = careers.fit(start, panel, free=FREE, n_points=64, n_shocks=256)
    found = fit.parameters.loc[FREE]
    assert fit.converged
    assert ((found["value"] - pd.Series(MODEL.parameters)[FREE]).abs() < 3 * found["se"]).all()
    assert ((found["value"] - pd.Series(start.parameters)[FREE]).abs() > 3 * found["se"]).all()
    assert (fit.parameters.drop(FREE)["flag"] == "fixed").all()

    summary = fit.summary()
    assert f"{fit.log_likelihood:.3f}" in summary
    assert "4 free, 84 fixed" in summary
    row = next(line for line in summary.splitlines() if line.startswith(FREE[0]))
    assert row.split()[1:] == [f"{found.at[FREE[0], column]:.4g}" for column in ("value", "se")]

    careers.save_fit(fit, tmp_path / "fit.json")
    loaded = careers.load_fit(tmp_path / "fit.json")
    assert (loaded.model, loaded.log_likelihood) == (fit.model, fit.log_likelihood)
    pd.testing.assert_frame_equal(loaded.covariance, fit.covariance)


@pytest.mark.parametrize(("shock", "flag"), [(0.8, "bound"), (0.2, "")])
def test_an_error_in_wages_rests_at_zero_only_if_that_is_best(panel, shock, flag):
    """The wages have a spread of about 0.45, which the error makes up if the shock does not."""
    free = ["wage.blue.constant", "meas_error.blue.sd"]
    start = MODEL.with_parameters({"chol.blue.blue": shock, free[1]: 0.005})
    fit = careers.fit(start, panel, free=free, **SMALL)
    error = fit.parameters.loc[free[1]]
    assert fit.converged
    assert (error["flag"], error["value"] == 0, np.isnan(error["se"])) == (flag, *[bool(flag)] * 2)
    assert list(fit.parameters.index[fit.at_bound]) == [free[1]] * bool(flag)


@pytest.mark.filterwarnings("ignore::dissertation.ConvergenceWarning")
@pytest.mark.parametrize(
    ("function", "options"),
    [(careers.log_likelihood, {}), (careers.fit, {"free": FREE[:1], "max_evaluations": 1})],
)
def test_shocks_are_counted_under_either_name_but_not_both(panel, function, options):
    def value(**count):
        return function(MODEL, panel[:300], n_points=16, **options, **count).log_likelihood

    assert value(n_shocks=8) == value(n_draws=8) != value() == value(n_shocks=512)
    with pytest.raises(ValueError, match="Give n_shocks alone"):
        value(n_shocks=8, n_draws=512)
    for name in ("n_shocks", "n_draws"):
        with pytest.raises(ValueError, match=f"{name} is 0"):
            value(**{name: 0})


def test_a_fit_says_what_went_wrong(panel):
    start = MODEL.with_parameters({FREE[0]: 8.5})
    with pytest.warns(ConvergenceWarning, match="Reached max_evaluations"):
        assert not careers.fit(start, panel, free=FREE, max_evaluations=2, **SMALL).converged
    free = [FREE[0], "nonpec.home.age_21_plus"]  # nobody gets that old
    with pytest.warns(ConvergenceWarning, match="does not identify 'nonpec.home.age_21_plus'"):
        fit = careers.fit(MODEL, panel, free=free, **SMALL)
    assert fit.parameters.at[free[1], "flag"] == "unidentified"

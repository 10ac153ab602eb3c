"""Files as format 1 stored them. They are never written anew: later formats get a new folder."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dissertation import aging, careers, covid, disability, health
from dissertation.careers import cli as careers_command
from dissertation.careers.chapter import published_model
from dissertation.demography import cli as demography_command
from dissertation.disability import cli as disability_command
from dissertation.insurance import cli as insurance_command
from dissertation.reading.toml_files import read_toml

STORED = Path(__file__).with_name("version_1")


def test_aging_fit_and_model():
    fit = aging.load_fit(STORED / "aging_fit.json")
    assert fit.model == read_toml(STORED / "aging.toml", aging.Model)
    assert (fit.converged, fit.n_persons) == (True, 600)
    assert fit.log_likelihood == pytest.approx(-9406.655, abs=1e-3)
    free = fit.parameters[~fit.parameters["fixed"]]
    np.testing.assert_allclose(np.diag(fit.covariance) ** 0.5, free["se"])
    ten_persons = pd.read_csv(STORED / "synthetic_panel.csv")
    total = aging.log_likelihood(fit.model, fit.parameters, ten_persons).total
    assert total == pytest.approx(-166.679104, abs=1e-5)  # the values keep their meaning


def test_disability_fit_and_model():
    people = pd.read_csv(STORED / "synthetic_people.csv")
    fit = disability.load_fit(STORED / "disability_fit.json", people[::-1])
    assert fit.converged
    assert fit.log_likelihood == pytest.approx(-159.660475, abs=1e-5)
    assert fit.parameters["se"].tolist() == pytest.approx([0.255, 3.338, 0.9182, 7.844], rel=2e-3)
    model = read_toml(STORED / "disability.toml", disability_command.ModelFile)
    assert [index.sign for index in model.indices.values()] == [-1, 1]
    with pytest.raises(ValueError, match="made on other data"):
        disability.load_fit(STORED / "disability_fit.json", people[1:])


def test_health_fit_and_model():
    fit = health.load_fit(STORED / "health_fit.json")
    assert fit.model == read_toml(STORED / "health.toml", health.Model)
    assert (fit.converged, fit.n_persons, fit.n_draws) == (True, 1500, 5)
    assert fit.log_likelihood == pytest.approx(-13506.875, abs=1e-3)
    errors = fit.parameters.query("kind == 'emission' and at == 'pain'")["se"]
    assert errors.tolist() == pytest.approx([0.004, 0.004, 0.017, 0.017], abs=5e-4)
    ten_persons = pd.read_csv(STORED / "synthetic_answers.csv")
    total = health.log_likelihood(fit.model, fit.chain, ten_persons).sum()
    assert total == pytest.approx(-105.612393, abs=1e-5)


def test_careers_fit():
    """Its search stopped at once, at the values that had made the data."""
    fit = careers.load_fit(STORED / "careers_fit.json")
    assert (fit.converged, fit.n_persons, fit.model.n_periods) == (True, 300, 6)
    assert fit.model.parameters == published_model("kw1994_1").parameters
    assert fit.log_likelihood == pytest.approx(-5158.025, abs=1e-3)
    errors = fit.parameters["se"].dropna().to_dict()
    assert errors == pytest.approx({"wage.a.constant": 3.767865, "wage.a.schooling": 0.37683})
    np.testing.assert_allclose(np.diag(fit.covariance) ** 0.5, list(errors.values()))


def test_models_that_need_no_fit():
    subsidy = read_toml(STORED / "careers.toml", careers_command.ModelFile)
    assert (subsidy.published, subsidy.policy.tuition_subsidy) == ("extended", 2000)
    scenario = read_toml(STORED / "covid.toml", covid.Scenario)
    assert pd.Timestamp(scenario.start).date() == date(2021, 4, 6)
    assert set(scenario.policies) == {"work_attendance"}
    country = read_toml(STORED / "demography.toml", demography_command.ModelFile)
    assert list(country.economy.machine_elasticity) == [0.8, 0.2]
    reform = read_toml(STORED / "insurance.toml", insurance_command.ModelFile)
    assert (reform.policy.cap, reform.baseline.duration, reform.grid.assets) == (0.9, 4, 60)


def test_saving_what_was_opened_loses_nothing(tmp_path):
    fit = aging.load_fit(STORED / "aging_fit.json")
    aging.save_fit(fit, tmp_path / "again.json")
    again = aging.load_fit(tmp_path / "again.json")
    pd.testing.assert_frame_equal(again.parameters, fit.parameters, check_exact=True)
    assert again.model == fit.model


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:500], "cut off"),
        (lambda text: text.replace("aging.fit", "other.fit"), "is a saved dissertation.other"),
        (lambda text: json.dumps(json.loads(text) | {"version": 99}), "Upgrade the package"),
        (lambda text: text.replace('"fit":', '"fat":'), "is damaged"),
    ],
)
def test_spoilt_fit_is_refused_by_name(tmp_path, spoil, message):
    path = tmp_path / "spoilt.json"
    path.write_text(spoil((STORED / "aging_fit.json").read_text("utf-8")), "utf-8")
    with pytest.raises(ValueError, match=f"spoilt.json.*{message}"):
        aging.load_fit(path)

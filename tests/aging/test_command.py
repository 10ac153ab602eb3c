"""How `dissertation aging fit` finds the column of persons, and what it keeps when a step fails."""

import pandas as pd
import pytest
from click.testing import CliRunner

from dissertation import aging
from dissertation.cli.main import main


@pytest.fixture
def fit(tmp_path, monkeypatch):
    """Fits the example's model to a table, and gives the command's outcome."""
    monkeypatch.chdir(tmp_path)
    CliRunner().invoke(main, "aging example .", catch_exceptions=False)

    def run(table, options=""):
        table.to_csv("panel.csv", index=False)
        line = f"aging fit panel.csv --model model.toml --out out {options}"
        return CliRunner().invoke(main, line, catch_exceptions=False)

    return run


def example(layout="panel"):
    return pd.read_csv(f"synthetic_{layout}.csv", dtype=str)


@pytest.mark.parametrize("layout", ["panel", "wide"])
def test_person_is_taken_where_there_is_no_id(fit, layout):
    done = fit(example(layout).rename(columns={"id": "person"}))
    assert done.exit_code == 0, done.output
    factors = pd.read_csv("out/tables/factors.csv", dtype=str)
    assert "id" not in factors
    assert set(factors["person"]) == set(example()["id"])


def test_id_goes_before_person(fit):
    done = fit(example().assign(person="the same for all"))
    assert done.exit_code == 0, done.output
    assert pd.read_csv("out/tables/factors.csv")["id"].nunique() == 600


def test_person_does_not_replace_a_heading_that_was_asked_for(fit):
    done = fit(example().rename(columns={"id": "person"}), "--person hhidpn")
    assert done.exit_code == 1
    assert "hhidpn" in done.stderr


def test_the_fit_is_kept_if_the_curves_fail(fit):
    done = fit(example().query("period in ('6', '8')"))
    assert done.exit_code == 1
    assert "nobody, or missing values, in period 10" in done.stderr
    assert f"{aging.load_fit('out/fit.json').log_likelihood:.3f}" in done.stdout
    assert len(pd.read_csv("out/tables/factors.csv")) == 1200


@pytest.mark.parametrize("error", [FloatingPointError, MemoryError])
def test_the_fit_is_kept_if_the_factors_fail(fit, monkeypatch, error):
    def fail(*_, **__):
        raise error("It broke.")

    monkeypatch.setattr(aging, "estimate_factors", fail)
    done = fit(example())
    assert done.exit_code == 1
    assert "no persons' factors. It broke. All else is saved" in done.stderr
    assert aging.load_fit("out/fit.json").converged

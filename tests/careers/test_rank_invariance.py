"""A ranking depends on no unit, origin, order or label, and notices what is no policy."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from dissertation import careers
from dissertation.cli.main import main

INCOMES = "a,b\n30000,60000\n40000,70000\n35500,61000\n"


@pytest.fixture
def rank(tmp_path):
    def run(text, *options):
        (tmp_path / "d.csv").write_text(text)
        line = ["careers", "rank", str(tmp_path / "d.csv"), "--resamples", "5", *options]
        return CliRunner().invoke(main, line, catch_exceptions=False)

    return run


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("unit", "origin"), [(1e-20, 0), (0.1, 1e5 / 3), (1e20 / 3, -1e20)])
def test_unit_origin_order_and_labels_change_no_rank(seed, unit, origin):
    rng = np.random.default_rng(seed)
    draws = pd.DataFrame(rng.integers(0, 4, (6, 5)), columns=list("abcde"))  # with many ties
    moved = (origin + unit * draws).sample(frac=1, random_state=seed).iloc[:, ::-1].add_prefix("x")
    exact = careers.rank_policies(draws, estimate=draws.loc[0], tolerance=1e-9, n_resamples=0)
    ours = careers.rank_policies(moved, estimate=moved.loc[0], n_resamples=0)
    np.testing.assert_array_equal(ours.ranks[::-1], exact.ranks)


def test_a_common_disaster_hides_no_difference():
    draws = pd.DataFrame({"a": [1, 100, 200], "b": [1, 110, 210]})
    best = careers.rank_policies(draws, utility=lambda x: -(x**-19)).best
    assert best == {"maximin": ["a", "b"], "minimax_regret": ["b"], "bayes": ["b"]}


def test_a_given_tolerance_is_in_units_of_utility():
    draws = pd.DataFrame({"a": [1e-13, 2e-13], "b": [3e-13, 4e-13]})
    assert careers.rank_policies(draws, tolerance=1e-12).best["bayes"] == ["a", "b"]
    assert careers.rank_policies(draws).best["bayes"] == ["b"]


def test_utilities_that_vanish_are_refused():
    draws = pd.DataFrame({"a": [3e4, 4e4], "b": [6e4, 7e4]})
    with pytest.raises(ValueError, match="too close to zero"):
        careers.rank_policies(draws, utility=lambda x: -np.exp(-x))


@pytest.mark.parametrize("aversion", ["0.9999999999999999", "1", "5", "100"])
def test_more_income_wins_at_any_risk_aversion(rank, aversion):
    done = rank(INCOMES, "--risk-aversion", aversion)
    assert "maximin: b\nminimax_regret: b\nbayes: b\n" in done.stdout


def test_values_are_the_stated_utility(rank, tmp_path):
    rank(INCOMES, "--risk-aversion", "3", "--out", str(tmp_path / "out"))
    rows = json.loads((tmp_path / "out/result.json").read_text())["tables"]["values"]
    assert rows[0]["maximin"] * 30000**2 == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("name", "advice"), [("Weight", "--weight"), ("seed", "--id"), ("Unnamed: 0", "--id")]
)
def test_a_stray_column(rank, name, advice):
    text = f"a,b,{name}\n1.1,1.2,25\n1.3,1.0,7\n"
    done = rank(text)
    assert done.exit_code == 1
    assert f"the column {name} seems to" in done.stderr
    assert advice in done.stderr
    assert f"bayes: {name}" in rank(text, "--policy", "a", "--policy", name).stdout
    with pytest.warns(UserWarning, match=f"the column {name} seems to"):
        careers.rank_policies(pd.DataFrame({"a": [1, 2], name: [25, 7]}))


def test_a_last_row_that_sums_up(rank):
    total, mean = rank(f"{INCOMES}105500,191000\n"), rank(f"{INCOMES}35167,63667\n")
    assert (total.exit_code, mean.exit_code) == (1, 0)
    assert "the last row is the sum" in total.stderr
    assert "last row seems to be the mean" in mean.stderr
    assert "last row" not in rank(f"{INCOMES}35167,65000\n").stderr

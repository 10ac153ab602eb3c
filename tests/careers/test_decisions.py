"""The four rules."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from dissertation import careers
from dissertation.careers.chapter.analysis import example

TABLE = pd.DataFrame({"safe": [2.0, 2, 2], "bold": [1.0, 1, 9]})


def test_the_example_has_its_closed_forms():
    low, high = 3 + 0.75 * 1.6448536 * np.array([-1, 1])
    expected = {
        "maximin": [np.exp(low), 29.08 - 3 * high],
        "minimax_regret": [29.08 - 3 * low - np.exp(low), np.exp(high) - 29.08 + 3 * high],
        "bayes": [(np.exp(high) - np.exp(low)) / (high - low), 20.08],
    }
    ranking = example.ranking()
    np.testing.assert_allclose(ranking.values[list(expected)], pd.DataFrame(expected), rtol=1e-4)
    assert ranking.best == {"as_if": [1, 2], "maximin": [2], "minimax_regret": [1], "bayes": [1]}


@settings(max_examples=40, derandomize=True, deadline=None)
@given(arrays(float, array_shapes(min_dims=2, max_dims=2), elements=st.integers(-5, 5)))
def test_rules_follow_their_definitions(table):
    ranking = careers.rank_policies(pd.DataFrame(table), n_resamples=5)
    for g, column in enumerate(table.T):
        regret = max(max(row) - row[g] for row in table)
        assert list(ranking.values.loc[g]) == pytest.approx([min(column), regret, column.mean()])
        assert ranking.ranks.at[g, "maximin"] == 1 + sum(table.min(axis=0) > min(column))
    np.testing.assert_allclose(ranking.wins.sum(), 1)


def test_utility_and_prior_change_the_choice():
    assert careers.rank_policies(TABLE).best["bayes"] == ["bold"]
    assert careers.rank_policies(TABLE, utility=lambda y: -1 / y).best["bayes"] == ["safe"]
    assert careers.rank_policies(TABLE, weights=[10, 10, 1]).best["bayes"] == ["safe"]


def test_wins_are_the_chance_that_a_resample_keeps_the_winner():
    wins = careers.rank_policies(TABLE, n_resamples=4000).wins
    assert wins.at["bold", "minimax_regret"] == pytest.approx(1 - (2 / 3) ** 3, abs=0.025)
    assert wins.at["bold", "maximin"] == pytest.approx((1 / 3) ** 3, abs=0.01)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE.assign(bold=[1, np.nan, 2]), {}, "'bold' has nan in row 1"),
        (TABLE.assign(bold=[1, 2, "x"]), {}, "'bold' has x in row 2"),
        (TABLE.iloc[:0], {}, "a column for each policy, and rows"),
        (TABLE - 1, {"utility": np.log}, "whose utility is not finite"),
        (TABLE, {"estimate": {"safe": 2}}, "lacks the policies 'bold'"),
        (TABLE, {"weights": [1, 1]}, "2 weights for 3 draws"),
        (TABLE, {"weights": [1, -1, 1]}, "Weight number 2"),
    ],
)
def test_bad_tables_are_named(table, options, message):
    with pytest.raises(ValueError, match=message):
        careers.rank_policies(table, **options)

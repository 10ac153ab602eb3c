import itertools

import numpy as np
import pandas as pd
import pytest

from dissertation.numerics.shapley import coalitions, shapley_values


def test_glove_game():
    """One left glove and two right ones: the scarce side gets two thirds."""
    values = shapley_values(lambda c: float("left" in c and len(c) > 1), ["left", "a", "b"])
    assert values == pytest.approx({"left": 2 / 3, "a": 1 / 6, "b": 1 / 6})


@pytest.mark.parametrize("n", [1, 2, 5])
def test_array_payoffs_agree_with_the_mean_over_all_orders(n):
    rng = np.random.default_rng(n)
    game = {coalition: rng.normal(size=(2, 3)) for coalition in coalitions(range(n))}
    values = shapley_values(game, range(n))
    for player in range(n):
        before = [frozenset(o[: o.index(player)]) for o in itertools.permutations(range(n))]
        gains = [game[others | {player}] - game[others] for others in before]
        np.testing.assert_allclose(values[player], np.mean(gains, axis=0))
    np.testing.assert_allclose(sum(values.values()), game[frozenset(range(n))] - game[frozenset()])


def test_tuples_name_coalitions_in_any_order_and_labels_survive():
    payoffs = {(): 1, ("a",): 2, ("b",): 4, ("b", "a"): 9}
    values = shapley_values({c: pd.Series({"gain": x}) for c, x in payoffs.items()}, "ab")
    assert (values["a"]["gain"], values["b"]["gain"]) == (3, 5)


def test_a_function_is_called_once_for_each_coalition():
    calls = []
    shapley_values(lambda c: calls.append(c) or 0.0, "abcd")
    assert len(calls) == len(set(calls)) == 16


@pytest.mark.parametrize(
    ("game", "players", "message"),
    [
        ({(): 0, ("a",): 1, ("a", "b"): 2}, "ab", r"no payoff for \['b'\]"),
        ({("a", "b"): 1, ("b", "a"): 2}, "ab", "twice"),
        ({"ab": 1}, "ab", "frozenset or a tuple"),
        (len, "aa", "named twice"),
    ],
)
def test_a_malformed_game_is_refused(game, players, message):
    with pytest.raises((ValueError, TypeError), match=message):
        shapley_values(game, players)

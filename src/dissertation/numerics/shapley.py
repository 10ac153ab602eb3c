"""Shapley values: each player's contribution, averaged over all orders of joining.

With n players, player i gets the sum over the coalitions C without i of

    |C|! (n - |C| - 1)! / n! * (payoff(C + i) - payoff(C)).

The values add up to the payoff of all players less that of none.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

Player = TypeVar("Player", bound=Hashable)


def coalitions(players: Iterable[Player]) -> list[frozenset[Player]]:
    """All 2^n subsets, from the empty one to the whole, in an order that never changes."""
    members = list(players)
    if len(set(members)) < len(members):
        raise ValueError(f"A player is named twice in {members}.")
    return [
        frozenset(chosen)
        for size in range(len(members) + 1)
        for chosen in itertools.combinations(members, size)
    ]


def shapley_values(
    game: Callable[[frozenset[Player]], Any] | Mapping[Any, Any], players: Iterable[Player]
) -> dict[Player, Any]:
    """The exact value of each player.

    `game` gives the payoff of a coalition. It is a function of a frozenset, called once for each
    coalition, or a mapping whose keys are frozensets or tuples of players. Payoffs are numbers,
    arrays or pandas objects, and the values are of the same kind.
    """
    members = list(players)
    payoffs = _payoffs(game, coalitions(members))
    n = len(members)
    return {
        player: sum(
            (payoffs[others | {player}] - payoff) / (n * math.comb(n - 1, len(others)))
            for others, payoff in payoffs.items()
            if player not in others
        )
        for player in members
    }


def _payoffs(
    game: Callable[[frozenset[Player]], Any] | Mapping[Any, Any], needed: list[frozenset[Player]]
) -> dict[frozenset[Player], Any]:
    if not isinstance(game, Mapping):
        return {coalition: game(coalition) for coalition in needed}
    given: dict[frozenset[Player], Any] = {}
    for key, payoff in game.items():
        if not isinstance(key, frozenset | tuple):
            raise TypeError(f"A coalition is a frozenset or a tuple of players, not {key!r}.")
        if frozenset(key) in given:
            raise ValueError(f"The game lists the coalition {sorted(key, key=str)} twice.")
        given[frozenset(key)] = payoff
    for coalition in needed:
        if coalition not in given:
            raise ValueError(f"The game has no payoff for {sorted(coalition, key=str)}.")
    return {coalition: given[coalition] for coalition in needed}

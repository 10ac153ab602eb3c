"""The likelihood and the hidden states of a panel, at given probabilities."""

import numpy as np
import pandas as pd

from dissertation.health.chain.model import Chain, Model, require_match
from dissertation.health.chain.panel import Panel, read_panel
from dissertation.health.chain.tree import Expectation, Tables, expect, separate_histories
from dissertation.numerics.checks import shown


def log_likelihood(model: Model, chain: Chain, data: pd.DataFrame) -> pd.Series:
    """Each person's log likelihood, without weights; minus infinity if the chain rules it out."""
    panel, expectation = _smooth(model, chain, data)
    with np.errstate(divide="ignore"):
        by_person = np.bincount(panel.person, np.log(expectation.scale))
    return pd.Series(by_person, panel.persons, name="log_likelihood")


def state_probabilities(model: Model, chain: Chain, data: pd.DataFrame) -> pd.DataFrame:
    """P(state | the person's whole history) for each row of `data`, with its index.

    The columns are the living states 0, 1, ... All are zero in a row that records a death.
    """
    panel, expectation = _smooth(model, chain, data)
    if not expectation.scale.all():
        row = expectation.scale.argmin()
        person = shown(panel.persons[panel.person[row]])
        age = panel.ages[panel.group[row]]
        raise ValueError(
            f"The chain gives probability zero to {model.person} {person} at {model.age} {age}."
        )
    living = expectation.occupancy[panel.source, : model.n_states]
    return pd.DataFrame(living, data.index).rename_axis(columns="state")


def tables_of(model: Model, chain: Chain) -> Tables:
    require_match(model, chain)
    return Tables(chain.entry, chain.transition, tuple(chain.emission[m] for m in model.measures))


def _smooth(model: Model, chain: Chain, data: pd.DataFrame) -> tuple[Panel, Expectation]:
    tables = tables_of(model, chain)
    panel = read_panel(model, data, chain.ages)
    tree = separate_histories(panel)
    return panel, expect(tree, tree.ending(np.ones(len(panel.persons))), tables)

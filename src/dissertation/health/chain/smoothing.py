"""The likelihood and the hidden states of a panel, at given probabilities."""

import numpy as np
import pandas as pd

from dissertation.health.chain.model import Chain, Model, require_match
from dissertation.health.chain.panel import Panel, read_panel
from dissertation.health.chain.tree import Expectation, Tables, expect, separate_histories
from dissertation.numerics.checks import shown


def log_likelihood(model: Model, chain: Chain, data: pd.DataFrame) -> pd.Series:
    """Each person's log likelihood, without weights; minus infinity if the chain rules it out.

    Args:
        model: The measures' codes and the names of the columns.
        chain: The probabilities, such as `Fit.chain`.
        data: A panel as for `fit`, within the chain's ages.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import health
        >>> model = health.Model(measures={"pain": health.Measure([0, 1])})
        >>> chain = health.Chain(
        ...     ages=range(50, 56),
        ...     entry=[0.5, 0.5],
        ...     transition=[[0.9, 0.1], [0.1, 0.9]],
        ...     emission={"pain": [[0.8, 0.2], [0.2, 0.8]]},
        ... )
        >>> panel = pd.DataFrame({"person": 1, "age": [50, 51], "pain": [0, 1]})
        >>> np.exp(health.log_likelihood(model, chain, panel)).round(3).tolist()
        [0.178]
    """
    panel, expectation = _smooth(model, chain, data)
    with np.errstate(divide="ignore"):
        by_person = np.bincount(panel.person, np.log(expectation.scale))
    return pd.Series(by_person, panel.persons, name="log_likelihood")


def state_probabilities(model: Model, chain: Chain, data: pd.DataFrame) -> pd.DataFrame:
    """P(state | the person's whole history) for each row of `data`, with its index.

    The columns are the living states 0, 1, ... All are zero in a row that records a death.

    Args:
        model: The measures' codes and the names of the columns.
        chain: The probabilities, such as `Fit.chain`.
        data: A panel as for `fit`, within the chain's ages.

    Example:
        >>> import pandas as pd
        >>> from dissertation import health
        >>> model = health.Model(measures={"pain": health.Measure([0, 1])})
        >>> chain = health.Chain(
        ...     ages=range(50, 56),
        ...     entry=[0.5, 0.5],
        ...     transition=[[0.9, 0.1], [0.1, 0.9]],
        ...     emission={"pain": [[0.8, 0.2], [0.2, 0.8]]},
        ... )
        >>> panel = pd.DataFrame({"person": 1, "age": [50, 51, 52], "pain": [0, 1, 0]})
        >>> health.state_probabilities(model, chain, panel)[1].round(2).tolist()
        [0.25, 0.33, 0.25]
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

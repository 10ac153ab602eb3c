"""Synthetic panels from a hidden Markov model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dissertation.health.chain.model import Chain, Model, require_match
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory


def simulate(
    model: Model,
    chain: Chain,
    *,
    n_persons: int,
    n_waves: int,
    entry_ages: Sequence[int] | None = None,
    missing_share: float = 0.0,
    seed: int = 0,
) -> pd.DataFrame:
    """A panel with the model's columns, and the hidden state as `true_state`.

    Persons are followed for `n_waves` waves, or until their death or the chain's last age. In a row
    that records a death, `true_state` is the number of living states.

    Args:
        model: The measures' codes and the names of the columns.
        chain: The probabilities to draw from.
        n_persons: The number of persons.
        n_waves: The most rows of one person, which lie one `age_step` apart.
        entry_ages: Each person enters at one of these, drawn with equal chances. By default they
            are all ages of the chain but the last.
        missing_share: The chance that an answer is left empty.
        seed: Fixes the draws.

    Example:
        >>> from dissertation import health
        >>> model = health.Model(measures={"pain": health.Measure([0, 1])})
        >>> chain = health.Chain(
        ...     ages=range(50, 56),
        ...     entry=[0.5, 0.5],
        ...     transition=[[0.9, 0.1], [0.1, 0.9]],
        ...     emission={"pain": [[0.8, 0.2], [0.2, 0.8]]},
        ... )
        >>> panel = health.simulate(model, chain, n_persons=100, n_waves=3, entry_ages=[50])
        >>> len(panel), list(panel.columns)
        (300, ['person', 'age', 'pain', 'true_state'])
    """
    require_match(model, chain)
    require_count("n_persons", n_persons, 1)
    require_count("n_waves", n_waves, 1)
    require_count("seed", seed, 0)
    if not 0 <= missing_share < 1:
        raise ValueError(f"missing_share is {missing_share}, but must lie in [0, 1).")
    entry_ages = chain.ages[:-1] if entry_ages is None else list(entry_ages)
    if not entry_ages or not set(entry_ages) <= set(chain.ages):
        raise ValueError(f"entry_ages must be among the chain's ages, {list(chain.ages)}.")
    n_waves = min(n_waves, len(chain.ages))
    require_memory(
        40.0 * n_persons * n_waves * len(model.columns), f"A panel of {n_persons:,} persons"
    )
    rng = np.random.default_rng(seed)
    person = np.arange(n_persons)
    group = np.searchsorted(chain.ages, rng.choice(entry_ages, n_persons))
    state = draw_categories(chain.entry[group], rng)
    waves = []
    for wave in range(1, n_waves + 1):
        waves.append(np.column_stack([person, np.full(len(person), wave), group, state]))
        stays = (state < model.n_states) & (group < len(chain.ages) - 1)
        person = person[stays]
        group = group[stays]
        state = state[stays]
        state = draw_categories(chain.transition[group, state], rng)
        group = group + 1
    rows = np.vstack(waves)
    person, wave_number, group, state = rows[np.argsort(rows[:, 0], kind="stable")].T
    dead = state == model.n_states
    roles = {
        model.person: person,
        model.wave: wave_number,
        model.age: np.array(chain.ages)[group],
        model.dead: dead.astype(int),
        model.weight: 1.0,
    }
    panel = pd.DataFrame({name: values for name, values in roles.items() if name is not None})
    for name, measure in model.measures.items():
        category = draw_categories(chain.emission[name][np.where(dead, 0, state)], rng)
        codes = pd.array([codes[0] for codes in measure.groups])[category]
        panel[name] = pd.Series(codes).mask(dead | (rng.random(len(dead)) < missing_share))
    return panel.assign(true_state=state)


def draw_categories(chances: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One category for each row of probabilities."""
    return (rng.random((len(chances), 1)) >= chances.cumsum(axis=1)[:, :-1]).sum(axis=1)

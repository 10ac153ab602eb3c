"""A fitted hidden Markov model, and its file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.health.chain.model import Chain, Model
from dissertation.numerics import storage
from dissertation.numerics.plain import from_plain, to_plain
from dissertation.numerics.summary import Summary, summarize, yes_or_no

FORMAT = "dissertation.health.fit"
VERSION = 1


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of `fit`. States are ordered from the best answers to the worst.

    Attributes:
        model: What was fitted.
        method: "full", "two_step" or "closed_form".
        chain: The estimates, as arrays.
        parameters: The same as a table indexed by `kind` (entry, transition, persistence given
            survival, emission), `at` (an age, "all" or a measure), `state` and `outcome`. Beside
            `value` stand the bootstrap's `se`, `lower` and `upper`, which are NaN without draws.
        shares: The share of each state among the panel's living, by age.
        log_likelihood: That of whole histories, weighted, whatever the method.
        converged: False if the search stopped short, a state is empty or two states coincide.
        message: How the search ended, and whatever else deserves notice.
        empty_states: States that hold less than one person-wave in expectation.
        starts: The log likelihood that each start reached (that of step 1 for "two_step").
        n_persons: The persons in the panel.
        n_parameters: The free parameters, as `bic` counts them.
        n_evaluations: E-steps over all starts, without the bootstrap.
        n_draws: The bootstrap draws behind the errors.
    """

    model: Model
    method: str
    chain: Chain
    parameters: pd.DataFrame
    shares: pd.DataFrame
    log_likelihood: float
    converged: bool
    message: str
    empty_states: tuple[int, ...]
    starts: tuple[float, ...]
    n_persons: int
    n_parameters: int
    n_evaluations: int
    n_draws: int

    @property
    def bic(self) -> float:
        """Smaller is better. With weights, it means something only if they average one."""
        return float(self.n_parameters * np.log(self.n_persons) - 2 * self.log_likelihood)

    def summary(self) -> Summary:
        """The sample, the likelihood and the estimated probabilities, as text."""
        facts = {
            "Method": self.method,
            "Persons": f"{self.n_persons:,}",
            "States": self.model.n_states,
            "Parameters": self.n_parameters,
            "Log likelihood": f"{self.log_likelihood:.3f}",
            "BIC": f"{self.bic:.1f}",
            "Bootstrap draws": self.n_draws,
            "Converged": yes_or_no(self.converged),
        }
        estimates = self.parameters.dropna(axis="columns", how="all")
        return summarize("Hidden Markov model", facts, estimates, [self.message])


def save_fit(fit: Fit, path: storage.PathLike) -> None:
    """Write a fit as JSON. It holds no row of the data.

    Args:
        fit: The result of `fit`.
        path: The file, which is replaced if it exists.

    Example:
        >>> import pandas as pd
        >>> from dissertation import health
        >>> model = health.Model(measures={"ill": health.Measure([0, 1])}, measurement_error=False)
        >>> panel = pd.DataFrame({"person": 1, "age": range(50, 55), "ill": [0, 0, 1, 1, 1]})
        >>> health.save_fit(health.fit(model, panel), "fit.json")
        >>> health.load_fit("fit.json").n_persons
        1
    """
    storage.save(to_plain(fit), path, name=FORMAT, version=VERSION)


def load_fit(path: storage.PathLike) -> Fit:
    """Read what `save_fit` wrote.

    Args:
        path: The file.

    Example:
        >>> import pandas as pd
        >>> from dissertation import health
        >>> model = health.Model(measures={"ill": health.Measure([0, 1])}, measurement_error=False)
        >>> panel = pd.DataFrame({"person": 1, "age": range(50, 55), "ill": [0, 0, 1, 1, 1]})
        >>> health.save_fit(health.fit(model, panel), "fit.json")
        >>> health.load_fit("fit.json").chain.persistence[0].round(2)
        array([0.5, 1. ])
    """
    return storage.load(path, lambda plain: from_plain(Fit, plain), name=FORMAT, version=VERSION)


def list_parameters(
    model: Model, chain: Chain, entering: np.ndarray
) -> dict[tuple[str, str, int, str], float]:
    """The rows of `Fit.parameters`. `entering` marks the ages at which someone enters."""
    states = range(model.n_states)
    outcomes = [*map(str, states), "dead"][: model.n_destinations]
    ages = list(enumerate(map(str, chain.ages)))
    entry_ages = [(a, age) for a, age in ages if entering[a]]
    steps = [(0, "all")] if model.transitions == "constant" else ages[:-1]
    rows: dict[tuple[str, str, int, str], float] = {}
    for a, at in [(0, "all")] if model.entry == "constant" else entry_ages:
        rows |= {("entry", at, k, ""): chain.entry[a, k] for k in states}
    for a, at in steps:
        for k in states:
            moves = zip(outcomes, chain.transition[a, k], strict=True)
            rows |= {("transition", at, k, outcome): p for outcome, p in moves}
    persistence = chain.persistence
    for a, at in steps:
        rows |= {("persistence", at, k, ""): persistence[a, k] for k in states}
    for name, measure in model.measures.items():
        labels = [", ".join(map(str, group)) for group in measure.groups]
        for k in states:
            answers = zip(labels, chain.emission[name][k], strict=True)
            rows |= {("emission", name, k, label): p for label, p in answers}
    return rows

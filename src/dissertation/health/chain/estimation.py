"""Fit a hidden Markov model: starts, the order of the states, diagnosis and bootstrap."""

import itertools
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np
import pandas as pd

from dissertation.health.chain import identification
from dissertation.health.chain.closed_form import solve_closed_form
from dissertation.health.chain.em import Estimate, run_em
from dissertation.health.chain.model import Chain, Model
from dissertation.health.chain.panel import MISSING, Panel, read_panel
from dissertation.health.chain.results import Fit, list_parameters
from dissertation.health.chain.shapes import shares
from dissertation.health.chain.smoothing import tables_of
from dissertation.health.chain.tree import Tables, Tree, cross_sections, expect, shared_histories
from dissertation.health.chain.two_step import fit_classes, fit_transitions, pair_counts
from dissertation.numerics.checks import require_choice, require_count
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.limits import require_memory
from dissertation.numerics.progress import Progress, tell
from dissertation.numerics.resampling import (
    bootstrap,
    multinomial_weights,
    percentile_interval,
    standard_error,
)

Method = Literal["full", "two_step", "closed_form"]
ROUGH_TOLERANCE = 1e-8  # for the starts, of which the best is then refined, and for the bootstrap


def fit(
    model: Model,
    data: pd.DataFrame,
    *,
    method: Method = "full",
    n_starts: int = 5,
    n_draws: int = 0,
    level: float = 0.95,
    seed: int = 0,
    start: Chain | None = None,
    tolerance: float = 1e-11,
    max_iterations: int = 10_000,
    progress: Progress = None,
) -> Fit:
    """Estimate a hidden Markov model on a panel with one row for each person and wave.

    Args:
        model: The states, the measures and the names of the columns.
        data: The panel. Its rows may be in any order.
        method: "full" maximizes the likelihood of whole histories by EM. "two_step" is the paper's
            constrained estimator and "closed_form" its identification argument. Both need three
            measures, and take the transitions from the first one.
        n_starts: The number of starts. The first is `start`, else the two-step estimate if there
            is one, else a split of the answers into better and worse. The others are random.
        n_draws: Bootstrap draws of persons, for standard errors and intervals; 0 for none.
        level: The coverage of the percentile intervals, between 0 and 1.
        seed: Fixes the random starts and the draws.
        start: Probabilities from which to start, whose ages the fit then takes.
        tolerance: EM stops when it gains less than this share of the log likelihood.
        max_iterations: The most EM steps in one run.
        progress: A function that is told of each start and each draw, such as `print`.

    Example:
        >>> from dissertation import health
        >>> model = health.Model(measures={"pain": health.Measure([0, 1])})
        >>> chain = health.Chain(
        ...     ages=range(50, 56),
        ...     entry=[0.5, 0.5],
        ...     transition=[[0.9, 0.1], [0.1, 0.9]],
        ...     emission={"pain": [[0.8, 0.2], [0.2, 0.8]]},
        ... )
        >>> panel = health.simulate(model, chain, n_persons=20_000, n_waves=6, entry_ages=[50])
        >>> health.fit(model, panel).chain.persistence[0].round(1)
        array([0.9, 0.9])
    """
    require_choice("method", method, get_args(Method))
    require_count("n_starts", n_starts, 1)
    require_count("n_draws", n_draws, 2 if n_draws else 0)
    require_count("seed", seed, 0)
    require_count("max_iterations", max_iterations, 1)
    for name, value in (("level", level), ("tolerance", tolerance)):
        if not 0 < value < 1:
            raise ValueError(f"{name} is {value}, but must lie between 0 and 1.")
    panel = read_panel(model, data, None if start is None else start.ages)
    identification.require_identified(model, panel)
    require_memory(32.0 * len(panel.depth) * model.n_destinations, f"{len(data):,} rows")
    obstacle = identification.obstacle_to_steps(model, panel, method)
    if method != "full" and obstacle:
        raise ValueError(f"The method {method!r} does not apply: {obstacle}. Use 'full'.")

    search = _Search(model, panel, method, max_iterations)
    rough = max(tolerance, ROUGH_TOLERANCE)
    first = _start(model, panel) if start is None else tables_of(model, start)
    if start is None and method == "full" and not obstacle:
        two_step = replace(search, method="two_step").run(panel.weights, first, rough)
        first = _inside(two_step.tables)
    if not model.measurement_error:
        first = first._replace(emission=(np.eye(model.n_states),))
    if method == "closed_form" or not model.measurement_error:
        n_starts = 1
    runs = []
    for i in range(n_starts):
        tables = _start(model, panel, np.random.default_rng([seed, 0, i])) if i else first
        runs.append(search.maximize(panel.weights, tables, rough))
        tell(progress, f"start {i + 1} of {n_starts}: log likelihood {runs[-1].log_likelihood:.3f}")
    best = max(runs, key=lambda run: run.log_likelihood)
    if best.log_likelihood == -np.inf:
        raise ValueError("The chain given as start rules out some of the histories in the data.")
    estimate = search.run(panel.weights, best.tables, tolerance)

    # EM cannot leave a probability of zero, so each draw starts a little inside.
    inside = _inside(estimate.tables, emission_too=model.measurement_error)

    def refit(rng: np.random.Generator) -> Estimate | None:
        times = multinomial_weights(rng, len(panel.persons))
        draw = search.run(panel.weights * times, inside, rough)
        return None if draw.problem else draw

    draws = bootstrap(refit, [[seed, 1, i] for i in range(n_draws)], progress)
    result = _summarize(search, estimate, runs, draws, n_draws - len(draws), level)
    if not result.converged:
        warnings.warn(result.message, ConvergenceWarning, stacklevel=2)
    return result


@dataclass(frozen=True)
class _Search:
    model: Model
    panel: Panel
    method: Method
    max_steps: int

    @cached_property
    def histories(self) -> Tree:
        return shared_histories(self.panel)

    @cached_property
    def table(self) -> Tree:
        return cross_sections(self.panel)

    def maximize(self, weights: np.ndarray, start: Tables, tolerance: float) -> Estimate:
        """The part of the method that depends on a start."""
        if self.method == "closed_form":
            return solve_closed_form(self.model, self.panel, weights)
        if self.method == "two_step":
            return fit_classes(self.model, self.table, weights, start, tolerance, self.max_steps)
        ending = self.histories.ending(weights)
        return run_em(self.model, self.histories, ending, start, tolerance, self.max_steps)

    def run(self, weights: np.ndarray, start: Tables, tolerance: float) -> Estimate:
        estimate = self.maximize(weights, start, tolerance)
        if self.method == "two_step":
            pairs = pair_counts(self.model, self.panel, weights)
            estimate = fit_transitions(self.model, estimate, pairs)
        return replace(estimate, tables=_ordered(estimate.tables))

    def chain(self, tables: Tables) -> Chain:
        """Where free entry has no entrants, it takes the survivors of the age before."""
        entry = tables.entry.copy()
        if self.method == "full" and self.model.entry == "free":
            for a in np.flatnonzero(~self.entering[1:]):
                entry[a + 1] = shares(entry[a] @ tables.transition[a, :, : entry.shape[1]])
        emission = dict(zip(self.model.measures, tables.emission, strict=True))
        return Chain(self.panel.ages.tolist(), entry, tables.transition, emission)

    @cached_property
    def entering(self) -> np.ndarray:
        return identification.ages_with_data(self.panel)[0]


def _start(model: Model, panel: Panel, rng: np.random.Generator | None = None) -> Tables:
    """Persistent states that tilt the observed answers from better to worse."""
    n_states = model.n_states
    n_ages = len(panel.ages)
    by_pattern = np.bincount(panel.pattern, panel.weights[panel.person], len(panel.answers))
    emission = []
    for answers, n in zip(panel.answers.T, model.n_categories, strict=True):
        observed = shares(np.bincount(answers - MISSING, by_pattern, n + 1)[1:])
        rank = observed.cumsum() - observed / 2
        centre = (np.arange(n_states)[:, None] + 0.5) / n_states
        tilt = -((rank - centre) ** 2) * 2 * n_states
        if rng is not None:
            tilt = tilt * rng.uniform(0, 2) + rng.normal(size=tilt.shape)
        emission.append(shares(observed * np.exp(tilt)))
    staying = 0.8 if rng is None else rng.uniform(0.3, 0.95, (n_states, 1))
    transition = shares(staying * np.eye(n_states, model.n_destinations) + (1 - staying) / n_states)
    entry = np.ones(n_states) if rng is None else rng.uniform(0.2, 1, n_states)
    return Tables(
        np.stack([shares(entry)] * n_ages), np.stack([transition] * (n_ages - 1)), tuple(emission)
    )


def _inside(tables: Tables, *, emission_too: bool = True) -> Tables:
    emission = tuple(shares(table + 1e-4 * emission_too) for table in tables.emission)
    return Tables(shares(tables.entry + 1e-3), shares(tables.transition + 1e-3), emission)


def _ordered(tables: Tables) -> Tables:
    """By the mean answer, with each measure scaled from 0 (best) to 1 (worst)."""
    severity = sum(table @ np.linspace(0, 1, table.shape[1]) for table in tables.emission)
    order = np.argsort(severity, kind="stable")
    destinations = [*order, *range(len(order), tables.transition.shape[2])]
    return Tables(
        tables.entry[:, order],
        tables.transition[:, order][:, :, destinations],
        tuple(table[order] for table in tables.emission),
    )


def _summarize(
    search: _Search,
    estimate: Estimate,
    runs: list[Estimate],
    draws: list[Estimate],
    n_failed: int,
    level: float,
) -> Fit:
    model, panel, tree = search.model, search.panel, search.histories
    expectation = expect(tree, tree.ending(panel.weights), estimate.tables)
    living = expectation.occupancy[:, : model.n_states] / panel.weights.mean()
    by_age = np.column_stack([np.bincount(tree.group, w, len(panel.ages)) for w in living.T])
    empty = tuple(np.flatnonzero(by_age.sum(axis=0) < 1).tolist())
    problems = [estimate.problem] * bool(estimate.problem)
    problems += [f"State {k} is empty, so its probabilities mean nothing." for k in empty]
    emission = np.hstack(estimate.tables.emission)
    problems += [
        f"States {j} and {k} give the same answers: the data do not tell them apart."
        for j, k in itertools.combinations(range(model.n_states), 2)
        if np.abs(emission[j] - emission[k]).max() < 1e-3
    ]
    notes = problems or [
        "Solved in closed form." if search.method == "closed_form" else "Converged."
    ]
    starts = tuple(run.log_likelihood for run in runs if search.method != "closed_form")
    if len(starts) > 1:
        n_best = sum(value >= max(starts) * (1 + 1e-5) for value in starts)
        notes = [*notes, f"{n_best} of {len(starts)} starts reached the best likelihood."]
    if n_failed:
        notes = [*notes, f"{n_failed} bootstrap draws failed and are left out."]

    # The stepwise methods estimate the shares at each age, whatever shape the entry has.
    listed = model if search.method == "full" else replace(model, entry="free")
    chain = search.chain(estimate.tables)
    rows = list_parameters(listed, chain, search.entering)
    index = pd.MultiIndex.from_tuples(rows, names=["kind", "at", "state", "outcome"])
    parameters = pd.DataFrame({"value": list(rows.values())}, index)
    parameters[["se", "lower", "upper"]] = np.nan
    if len(draws) > 1:
        chains = (search.chain(draw.tables) for draw in draws)
        values = np.array([[*list_parameters(listed, c, search.entering).values()] for c in chains])
        parameters["se"] = standard_error(values)
        parameters[["lower", "upper"]] = percentile_interval(values, level).T
    followed = identification.ages_with_data(panel)[1]
    return Fit(
        model=model,
        method=search.method,
        chain=chain,
        parameters=parameters,
        shares=pd.DataFrame(
            shares(by_age, chain.entry),
            pd.Index(panel.ages, name=model.age),
            pd.Index(np.arange(model.n_states), name="state"),
        ),
        log_likelihood=expectation.log_likelihood,
        converged=not problems,
        message=" ".join(notes),
        empty_states=empty,
        starts=starts,
        n_persons=len(panel.persons),
        n_parameters=identification.count_parameters(
            listed, int(search.entering.sum()), int(followed.sum())
        ),
        n_evaluations=sum(run.n_evaluations for run in [*runs, estimate]),
        n_draws=len(draws),
    )

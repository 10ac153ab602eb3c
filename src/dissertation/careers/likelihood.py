"""The simulated likelihood, its scores, and the score test.

In the notation of `model`, a person with the choices a_t and the wages w_t contributes

    log sum_j P(j | h at 16) prod_t f(w_t | s_t, j) P(a_t | w_t, s_t, j).

The wage's density f is lognormal, and drops out where there is no wage. The choice probability is
the mean of softmax(v / tau) over simulated shocks, drawn given the wage, where v_a is the reward of
a plus the discounted value of the state to which it leads.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from dissertation.careers.checks import require_known
from dissertation.careers.continuation import Continuation
from dissertation.careers.model import Model
from dissertation.careers.observations import N_SETS, Contributions, Observations
from dissertation.careers.panel import read_panel
from dissertation.careers.solution import N_POINTS
from dissertation.numerics.checks import require_count, require_number
from dissertation.numerics.limits import require_memory
from dissertation.numerics.progress import Progress, tell


class _Default(int):
    """A default that can be told from the same number given by the caller."""


N_SHOCKS = _Default(512)
TAU = 500.0
_RANK_LIMIT = 1e-9  # an eigenvalue of the scores' correlations below this counts as zero


@dataclass(frozen=True)
class Likelihood:
    """The likelihood at one point. The last four are None unless scores were asked for.

    Attributes:
        log_likelihood: The sum of `contributions`, with wage densities in levels.
        contributions: By person.
        scores: Derivatives of the contributions, by person and parameter.
        statistic: The score test of "this point is the maximum": g' (S'S)^-1 g, with g the sum of
            the scores S. It is chi-square if the point is the true one.
        degrees_of_freedom: The rank of the scores.
        p_value: Of the test.
    """

    log_likelihood: float
    contributions: pd.Series
    scores: pd.DataFrame | None = None
    statistic: float | None = None
    degrees_of_freedom: int | None = None
    p_value: float | None = None

    @property
    def n_persons(self) -> int:
        return len(self.contributions)


class Objective:
    """The likelihood of one panel, with the same random numbers at all parameters."""

    def __init__(
        self,
        model: Model,
        data: pd.DataFrame,
        *,
        n_points: int,
        n_shocks: int,
        tau: float,
        shortcuts: bool,
        seed: int,
    ) -> None:
        require_count("seed", seed, least=0)
        require_number("tau", tau)
        if tau <= 0:
            raise ValueError(f"tau is {tau}; it must be positive.")
        self.panel = panel = read_panel(model, data)
        size = 8e3 * len(panel.slots) + 250.0 * N_SETS * n_shocks
        require_memory(size, f"A likelihood of {len(panel.slots):,} rows with {n_shocks:,} shocks")
        self._observations = Observations(model, panel, n_shocks=n_shocks, tau=tau, seed=seed)
        self._continuation = Continuation(
            model, panel, n_points=n_points, taper=shortcuts, seed=seed
        )

    def contributions(self, model: Model) -> Contributions:
        return self._observations(model, self._continuation.solve(model))

    def value_and_gradient(self, model: Model, names: Sequence[str]) -> tuple[float, np.ndarray]:
        found = self.contributions(model)
        indirect = self._continuation.gradient(found.by_continuation)
        gradient = [found.scores[name].sum() + indirect[name] for name in names]
        return float(found.log_likelihood.sum()), np.array(gradient)

    def scores(
        self, model: Model, names: Sequence[str], progress: Progress = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Contributions, and their derivatives by person and name."""
        found = self.contributions(model)
        columns = []
        for number, name in enumerate(names):
            if number % 20 == 0:
                tell(progress, f"Score {number + 1} of {len(names)}")
            indirect = self.panel.by_person(self._continuation.slope(name, found.by_continuation))
            columns.append(found.scores[name] + indirect)
        return found.log_likelihood, np.column_stack(columns)


@dataclass(frozen=True)
class Information:
    """The outer product S'S of scores. `root @ root.T` is its inverse where it has one."""

    root: np.ndarray  # by parameter and direction
    is_identified: np.ndarray

    @classmethod
    def of(cls, scores: np.ndarray) -> "Information":
        norms = np.linalg.norm(scores, axis=0)
        scale = np.where(norms > 0, norms, 1)
        sizes, axes = np.linalg.eigh((scores / scale).T @ (scores / scale))
        is_kept = sizes > _RANK_LIMIT
        root = axes[:, is_kept] / np.sqrt(sizes[is_kept]) / scale[:, None] * (norms > 0)[:, None]
        return cls(root, np.square(axes[:, ~is_kept]).sum(axis=1) < 1e-6)

    def statistic(self, gradient: np.ndarray) -> float:
        return float(np.square(gradient @ self.root).sum())


def count_shocks(n_shocks: int | None, n_draws: int) -> int:
    """The number of simulated shocks, under either of its names."""
    if n_shocks is None:
        require_count("n_draws", n_draws)
        return int(n_draws)
    if not isinstance(n_draws, _Default):
        raise ValueError("n_draws is another name for n_shocks. Give n_shocks alone.")
    require_count("n_shocks", n_shocks)
    return n_shocks


def chosen_names(model: Model, names: Sequence[str], argument: str) -> list[str]:
    if isinstance(names, str) or not len(names):
        raise ValueError(f"{argument} must list one or more parameters, not {names!r}.")
    require_known(names, model.parameters, argument)
    return list(dict.fromkeys(names))


def log_likelihood(
    model: Model,
    data: pd.DataFrame,
    *,
    scores: bool | Sequence[str] = False,
    n_points: int = N_POINTS,
    n_shocks: int | None = None,
    n_draws: int = N_SHOCKS,
    tau: float = TAU,
    shortcuts: bool = True,
    seed: int = 0,
    progress: Progress = None,
) -> Likelihood:
    """The simulated log likelihood, given each person's schooling and last choice at age 16.

    Args:
        model: The model at the parameters to evaluate. Its initial conditions play no part.
        data: A row for each person and year from age 16 on: `person`, `age` or `period`, `choice`,
            `wage` (dollars a year; empty if unknown), and `h` (years of schooling) and
            `last_choice`, which only the first row needs.
        scores: True, or the names of the parameters whose scores are wanted. Each costs two
            solutions.
        n_points: Integration points for Emax in each period.
        n_shocks: Simulated shocks for each choice probability; 512 by default.
        n_draws: Another name for `n_shocks`. Give only one of the two.
        tau: The scale of the softmax that smooths choices, in dollars. It is positive.
        shortcuts: Give late periods fewer than `n_points`.
        seed: Of the points and the simulated shocks.
        progress: A function, such as `print`, that gets a line of text for every 20 scores.

    Example:
        >>> from dataclasses import replace
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = replace(published_model("kw1994_1"), n_periods=8)
        >>> data = careers.simulate(model, n_persons=200)
        >>> wrong = model.with_parameters({"wage.a.constant": 9.0})
        >>> for point in (model, wrong):  # the score test rejects the second
        ...     found = careers.log_likelihood(point, data, scores=["wage.a.constant"])
        ...     print(found.p_value < 0.001)
        False
        True
    """
    n_shocks = count_shocks(n_shocks, n_draws)
    objective = Objective(
        model, data, n_points=n_points, n_shocks=n_shocks, tau=tau, shortcuts=shortcuts, seed=seed
    )
    ids = objective.panel.ids
    if scores is False:
        values = objective.contributions(model).log_likelihood
        return Likelihood(float(values.sum()), pd.Series(values, ids, name="log_likelihood"))
    names = list(model.parameters) if scores is True else chosen_names(model, scores, "scores")
    values, matrix = objective.scores(model, names, progress)
    information = Information.of(matrix)
    statistic = information.statistic(matrix.sum(axis=0))
    rank = information.root.shape[1]
    return Likelihood(
        log_likelihood=float(values.sum()),
        contributions=pd.Series(values, ids, name="log_likelihood"),
        scores=pd.DataFrame(matrix, ids, names),
        statistic=statistic,
        degrees_of_freedom=rank,
        p_value=float(chdtrc(rank, statistic)),
    )

"""The least and the most that a policy can do within the confidence set.

Draws reach a few standard errors in any one direction, while the set reaches the root of a
chi-square quantile. So the ends are searched for: each round takes the slope of the effect, and
tries points on the way to where a linear function with that slope would have its extreme. Slopes
at the estimate do not see a cliff, as where everybody turns to one career. So the first round also
tries the poles, the points of the set at which one parameter is as high or as low as it can be.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.careers.checks import listed
from dissertation.careers.draws import N_PERSONS, N_POINTS, named_effects
from dissertation.careers.ellipsoid import ellipsoid_of, squared_radius
from dissertation.careers.model import Model
from dissertation.careers.policy import Policy
from dissertation.careers.prediction import Predictor
from dissertation.numerics.checks import require_count, require_level
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress, tell
from dissertation.numerics.summary import Summary, summarize, yes_or_no

ENDS = {"lower": -1, "upper": 1}
_STEP = 0.5  # standard errors: simulated effects are step functions, so small differences fail
_FRACTIONS = (1.0, 0.7, 0.45, 0.25, 0.1)
_LEAST_GAIN = 0.01  # years, in one round

Function = Callable[[np.ndarray], float]


@dataclass(frozen=True)
class Bounds:
    """Effects on final schooling that are reached in the set. The true ends may lie further out.

    Attributes:
        ends: By `group` and `end`: the `effect` in years without shortcuts, the `searched` one with
            them, the point's squared Mahalanobis `distance`, and whether that search has
            `converged`.
        points: The parameters at each end, with the same index.
        converged: Whether all searches have.
        message: Names the ends at which the search was still gaining.
    """

    ends: pd.DataFrame
    points: pd.DataFrame
    converged: bool
    message: str

    def summary(self) -> Summary:
        """The search as text: its convergence, and both ends for each group."""
        facts = {"Parameters": self.points.shape[1], "Converged": yes_or_no(self.converged)}
        title = "Bounds on a policy's effect on final schooling, in years"
        return summarize(title, facts, self.ends, [self.message])


def optimize_bounds(
    model: Model,
    covariance: pd.DataFrame,
    policy: Policy,
    *,
    level: float = 0.95,
    max_iterations: int = 6,
    n_persons: int = N_PERSONS,
    n_points: int = N_POINTS,
    seed: int = 0,
    progress: Progress = None,
) -> Bounds:
    """Search the confidence set for the lowest and highest effect on schooling in each group.

    The search is local. It has converged when a round gains less than 0.01 years.

    Args:
        model: The baseline, at the point estimate.
        covariance: Of the estimates, with their names as index and columns. Parameters that it
            leaves out stay at their values.
        policy: The change whose effect is wanted.
        level: The coverage of the confidence set, between 0 and 1.
        max_iterations: The most rounds for each end. A round costs about four draws of `bootstrap`
            for each parameter.
        n_persons: Simulated people of each type, the same at all points.
        n_points: Integration points for Emax in each period.
        seed: Of the integration points and of people's shocks.
        progress: A function, such as `print`, that gets a line of text for each end.

    Example:
        >>> import pandas as pd
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = published_model("kw1994_1")
        >>> name = "nonpec.school.constant"
        >>> covariance = pd.DataFrame(100.0**2, [name], [name])
        >>> subsidy = careers.Policy(tuition_subsidy=500)
        >>> bounds = careers.optimize_bounds(model, covariance, subsidy, n_persons=500, n_points=16)
        >>> lower, upper = bounds.ends.loc["general", "effect"]
        >>> 1 < lower < upper < 2  # years
        True
    """
    require_level(level)
    require_count("max_iterations", max_iterations)
    ellipsoid = ellipsoid_of(model, covariance)
    radius = squared_radius(ellipsoid.rank, level) ** 0.5
    center = np.zeros(ellipsoid.rank)
    sizes = {"n_persons": n_persons, "n_points": n_points, "seed": seed}
    fast = Predictor(model, policy, taper=True, windows=True, **sizes)
    full = Predictor(model, policy, taper=False, windows=False, **sizes)
    at_center = pd.Series(named_effects(fast({})))

    def effects(z: np.ndarray, group: str = "general") -> pd.Series:
        try:
            return group_effects(fast, ellipsoid.parameters(z), group)
        except ValueError:  # no model, as with a negative discount factor
            return at_center * np.nan

    first_slopes = pd.DataFrame([effects(z) - at_center for z in _STEP * np.eye(len(center))])
    lengths = np.linalg.norm(ellipsoid.factor, axis=1)
    poles = radius * ellipsoid.factor[lengths > 0] / lengths[lengths > 0, None]
    poles = np.vstack([poles, -poles])
    at_poles = pd.DataFrame([effects(z) for z in poles])
    rows, points = {}, {}
    for group in at_center.index:
        for end, sign in ENDS.items():
            z, value, converged = maximize_in_ball(
                lambda z, group=group, sign=sign: sign * effects(z, group)[group],  # type: ignore[misc]
                sign * first_slopes[group].to_numpy(),
                radius,
                max_iterations,
                candidates=[poles[(sign * at_poles[group]).fillna(-np.inf).argmax()]],
            )
            points[group, end] = ellipsoid.parameters(z)
            rows[group, end] = {
                "effect": group_effects(full, points[group, end], group)[group],
                "searched": sign * value,
                "distance": z @ z,
                "converged": converged,
            }
            tell(progress, f"The {end} end for {group} is {rows[group, end]['effect']:.2f}")

    ends, places = (
        pd.DataFrame.from_dict(table, orient="index").rename_axis(["group", "end"])
        for table in (rows, points)
    )
    message = "Converged."
    if unfinished := [" ".join(key) for key, row in rows.items() if not row["converged"]]:
        message = f"Reached max_iterations while still gaining at {listed(unfinished)}."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return Bounds(ends, places, not unfinished, message)


def group_effects(predict: Predictor, values: dict[str, float], group: str) -> pd.Series:
    """Solves only the types that `group` needs; the others are NaN."""
    kinds = None if group == "general" else [int(group.removeprefix("type_")) - 1]
    return pd.Series(named_effects(predict(values, kinds)))


def maximize_in_ball(
    function: Function,
    slope: np.ndarray,
    radius: float,
    max_iterations: int,
    candidates: Sequence[np.ndarray] = (),
) -> tuple[np.ndarray, float, bool]:
    """A local maximum in a ball, its value and whether it has settled.

    `slope` is at the center. `candidates` are further points for the first round.
    """
    z = np.zeros(len(slope))
    value = function(z)
    for iteration in range(max_iterations):
        if iteration:
            slope = np.array([function(z + step) - value for step in _STEP * np.eye(len(z))])
        slope = np.nan_to_num(slope)
        goal = radius * slope / np.linalg.norm(slope) if slope.any() else z
        trials = [z + fraction * (goal - z) for fraction in _FRACTIONS]
        if iteration:  # a chord runs inside the ball, and extremes tend to lie on its surface
            trials += [radius * x / np.linalg.norm(x) for x in trials[1:] if x.any()]
        else:
            trials += candidates
        values = np.nan_to_num([function(x) for x in trials], nan=-np.inf)
        gain = values.max() - value
        if gain > 0:
            z = trials[values.argmax()]
            value = float(values.max())
        if gain < _LEAST_GAIN:
            return z, value, True
    return z, value, False

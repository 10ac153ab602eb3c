"""The coordinates in which the parameters are searched, and the paper's Sobol rounds."""

import warnings
from collections.abc import Callable
from dataclasses import astuple, dataclass, fields, replace

import numpy as np
import scipy  # loads the slow `scipy.stats` on first use, not when the tasks are collected

from dissertation.health.life.model import LifeCycle, Parameters
from dissertation.numerics.checks import require_count

SHOCK_NAMES = ["rho", "var_initial_shock", "var_innovation"]
NAMES = [*(field.name for field in fields(Parameters)), *SHOCK_NAMES]
THETA = NAMES.index("theta_b")
# The bounds. A coordinate is 0 at the first and 1 at the second. The paper gives none.
BOUNDS = {
    "beta": (0.5, 1.1),
    "gamma": (1.5, 7.0),
    "nu": (0.25, 0.8),
    "phi_p": (0.0, 3000.0),
    "theta_b": (np.log(1e3), np.log(1e6)),  # see `_log_threshold`
    "phi_h": (0.0, 3500.0),
    "cmin_young": (2_000.0, 20_000.0),
    "cmin_old": (2_000.0, 25_000.0),
    "alpha_0": (1.0, 3.5),
    "alpha_1": (-0.1, 0.15),
    "alpha_2": (-0.015, 0.005),
    "alpha_h": (-0.2, 0.3),
    "rho": (0.0, 1.0),
    "var_initial_shock": (0.001, 0.6),
    "var_innovation": (0.001, 0.25),
}
LOWER, UPPER = np.array([BOUNDS[name] for name in NAMES]).T
BURN_IN = 9_000


@dataclass(frozen=True, kw_only=True)
class Sobol:
    """The paper's global search: two rounds of Sobol points, and then local searches.

    Attributes:
        n_points: The points in each round.
        n_kept: The second round fills the box around this many best points of the first.
        n_polished: This many best points of the second round start local searches.
    """

    n_points: int = 1_000
    n_kept: int = 24
    n_polished: int = 4

    def __post_init__(self) -> None:
        require_count("n_kept", self.n_kept, 2)
        require_count("n_polished", self.n_polished, 1)
        require_count("n_points", self.n_points, max(self.n_kept, self.n_polished))


def values_of(model: LifeCycle) -> np.ndarray:
    """In the order of `NAMES`."""
    shock = [getattr(model.wage_process, name) for name in SHOCK_NAMES]
    return np.array([*astuple(model.parameters), *shock], dtype=float)


def with_values(model: LifeCycle, values: np.ndarray) -> LifeCycle:
    named = dict(zip(NAMES, values.tolist(), strict=True))
    process = replace(model.wage_process, **{name: named.pop(name) for name in SHOCK_NAMES})
    return replace(model, parameters=Parameters(**named), wage_process=process)


def to_coordinates(model: LifeCycle) -> np.ndarray:
    values = values_of(model)
    with np.errstate(divide="ignore"):
        intercept, slope = _log_threshold(model, values)
        values[THETA] = intercept + slope * np.log(values[THETA])
    return (values - LOWER) / (UPPER - LOWER)


def to_values(model: LifeCycle, coordinates: np.ndarray) -> np.ndarray:
    values = LOWER + coordinates * (UPPER - LOWER)
    intercept, slope = _log_threshold(model, values)
    values[THETA] = np.exp((values[THETA] - intercept) / slope)
    return values


def _log_threshold(model: LifeCycle, values: np.ndarray) -> tuple[float, float]:
    """The log of the consumption at which a healthy retiree's bequest starts in the last period, as
    a line in log theta_b. The search moves this threshold, since the same theta_b means a motive
    many times as strong after a small step in gamma or nu."""
    gamma, nu = values[NAMES.index("gamma")], values[NAMES.index("nu")]
    slope = 1 / (nu * (1 - gamma) - 1)
    leisure = (1 - nu) * (1 - gamma) * np.log(model.time_endowment)
    return np.log(model.kappa_b) - slope * leisure, slope


def sobol_starts(criterion: Callable[[np.ndarray], float], n: int, sobol: Sobol) -> np.ndarray:
    """The best points of the second round, in a unit cube of n dimensions."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        unit = scipy.stats.qmc.Sobol(n, scramble=False).fast_forward(BURN_IN).random(sobol.n_points)
    points = unit
    for n_best in (sobol.n_kept, sobol.n_polished):
        best = points[np.argsort([criterion(x) for x in points], kind="stable")[:n_best]]
        points = best.min(axis=0) + unit * np.ptp(best, axis=0)
    return best

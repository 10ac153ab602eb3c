"""The options, which the plain functions and the optimagic algorithms share."""

import numbers
import os
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from dissertation.optimizer.results import History
from dissertation.optimizer.tranquilo.components import Components


@dataclass(frozen=True, kw_only=True)
class Options:
    """Options of a run.

    Attributes:
        preset: "default", or "paper" for tranquilo as published.
        noisy: Whether two calls at one point give different values.
        n_cores: The number of processes that evaluate the function.
        batch_size: Evaluations per round, `n_cores` if None. It alone shapes the search: with the
            same batch size and seed, any number of cores gives the same history.
        seed: Seed of the optimizer's own draws.
        x_scale: The typical size of each parameter, in its own unit. If None, the default preset
            infers it, and the preset "paper" takes 1.
        radius: The first trust-region radius, in units of `x_scale`. If None, it is 1, or 0.1
            under noise. The preset "paper" takes a tenth of the largest start value, at least 0.1.
        n_restarts: How often the default preset tries to leave a minimum without success before it
            accepts it.
        history: Earlier evaluations of the same function, which are not charged to the budget.
        checkpoint: A file that receives every evaluation. If it exists, the run resumes from it,
            and its evaluations are charged to the budget.
        components: Replacements for parts of the preset "paper".
        stopping_maxfun: The budget of evaluations. If None, 200 (p + 1) for p free parameters.
        stopping_maxiter: The limit of iterations. If None, there is none.
        stopping_maxtime: Seconds of wall time after which no new batch starts.
        convergence_ftol_rel, convergence_ftol_abs: Tolerances for the fall of the objective, as a
            share of it and in its unit. To meet either is enough.
        convergence_xtol_rel, convergence_xtol_abs: Tolerances for the length of a step, as a share
            of the parameters and in their units (in those of `x_scale` for the preset "paper").
        convergence_gtol_rel, convergence_gtol_abs: Tolerances for the norm of the model's gradient,
            as a share of the objective and as it is. Only the preset "paper" has them.
    """

    preset: Literal["default", "paper"] = "default"
    noisy: bool = False
    n_cores: int = 1
    batch_size: int | None = None
    seed: int = 0
    x_scale: ArrayLike | None = None
    radius: float | None = None
    n_restarts: int = 1
    history: History | None = None
    checkpoint: str | os.PathLike[str] | None = None
    components: Components | None = None
    stopping_maxfun: int | None = None
    stopping_maxiter: int | None = None
    stopping_maxtime: float | None = None
    convergence_ftol_rel: float = 2e-9
    convergence_ftol_abs: float = 0.0
    convergence_xtol_rel: float = 1e-8
    convergence_xtol_abs: float = 0.0
    convergence_gtol_rel: float = 1e-8
    convergence_gtol_abs: float = 0.0

    def __post_init__(self) -> None:
        if self.preset not in ("default", "paper"):
            raise ValueError(f"preset is {self.preset!r}; it must be 'default' or 'paper'.")
        if self.components is not None and self.preset != "paper":
            raise ValueError("components replace parts of the published algorithm: preset='paper'.")
        if self.history is not None and not isinstance(self.history, History):
            raise TypeError(
                f"history is a {type(self.history).__name__}, not a History. "
                "Read a file with load_history, or give it as checkpoint."
            )
        for name in ("n_cores", "batch_size", "stopping_maxfun", "stopping_maxiter"):
            self._require(name, least=1, whole=True)
        for name in ("seed", "n_restarts"):
            self._require(name, least=0, whole=True)
        for name in self.__dataclass_fields__:
            if name.startswith("convergence_") or name == "stopping_maxtime":
                self._require(name, least=0, whole=False)
        if self.radius is not None and not 0 < self.radius < float("inf"):
            raise ValueError(f"radius is {self.radius!r}; it must be positive and finite.")

    def _require(self, name: str, *, least: int, whole: bool) -> None:
        value = getattr(self, name)
        if value is None and self.__dataclass_fields__[name].default is None:
            return
        if not (isinstance(value, numbers.Real) and float(value) >= least) or (
            whole and not float(value).is_integer()
        ):
            kind = "a whole number" if whole else "a number"
            raise ValueError(f"{name} is {value!r}; it must be {kind} of at least {least}.")
        object.__setattr__(self, name, int(float(value)) if whole else float(value))

"""P(y = 1 | x) = h(x_1' b_1, x_2' b_2), with the link h unknown."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.disability.kernel_sums import FINE, Array
from dissertation.disability.likelihood import Likelihood, final_likelihood, pilot_likelihood
from dissertation.disability.probit import fit_probit
from dissertation.disability.results import DoubleIndexResults
from dissertation.disability.sample import make_sample
from dissertation.disability.search import Search, random_starts, same_maximum, search
from dissertation.numerics.checks import require_count
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress


class DoubleIndex:
    """The semiparametric double-index model of Klein and Vella (2009).

    `outcome` names a column of zeros and ones; `first` and `second` list the columns of the two
    indices, which `names` labels. Each list begins with its normalizing variable: a continuous one
    that the other list lacks, whose coefficient is fixed at its entry of `signs`. There is no
    intercept. Rows with a missing value are dropped and counted.

    Wherever coefficients are passed, they are the free ones, in the order of the two lists.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        outcome: str,
        first: Sequence[str],
        second: Sequence[str],
        *,
        signs: tuple[int, int] = (1, 1),
        names: tuple[str, str] = ("first", "second"),
    ):
        self._outcome = outcome
        self._sample = make_sample(data, outcome, (first, second), signs, names)
        self._pilot = pilot_likelihood(self._sample, FINE)
        self._last_final: tuple[tuple[bytes, bool], Likelihood] | None = None

    def fit(
        self,
        start_params: ArrayLike | None = None,
        *,
        n_starts: int = 3,
        seed: int = 0,
        max_iterations: int = 300,
        progress: Progress = None,
    ) -> "DoubleIndexResults":
        """Maximize the pilot and then the final likelihood, and keep the best of `n_starts`.

        The first start is `start_params`, or else the ratios of a probit's slopes. The others are
        random turns of it. A search that did not converge gives a warning, and the result says so.
        """
        require_count("n_starts", n_starts)
        if start_params is None:
            center = fit_probit(self._sample, self._pilot.weights).slopes
        else:
            center = self._coefficients(start_params, "start_params")
        found = search(
            self._pilot,
            random_starts(self._sample, center, n_starts, seed),
            max_iterations,
            progress,
        )
        converged = found.pilot.converged and found.final.converged
        if not converged:
            stage = "final" if found.pilot.converged else "pilot"
            message = f"The {stage} search did not converge. Allow more starts or iterations."
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return DoubleIndexResults(
            self._outcome,
            (self._pilot, found.likelihood),
            (found.pilot.coefficients, found.final.coefficients),
            converged=converged,
            starts=self._tabulate(found),
        )

    def evaluate(
        self,
        params: ArrayLike,
        *,
        pilot_params: ArrayLike,
        cov_params: ArrayLike | None = None,
        exact: bool = False,
    ) -> "DoubleIndexResults":
        """The results at given coefficients, without a search: to restore a fit, for instance.

        `exact` sums over all pairs of rows, here and below. It is slow, and meant for checks.
        """
        covariance = None if cov_params is None else np.asarray(cov_params, dtype=float)
        if covariance is not None and covariance.shape != (size := len(self._sample.free), size):
            raise ValueError(f"cov_params must be {size} by {size}, not {covariance.shape}.")
        final = self._final(pilot_params, exact)
        return DoubleIndexResults(
            self._outcome,
            (self._pilot.on(final.lattice), final),
            (self._coefficients(pilot_params, "pilot_params"), self._coefficients(params)),
            covariance=covariance,
        )

    def loglike(
        self, params: ArrayLike, *, pilot_params: ArrayLike | None = None, exact: bool = False
    ) -> float:
        """The final likelihood as trimmed at `pilot_params`; without them, the pilot likelihood."""
        return self._likelihood(pilot_params, exact).value(self._coefficients(params))

    def score(
        self, params: ArrayLike, *, pilot_params: ArrayLike | None = None, exact: bool = False
    ) -> np.ndarray:
        """The gradient of `loglike`."""
        likelihood = self._likelihood(pilot_params, exact)
        _, scores = likelihood.value_and_scores(self._coefficients(params))
        return likelihood.gradient(scores)[self._sample.free]

    def _likelihood(self, pilot_params: ArrayLike | None, exact: bool) -> Likelihood:
        if pilot_params is None:
            return self._pilot.on(None if exact else FINE)
        return self._final(pilot_params, exact)

    def _final(self, pilot_params: ArrayLike, exact: bool) -> Likelihood:
        coefficients = self._coefficients(pilot_params, "pilot_params")
        key = coefficients.tobytes(), exact
        if self._last_final is None or self._last_final[0] != key:
            self._last_final = key, final_likelihood(self._likelihood(None, exact), coefficients)
        return self._last_final[1]

    def _coefficients(self, params: ArrayLike, argument: str = "params") -> Array:
        values = np.asarray(params, dtype=float)
        names = self._sample.variables[self._sample.free]
        if values.shape != (len(names),) or not np.isfinite(values).all():
            listed = ", ".join(map(str, names))
            raise ValueError(f"{argument} must be {len(names)} finite numbers, for {listed}.")
        return self._sample.complete(values)

    def _tabulate(self, found: Search) -> pd.DataFrame:
        free = self._sample.free
        best = max((end for _, end in found.paths), key=lambda maximum: maximum.value)
        ends = [end.coefficients[free] for _, end in found.paths]
        table = pd.DataFrame(ends, columns=self._sample.columns[free]).rename_axis("start")
        table["pilot_llf", ""] = [pilot.value for pilot, _ in found.paths]
        table["llf", ""] = [end.value for _, end in found.paths]
        table["at_best", ""] = [same_maximum(end, best) for _, end in found.paths]
        table["converged", ""] = [pilot.converged and end.converged for pilot, end in found.paths]
        return table

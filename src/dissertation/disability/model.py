"""The model: a binary outcome that depends on two linear indices through an unknown link.

    P(y = 1 | x) = h(v_1, v_2),     v_1 = x_1' b_1,     v_2 = x_2' b_2.

The link h absorbs the location and scale of each index. So there is no intercept, and the first
coefficient of each index is fixed at 1 or -1. The problem is to estimate the other coefficients and
h from N rows (Klein and Vella 2009).

Let f_y(v) be the density of the indices among those with outcome y, times their share. By Bayes'
rule h = f_1 / (f_0 + f_1). At given coefficients, `density` estimates both by Gaussian kernels with
local windows, leaving out the row itself. The estimate maximizes the quasi-likelihood

    sum_i tau_i [y_i log P_i + (1 - y_i) log(1 - P_i)],
    P_i = (f_1 + D_1) / (f_0 + f_1 + D_0 + D_1) at row i's indices.

The trimming tau_i, from 0 to 1, takes out rows in the tails, and the floors D keep P away from 0/0.
There are two stages (`likelihood`). The pilot trims on the covariates and has D = 0. The final
stage takes D and a smooth trimming on the indices from the pilot's estimate.

Those windows find the coefficients, but are far too wide to show h. So the link that is reported is
a `spline` in the estimated indices, with errors from `delta`. The paper reports the
ratio of densities itself, with the inverse Hessian, and that is the option smoother="paper".
"""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.disability.identification import refuse_separation
from dissertation.disability.index_results import SMOOTHERS
from dissertation.disability.kernel_sums import FINE
from dissertation.disability.likelihood import Likelihood, final_likelihood, pilot_likelihood
from dissertation.disability.probit import fit_probit
from dissertation.disability.results import DoubleIndexResults
from dissertation.disability.sample import make_sample, specify
from dissertation.disability.search import Search, random_starts, same_maximum, search
from dissertation.numerics.checks import require_choice, require_count
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress


class DoubleIndex:
    """The semiparametric double-index model of Klein and Vella (2009).

    Wherever coefficients are passed, they are the free ones, in the order of the two lists. Each is
    in units of its index's normalizing variable per unit of its own variable.

    Args:
        data: A row for each person. Rows with a missing value are dropped and counted.
        outcome: The column of zeros and ones.
        first, second: The columns of the two indices, without an intercept. Each list begins with
            its normalizing variable: a continuous one that the other list lacks. `"C(region)"` is a
            column of categories, and `"I(age**2)"` a power that moves with its variable.
        signs: The fixed coefficients of the two normalizing variables, each 1 or -1.
        names: The labels of the two indices in the results.
        weights: A column of survey weights.
        clusters: A column that names each row's cluster, for clustered errors.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import disability
        >>> rng = np.random.default_rng(0)
        >>> data = pd.DataFrame(rng.normal(size=(3000, 4)), columns=["x1", "x2", "z1", "z2"])
        >>> noise = rng.normal(0, 0.5, size=(2, 3000))
        >>> data["y"] = (data.eval("x1 + 0.5 * x2") > noise[0]) & (data.eval("z1 - z2") > noise[1])
        >>> fit = disability.DoubleIndex(data, "y", ["x1", "x2"], ["z1", "z2"]).fit(n_starts=1)
        >>> fit.params.round(1).tolist()  # of x2 and z2; the truth is 0.5 and -1
        [0.5, -0.9]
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
        weights: str | None = None,
        clusters: str | None = None,
    ):
        self._outcome = outcome
        asked = specify(outcome, (first, second), signs, names, weights, clusters)
        self._sample = make_sample(data, asked)
        self._pilot = pilot_likelihood(self._sample, FINE)
        self._last_final: tuple[tuple[bytes, bool, bool], Likelihood] | None = None

    def fit(
        self,
        start_params: ArrayLike | None = None,
        *,
        n_starts: int = 3,
        seed: int = 0,
        max_iterations: int = 300,
        progress: Progress = None,
        smoother: str = "spline",
    ) -> "DoubleIndexResults":
        """Maximize the pilot and then the final likelihood, and keep the best of several starts.

        A search that did not converge gives a `ConvergenceWarning`, and the result says so. Where
        the data identify an index weakly or not at all, there is an `IdentificationWarning`.

        Args:
            start_params: The free coefficients of the first start. None takes the ratios of a
                probit's slopes.
            n_starts: The number of starts. The others turn each index of the first at random, by
                about 30 degrees.
            seed: Of those turns.
            max_iterations: The most iterations of BFGS in each search.
            progress: A function, such as `print`, that gets a line of text for each search.
            smoother: "spline", or "paper" for the paper's link, trimming and standard errors.
        """
        require_count("n_starts", n_starts)
        require_choice("smoother", smoother, SMOOTHERS)
        refuse_separation(self._sample)
        if start_params is None:
            center = fit_probit(self._sample, self._pilot.weights).slopes
        else:
            center = self._sample.read_params(start_params, "start_params")
        found = search(
            self._pilot,
            random_starts(self._sample, center, n_starts, seed),
            max_iterations,
            progress,
            magnify=smoother == "spline",
        )
        converged = found.pilot.converged and found.final.converged
        if not converged:
            stage = "final" if found.pilot.converged else "pilot"
            message = f"The {stage} search did not converge. Allow more starts or iterations."
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        results = DoubleIndexResults(
            self._outcome,
            (self._pilot, found.likelihood),
            (found.pilot.coefficients, found.final.coefficients),
            converged=converged,
            starts=self._tabulate(found),
            smoother=smoother,
        )
        results._warn()
        return results

    def evaluate(
        self,
        params: ArrayLike,
        *,
        pilot_params: ArrayLike,
        cov_params: ArrayLike | None = None,
        exact: bool = False,
        smoother: str = "paper",
    ) -> "DoubleIndexResults":
        """The results at given coefficients, without a search: to restore a fit, for instance.

        Args:
            params: The free coefficients.
            pilot_params: Those of the pilot, which set the trimming and the floors.
            cov_params: The covariance matrix of `params`. None computes it when it is needed.
            exact: Sum the kernels over all pairs of rows. It is slow, and meant for checks.
            smoother: "paper", or "spline" for what `fit` reports.
        """
        require_choice("smoother", smoother, SMOOTHERS)
        covariance = None if cov_params is None else np.asarray(cov_params, dtype=float)
        if covariance is not None and covariance.shape != (size := len(self._sample.free), size):
            raise ValueError(f"cov_params must be {size} by {size}, not {covariance.shape}.")
        final = self._final(pilot_params, exact, magnify=smoother == "spline")
        return DoubleIndexResults(
            self._outcome,
            (self._pilot.on(final.lattice), final),
            (
                self._sample.read_params(pilot_params, "pilot_params"),
                self._sample.read_params(params),
            ),
            covariance=covariance,
            smoother=smoother,
        )

    def loglike(
        self, params: ArrayLike, *, pilot_params: ArrayLike | None = None, exact: bool = False
    ) -> float:
        """The log quasi-likelihood as the paper has it: a trimmed sum over the rows.

        Args:
            params: The free coefficients.
            pilot_params: With them, the likelihood is the final one, as trimmed at these
                coefficients. Without them it is the pilot.
            exact: Sum the kernels over all pairs of rows. It is slow, and meant for checks.
        """
        return self._likelihood(pilot_params, exact).value(self._sample.read_params(params))

    def score(
        self, params: ArrayLike, *, pilot_params: ArrayLike | None = None, exact: bool = False
    ) -> np.ndarray:
        """The gradient of `loglike` by the free coefficients.

        Args:
            params: The free coefficients.
            pilot_params: With them, the likelihood is the final one, as trimmed at these
                coefficients. Without them it is the pilot.
            exact: Sum the kernels over all pairs of rows. It is slow, and meant for checks.
        """
        likelihood = self._likelihood(pilot_params, exact)
        _, scores = likelihood.terms_and_scores(self._sample.read_params(params))
        return self._sample.gradient(scores)[self._sample.free]

    def _likelihood(self, pilot_params: ArrayLike | None, exact: bool) -> Likelihood:
        if pilot_params is None:
            return self._pilot.on(None if exact else FINE)
        return self._final(pilot_params, exact)

    def _final(self, pilot_params: ArrayLike, exact: bool, magnify: bool = False) -> Likelihood:
        coefficients = self._sample.read_params(pilot_params, "pilot_params")
        key = coefficients.tobytes(), exact, magnify
        if self._last_final is None or self._last_final[0] != key:
            pilot = self._likelihood(None, exact)
            self._last_final = key, final_likelihood(pilot, coefficients, magnify)
        return self._last_final[1]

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

"""The single index of Klein and Spady (1993): P(y = 1 | x) = h(x' b), with h unknown."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.disability.identification import refuse_separation
from dissertation.disability.index_results import IndexResults, read_values
from dissertation.disability.kernel_sums import FINE, Array
from dissertation.disability.klein_spady import KleinSpady, search
from dissertation.disability.probit import fit_probit
from dissertation.disability.quantiles import LEVELS, weighted_quantiles
from dissertation.disability.sample import make_sample, specify
from dissertation.disability.search import random_starts, same_maximum
from dissertation.numerics.checks import require_count, require_level, require_number
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress, tell
from dissertation.numerics.summary import Summary


class SingleIndex:
    """The semiparametric single-index model of Klein and Spady (1993).

    Args:
        data: A row for each person. Rows with a missing value are dropped and counted.
        outcome: The column of zeros and ones.
        covariates: The terms of the index, without an intercept: columns, `"C(region)"` for
            categories, and `"I(age**2)"` for a power. The first is continuous and normalizes.
        sign: The fixed coefficient of the first covariate, 1 or -1.
        name: The label of the index in the results.
        weights: A column of survey weights.
        clusters: A column that names each row's cluster, for clustered errors.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import disability
        >>> rng = np.random.default_rng(0)
        >>> data = pd.DataFrame(rng.normal(size=(3000, 2)), columns=["x1", "x2"])
        >>> data["y"] = data.eval("x1 + 0.5 * x2") > rng.logistic(0, 0.5, size=3000)
        >>> fit = disability.SingleIndex(data, "y", ["x1", "x2"]).fit(n_starts=1)
        >>> fit.params.round(1).tolist()
        [0.5]
    """

    def __init__(
        self,
        data: pd.DataFrame,
        outcome: str,
        covariates: Sequence[str],
        *,
        sign: int = 1,
        name: str = "index",
        weights: str | None = None,
        clusters: str | None = None,
    ):
        asked = specify(outcome, [covariates], [sign], [name], weights, clusters)
        self._sample = make_sample(data, asked)

    def fit(
        self,
        start_params: ArrayLike | None = None,
        *,
        n_starts: int = 3,
        seed: int = 0,
        max_iterations: int = 300,
        progress: Progress = None,
    ) -> "SingleIndexResults":
        """Maximize over the coefficients and the bandwidth, and keep the best of several starts.

        Args:
            start_params: The free coefficients of the first start. None takes the ratios of a
                probit's slopes.
            n_starts: The number of starts. The others turn the first at random.
            seed: Of those turns.
            max_iterations: The most iterations of BFGS in each search.
            progress: A function, such as `print`, that gets a line of text for each search.
        """
        require_count("n_starts", n_starts)
        sample = self._sample
        refuse_separation(sample)
        if start_params is None:
            center = fit_probit(sample, sample.weights).slopes
        else:
            center = sample.read_params(start_params, "start_params")
        likelihood = KleinSpady(sample, len(sample.outcome) ** -0.2, FINE)
        ends = []
        for number, start in enumerate(random_starts(sample, center, n_starts, seed), 1):
            tell(progress, f"Search {number} of {n_starts}")
            ends.append(search(likelihood, start, max_iterations))
        best, window = max(ends, key=lambda end: end[0].value)
        if not best.converged:
            message = "The search did not converge. Allow more starts or iterations."
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        rows = [end.coefficients[sample.free] for end, _ in ends]
        starts = pd.DataFrame(rows, columns=sample.columns[sample.free]).rename_axis("start")
        starts["llf", ""] = [end.value for end, _ in ends]
        starts["at_best", ""] = [same_maximum(end, best) for end, _ in ends]
        starts["converged", ""] = [end.converged for end, _ in ends]
        likelihood = KleinSpady(sample, window, FINE)
        results = SingleIndexResults(likelihood, best.coefficients, best.converged, starts)
        results._warn()
        return results

    def evaluate(self, params: ArrayLike, *, bandwidth: float) -> "SingleIndexResults":
        """The results at given values, without a search.

        Args:
            params: The free coefficients.
            bandwidth: The standard deviation of the likelihood's kernel, in units of the index.
        """
        require_number("bandwidth", bandwidth, "(0, inf)")
        coefficients = self._sample.read_params(params)
        window = bandwidth / self._sample.indices(coefficients).std()
        return SingleIndexResults(KleinSpady(self._sample, window, FINE), coefficients)


class SingleIndexResults(IndexResults):
    """A fitted model, made by `SingleIndex.fit`, `SingleIndex.evaluate` or `load_fit`.

    Args:
        likelihood: That of Klein and Spady, with its window.
        coefficients: All of them, with the fixed one.
        converged, starts: As for `DoubleIndexResults`.

    Attributes:
        bandwidth: That of the likelihood's kernel, in units of the index. The link is a spline.
    """

    def __init__(
        self,
        likelihood: KleinSpady,
        coefficients: Array,
        converged: bool | None = None,
        starts: pd.DataFrame | None = None,
    ):
        super().__init__(likelihood, coefficients, "spline", converged, starts, None)
        self.bandwidth = float(likelihood.window * self._sample.indices(coefficients).std())

    def summary(self) -> Summary:
        """The fit as text: sizes, convergence, coefficients and partial effects."""
        facts = {"Log quasi-likelihood": f"{self.llf:.3f}", "Bandwidth": f"{self.bandwidth:.4g}"}
        return self._summarize("Single-index model (Klein and Spady)", facts)

    def link(self, index: ArrayLike) -> np.ndarray:
        """The probability h.

        Args:
            index: Values of the index, not quantiles.
        """
        return self._at(index)

    def average_structural_function(
        self, at: ArrayLike | None = None, *, level: float = 0.95
    ) -> pd.DataFrame:
        """The link with its pointwise band: `at`, `probability`, `se`, `lower` and `upper`.

        Args:
            at: Values of the index. None takes its 19 quantiles from 0.05 to 0.95.
            level: The coverage of the band.
        """
        require_level(level)
        values = read_values(at)
        table = self._curve(0, values, level)
        if values is None:
            table.index = pd.Index(LEVELS, name="quantile")
            values = weighted_quantiles(self._delta.indices, self._sample.weights, LEVELS)[:, 0]
        table.insert(0, "at", values)
        return table

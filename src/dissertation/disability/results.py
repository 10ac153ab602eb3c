"""A fitted double-index model: inference, prediction and effects."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from dissertation.disability.bootstrap import Bootstrap, resample
from dissertation.disability.interaction import STATISTICS, corners, double_differences
from dissertation.disability.kernel_sums import Array
from dissertation.disability.likelihood import Likelihood
from dissertation.disability.link import BOX, Link, product_grid
from dissertation.disability.masks import MIN_SIZE, MOST_THIN
from dissertation.disability.sample import is_binary, read_numbers
from dissertation.disability.search import inverse_hessian
from dissertation.disability.summary import coefficient_lines
from dissertation.numerics.checks import require_count, require_number
from dissertation.numerics.progress import Progress
from dissertation.numerics.summary import Summary, summarize

N_POINTS = 41
LEVELS = np.linspace(*BOX, 19).round(2)


class DoubleIndexResults:
    """A fitted model, made by `DoubleIndex.fit`, `DoubleIndex.evaluate` or `load_fit`.

    "Low" and "high" are the 5th and 95th percentile of an index. An index is in the units of its
    normalizing variable, and probabilities and their differences are shares, not percent.

    Args:
        outcome: The name of the outcome's column.
        likelihoods: The pilot and the final likelihood.
        coefficients: The pilot's and the final ones, each with the two fixed ones.
        converged, starts: As below.
        covariance: Of the free coefficients. None computes it when it is needed.

    Attributes:
        params, pilot_params: The free coefficients by index and variable, and the pilot's.
        converged: Whether both stages did; None if there was no search.
        starts: A row for each start: where it ended, `pilot_llf`, `llf`, `at_best` and `converged`.
            None if there was no search.
        nobs, n_dropped: The rows that were used, and those that had a missing value.
    """

    def __init__(
        self,
        outcome: str,
        likelihoods: tuple[Likelihood, Likelihood],
        coefficients: tuple[Array, Array],
        *,
        converged: bool | None = None,
        starts: pd.DataFrame | None = None,
        covariance: Array | None = None,
    ):
        self._outcome = outcome
        self._covariance = covariance
        self._pilot, self._final = likelihoods
        self._pilot_coefficients, self._coefficients = coefficients
        self._sample = sample = self._final.sample
        self._names = list(sample.columns.unique("index"))
        labels = sample.columns[sample.free]
        self.params = pd.Series(self._coefficients[sample.free], labels)
        self.pilot_params = pd.Series(self._pilot_coefficients[sample.free], labels)
        self.converged = converged
        self.starts = starts
        self.nobs = len(sample.outcome)
        self.n_dropped = sample.n_dropped

    @cached_property
    def llf(self) -> float:
        """The final quasi-likelihood: a trimmed sum."""
        return self._final.value(self._coefficients)

    @property
    def log_likelihood(self) -> float:
        """`llf`, under the name that the other engines use."""
        return self.llf

    @property
    def n_persons(self) -> int:
        """`nobs`, under the name that the other engines use."""
        return self.nobs

    @property
    def message(self) -> str:
        if self.converged is None:
            return "There was no search."
        return "The search converged." if self.converged else "The search did not converge."

    @property
    def parameters(self) -> pd.DataFrame:
        """`params` and `bse` as `value` and `se`, the form that the other engines use."""
        return pd.DataFrame({"value": self.params, "se": self.bse})

    @cached_property
    def pilot_llf(self) -> float:
        return self._pilot.value(self._pilot_coefficients)

    @property
    def trimming(self) -> pd.DataFrame:
        """Each row's weight in the pilot and in the final likelihood."""
        weights = {"pilot": self._pilot.trimming, "final": self._final.trimming}
        return pd.DataFrame(weights, self._sample.rows)

    @property
    def density_floors(self) -> np.ndarray:
        """c_0 and c_1, which scale what the final stage adds to the densities of the classes."""
        return self._final.floors.copy()

    def cov_params(self) -> pd.DataFrame:
        """The inverse of the negative Hessian; NaN if that is not positive definite."""
        if self._covariance is None:
            self._covariance = inverse_hessian(self._final, self._coefficients)
        return pd.DataFrame(self._covariance, self.params.index, self.params.index)

    @property
    def bse(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.cov_params())), self.params.index)

    @property
    def tvalues(self) -> pd.Series:
        return self.params / self.bse

    @property
    def pvalues(self) -> pd.Series:
        return 2 * ndtr(-self.tvalues.abs())

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Normal confidence intervals for the free coefficients, as `lower` and `upper`.

        Args:
            alpha: One minus the coverage: 0.05 gives 95% intervals.
        """
        require_number("alpha", alpha, "(0, 1)")
        margin = ndtri(1 - alpha / 2) * self.bse
        return pd.DataFrame({"lower": self.params - margin, "upper": self.params + margin})

    def summary(self) -> Summary:
        """The fit as text: sizes, convergence, the spread of the starts, and coefficients."""
        kept = self.trimming.sum()
        facts = {
            "Outcome": f"{self._outcome} (mean {self._sample.outcome.mean():.3f})",
            "Observations": f"{self.nobs:,}",
            "Dropped for missing values": f"{self.n_dropped:,}",
            "Weight after trimming": f"{kept['final']:,.1f} (pilot {kept['pilot']:,.0f})",
            "Log quasi-likelihood": f"{self.llf:.3f} (pilot {self.pilot_llf:.3f})",
            "Converged": {True: "yes", False: "NO", None: "no search was run"}[self.converged],
        }
        if self.starts is not None:
            gaps = self.starts["llf"].max() - self.starts["llf"]
            at_best = f"{self.starts['at_best'].sum()} of {len(gaps)}"
            facts["Starts at the best maximum"] = f"{at_best} (largest gap {gaps.max():.3f})"
        columns = [self.params, self.bse, self.tvalues, self.pvalues, self.conf_int()]
        lines = coefficient_lines(pd.concat(columns, axis=1), self._sample)
        notes = []
        if self.bse.isna().any():
            notes.append("No standard errors: the Hessian is not negative definite here.")
        return summarize("Double-index model (Klein and Vella)", facts, lines, notes)

    def indices(self, data: pd.DataFrame | None = None) -> pd.DataFrame:
        """The two indices for each row.

        Args:
            data: A table with all covariates. None takes the sample.
        """
        sample = self._sample
        x = None if data is None else read_numbers(data, list(sample.variables))
        rows = sample.rows if data is None else data.index
        return pd.DataFrame(sample.indices(self._coefficients, x), rows, self._names)

    def predict(self, data: pd.DataFrame | None = None) -> pd.Series:
        """P(y = 1) for each row; NaN where a covariate is missing.

        Args:
            data: A table with all covariates. None takes the sample.
        """
        indices = self.indices(data)
        return pd.Series(self.link(*indices.to_numpy().T), indices.index, name=self._outcome)

    def predict_leave_one_out(self) -> pd.Series:
        """The probabilities in the likelihood: each row's own outcome is left out."""
        floored, _ = self._final.add_floors(self._final.densities(self._coefficients)[0])
        return pd.Series(floored[:, 1] / floored.sum(axis=1), self._sample.rows, name=self._outcome)

    def link(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        """The probability h at given values of the indices. Nothing is masked.

        Args:
            first, second: Values of the two indices, not quantiles. They are broadcast.
        """
        points = np.stack(np.broadcast_arrays(first, second), axis=-1).astype(float)
        known = np.isfinite(points).all(axis=-1)
        values = np.full(known.shape, np.nan)
        values[known] = self._link(points[known])
        return values

    def surface(
        self,
        *,
        n_points: int | None = None,
        points: int = N_POINTS,
        box: tuple[float, float] = BOX,
        min_size: float = MIN_SIZE,
    ) -> pd.DataFrame:
        """The link, the density of the indices and the effective sample size on an even grid.

        Args:
            n_points: The number of grid points along each index; 41 unless it is given.
            points: Another name for `n_points`.
            box: The two quantiles of each index, from 0 to 1, between which the grid lies.
            min_size: A probability is NaN where the effective sample size is below this many rows.
        """
        n_points = _count_points(n_points, points)
        low, high = self._link.quantiles(_levels(box))
        return self._describe(product_grid(0, *np.linspace(low, high, n_points).T), min_size)

    def slices(
        self, *, n_points: int | None = None, points: int = N_POINTS, min_size: float = MIN_SIZE
    ) -> pd.DataFrame:
        """The link along the `moving` index, with the `other` one held low and high.

        Args:
            n_points: The number of evenly spaced points from low to high; 41 unless it is given.
            points: Another name for `n_points`.
            min_size: A probability is NaN where the effective sample size is below this many rows.
        """
        n_points = _count_points(n_points, points)
        ends = self._link.quantiles(BOX)
        tables = []
        for side, name in enumerate(self._names):
            grid = product_grid(
                side, np.linspace(ends[0, side], ends[1, side], n_points), ends[:, 1 - side]
            )
            table = self._describe(grid, min_size)
            tables.append(table.assign(moving=name, other=["low", "high"] * n_points))
        return pd.concat(tables, ignore_index=True)

    def average_structural_function(
        self, index: str, at: ArrayLike | None = None, *, min_size: float = MIN_SIZE
    ) -> pd.DataFrame:
        """The link at values of one index, averaged over the sample's other index.

        Args:
            index: The name of the index that is set.
            at: Its values. None takes its 19 quantiles from 0.05 to 0.95.
            min_size: A place is thin if its effective sample size is below this many rows.

        Returns:
            `at`, the mean `probability`, and the `thin_share` of that mean that comes from thin
            places. Where this is above a quarter, the probability is NaN.
        """
        if index not in self._names:
            raise ValueError(f"There is no index {index!r}; the two are {self._names}.")
        side = self._names.index(index)
        values = self._link.quantiles(LEVELS)[:, side] if at is None else np.ravel(at).astype(float)
        if not np.isfinite(values).all():
            raise ValueError("at must hold finite values of the index.")
        thin = self._link.thin_share(side, values, min_size)
        mean = np.where(thin > MOST_THIN, np.nan, self._link.average(side, values))
        rows = pd.Index(LEVELS, name="quantile") if at is None else None
        return pd.DataFrame({"at": values, "probability": mean, "thin_share": thin}, rows)

    def average_partial_effects(self, steps: Mapping[str, float] | None = None) -> pd.DataFrame:
        """The mean change of the probability when one variable rises, in both indices.

        Args:
            steps: By variable, the rise in its own units. Unless it is named here, a binary
                variable goes from its lower to its upper value for everyone, and any other rises by
                one standard deviation in the sample.

        Returns:
            The `step` and the `effect`, by variable.
        """
        sample = self._sample
        steps = steps or {}
        link = self._link
        if unknown := [name for name in steps if name not in sample.variables]:
            raise ValueError(f"steps names {unknown[0]!r}, which is in neither index.")
        baseline = link(link.indices)
        rows = {}
        for name in sample.variables.unique():
            places = np.asarray(sample.variables == name)
            column = sample.covariates[:, places.argmax()]
            slopes = [(self._coefficients * places)[block].sum() for block in sample.blocks]
            if name not in steps and is_binary(column):
                step = float(np.ptp(column))
                direction = np.where(column == column.min(), 1, -1)  # to the value one lacks
            else:
                step = steps.get(name, column.std(ddof=1))
                direction = np.ones(self.nobs)
            moved = link(link.indices + np.outer(direction * step, slopes))
            rows[name] = {"step": step, "effect": np.mean(direction * (moved - baseline))}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("variable")

    def interaction_table(self, *, min_size: float = MIN_SIZE) -> pd.DataFrame:
        """The `drop` of the link from low to high of the `moving` index, by the `other`'s level.

        Args:
            min_size: A probability is NaN where the effective sample size is below this many rows.
        """
        table = self._describe(corners(self._link.indices, self._link.weights), min_size)
        h = table["probability"].to_numpy()
        size = table["effective_size"].to_numpy()
        start, end = [0, 1, 0, 2], [2, 3, 1, 3]
        rows = pd.MultiIndex.from_product([self._names, ["low", "high"]], names=["moving", "other"])
        columns = {"start": h[start], "end": h[end], "drop": h[start] - h[end]}
        return pd.DataFrame(columns | {"effective_size": np.minimum(size[start], size[end])}, rows)

    def double_differences(self) -> pd.Series:
        """The drop where the other index is low, minus the drop where it is high. Not masked.

        Beside it stand that of a probit, that of the probit after the estimator's own smoothing,
        the `excess` over the latter, and the estimate without the floors under the densities.
        Smoothing biases the estimate itself, often by much; the excess nets that out.
        """
        return pd.Series(double_differences(self._link), STATISTICS)

    def bootstrap(
        self, *, n_draws: int = 200, seed: int = 0, progress: Progress = None
    ) -> Bootstrap:
        """Re-estimate on reweighted samples, for bands and for the test of interaction.

        Args:
            n_draws: The number of bootstrap samples, at least 2.
            seed: Of their exponential weights.
            progress: A function, such as `print`, that gets a line of text for each draw.
        """
        require_count("n_draws", n_draws, least=2)
        seeds = [[seed, draw] for draw in range(n_draws)]
        covariance = self.cov_params().to_numpy()
        return resample(self._link, self._coefficients, covariance, LEVELS, seeds, progress)

    @cached_property
    def _link(self) -> Link:
        return Link(self._final, self._sample.indices(self._coefficients), self._sample.outcome)

    def _describe(self, points: Array, min_size: float) -> pd.DataFrame:
        size = self._link.effective_size(points)
        return pd.DataFrame(points, columns=self._names).assign(
            probability=np.where(size < min_size, np.nan, self._link(points)),
            density=self._link.density(points),
            effective_size=size,
        )


def _count_points(n_points: int | None, points: int) -> int:
    """The size of a grid, under either of its names."""
    if n_points is None:
        return points
    if points not in (N_POINTS, n_points):
        raise ValueError("points is another name for n_points. Give n_points alone.")
    require_count("n_points", n_points)
    return n_points


def _levels(box: tuple[float, float]) -> tuple[float, float]:
    if len(box) != 2 or not 0 <= box[0] < box[1] <= 1:
        raise ValueError(f"box must be two rising quantiles between 0 and 1, not {box}.")
    return box

"""A fitted double-index model: inference, prediction and effects."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.disability.bootstrap import Bootstrap, resample
from dissertation.disability.index_results import IndexResults, read_values
from dissertation.disability.interaction import (
    STATISTICS,
    corners,
    double_differences,
    within_bounds,
)
from dissertation.disability.kernel_sums import Array
from dissertation.disability.likelihood import Likelihood
from dissertation.disability.link import Link, product_grid
from dissertation.disability.masks import MIN_SIZE, MOST_THIN
from dissertation.disability.quantiles import BOX, LEVELS
from dissertation.numerics.checks import require_count, require_level
from dissertation.numerics.progress import Progress
from dissertation.numerics.summary import Summary

N_POINTS = 41


class DoubleIndexResults(IndexResults):
    """A fitted model, made by `DoubleIndex.fit`, `DoubleIndex.evaluate` or `load_fit`.

    "Low" and "high" are the 5th and 95th percentile of an index. An index is in the units of its
    normalizing variable, and probabilities and their differences are shares, not percent.

    Args:
        outcome: The name of the outcome's column.
        likelihoods: The pilot and the final likelihood.
        coefficients: The pilot's and the final ones, each with the two fixed ones.
        converged, starts: As below.
        covariance: Of the free coefficients. None computes it when it is needed.
        smoother: What gives the link: "spline", or "paper" for the likelihood's own kernels.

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
        smoother: str = "paper",
    ):
        self._pilot, self._final = likelihoods
        self._pilot_coefficients, final = coefficients
        super().__init__(self._final, final, smoother, converged, starts, covariance)
        self._outcome = outcome
        self.pilot_params = pd.Series(coefficients[0][self._sample.free], self.params.index)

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

    def summary(self) -> Summary:
        """The fit as text: sizes, convergence, coefficients and, with the spline, effects."""
        kept = self.trimming.sum()
        facts = {
            "Weight after trimming": f"{kept['final']:,.1f} (pilot {kept['pilot']:,.0f})",
            "Log quasi-likelihood": f"{self.llf:.3f} (pilot {self.pilot_llf:.3f})",
        }
        return self._summarize("Double-index model (Klein and Vella)", facts)

    def predict_leave_one_out(self) -> pd.Series:
        """The probabilities in the likelihood: each row's own outcome is left out."""
        floored, _ = self._final.add_floors(self._final.densities(self._coefficients)[0])
        return pd.Series(floored[:, 1] / floored.sum(axis=1), self._sample.rows, name=self._outcome)

    def link(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        """The probability h at given values of the indices. Nothing is masked.

        Args:
            first, second: Values of the two indices, not quantiles. They are broadcast.
        """
        return self._at(first, second)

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
        self,
        index: str,
        at: ArrayLike | None = None,
        *,
        min_size: float = MIN_SIZE,
        level: float = 0.95,
    ) -> pd.DataFrame:
        """The link at values of one index, averaged over the sample's other index.

        Args:
            index: The name of the index that is set.
            at: Its values. None takes its 19 quantiles from 0.05 to 0.95.
            min_size: A place is thin if its effective sample size is below this many rows.
            level: The coverage of the pointwise band.

        Returns:
            `at`, the mean `probability`, and the `thin_share` of that mean that comes from thin
            places. Where this is above a quarter, the probability is NaN. The spline adds `se`,
            `lower` and `upper`.
        """
        if index not in self._names:
            raise ValueError(f"There is no index {index!r}; the two are {self._names}.")
        side = self._names.index(index)
        require_level(level)
        given = read_values(at)
        values = self._link.quantiles(LEVELS)[:, side] if given is None else given
        if self.smoother == "spline":
            table = self._curve(side, given, level)
        else:
            table = pd.DataFrame({"probability": self._link.average(side, values)})
        thin = self._link.thin_share(side, values, min_size)
        table.loc[thin > MOST_THIN] = np.nan
        table.insert(0, "at", values)
        table.insert(2, "thin_share", thin)
        return table.set_axis(pd.Index(LEVELS, name="quantile")) if given is None else table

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
        The paper's smoother biases the estimate itself, often by much. The spline has no floors and
        leaves a probit as it is, so two pairs of these numbers are then equal.
        """
        return pd.Series(double_differences(self._link), STATISTICS)

    def interaction_test(self, *, level: float = 0.95) -> pd.DataFrame:
        """The double difference, that of a probit and the `excess`, with intervals and p-values.

        A probit's curvature gives a double difference too. Only an excess rejects the probit.

        Args:
            level: The coverage, between 0 and 1.
        """
        require_level(level)
        if self.smoother != "spline":
            raise ValueError("With the paper's smoother, use bootstrap().interaction_test().")
        own, probit = self._delta.double_difference(), self._delta.probit_difference()
        table = self._intervals([own, probit, own - probit], level)
        return within_bounds(table.set_axis(["double_index", "probit", "excess"]))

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

    @property
    def _probability(self) -> Callable[[Array], Array]:
        return self._link

    @cached_property
    def _link(self) -> Link:
        spline = self._spline if self.smoother == "spline" else None
        indices = self._sample.indices(self._coefficients)
        return Link(self._final, indices, self._sample.outcome, spline)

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

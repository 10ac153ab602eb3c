"""What the fits of one index and of two have in common: coefficients, predictions and effects."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.disability import identification
from dissertation.disability.covariance import inverse_hessian
from dissertation.disability.delta import Delta, Linearized
from dissertation.disability.effects import changes
from dissertation.disability.kernel_sums import Array
from dissertation.disability.quantiles import LEVELS
from dissertation.disability.search import Objective
from dissertation.disability.spline import Spline
from dissertation.disability.summary import coefficient_lines, effect_lines
from dissertation.disability.terms import design
from dissertation.numerics.checks import require_level, require_number
from dissertation.numerics.summary import Summary, summarize

SMOOTHERS = ("spline", "paper")


class IndexResults:
    """An index is in the units of its normalizing variable, and a probability is a share.

    Attributes:
        params: The free coefficients by index and variable.
        smoother: What gives the link: "spline", or "paper" for the likelihood's own kernels.
        converged: Whether the search did; None if there was none.
        starts: A row for each start: where it ended, `llf`, `at_best` and `converged`.
        nobs, n_dropped: The rows that were used, and those with a missing value or no weight.
    """

    def __init__(
        self,
        likelihood: Objective,
        coefficients: Array,
        smoother: str,
        converged: bool | None,
        starts: pd.DataFrame | None,
        covariance: Array | None,
    ):
        self._objective = likelihood
        self._coefficients = coefficients
        self._covariance = covariance
        self._sample = sample = likelihood.sample
        self._outcome = sample.specification.outcome
        self._names = list(sample.specification.indices)
        self.params = pd.Series(coefficients[sample.free], sample.columns[sample.free])
        self.smoother = smoother
        self.converged = converged
        self.starts = starts
        self.nobs = len(sample.outcome)
        self.n_dropped = sample.n_dropped

    @cached_property
    def llf(self) -> float:
        """The log quasi-likelihood that was maximized."""
        return self._objective.value(self._coefficients)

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

    @property
    def strength(self) -> pd.Series:
        """What each index adds to the fit: chi-squared less its degrees of freedom, by variable."""
        return pd.Series(self._diagnosis.strength, self._names)

    @property
    def notes(self) -> list[str]:
        """Why some intervals may not hold. `fit` gives each as an `IdentificationWarning`."""
        notes = identification.one_sided_groups(self._sample)
        covariance = self.cov_params().to_numpy()
        if self.smoother == "spline" or self._diagnosis.explains_nothing:
            found = self._diagnosis
            notes += identification.weaknesses(self._sample, found, self._coefficients, covariance)
        elif np.isnan(covariance).any():
            notes.append("No standard errors: the Hessian is not negative definite here.")
        return notes

    def cov_params(self) -> pd.DataFrame:
        """A sandwich, by cluster if there are any; NaN if the covariates explain nothing.

        With the paper's smoother and neither weights nor clusters, it is the inverse of the
        negative Hessian, and NaN if that is not positive definite.
        """
        asked = self._sample.specification
        if self._covariance is None:
            if self.smoother == "paper" and asked.weights is None and asked.clusters is None:
                self._covariance = inverse_hessian(self._objective, self._coefficients)
            elif self._diagnosis.explains_nothing:
                self._covariance = np.full((len(self.params),) * 2, np.nan)
            else:
                self._covariance = self._delta.covariance()
        return pd.DataFrame(self._covariance, self.params.index, self.params.index)

    @property
    def bse(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.cov_params())), self.params.index)

    @property
    def tvalues(self) -> pd.Series:
        return self.params / self.bse

    @property
    def pvalues(self) -> pd.Series:
        return self._sample.p_value(self.tvalues)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Confidence intervals for the free coefficients, as `lower` and `upper`.

        Args:
            alpha: One minus the coverage: 0.05 gives 95% intervals.
        """
        require_number("alpha", alpha, "(0, 1)")
        margin = self._sample.critical_value(1 - alpha) * self.bse
        return pd.DataFrame({"lower": self.params - margin, "upper": self.params + margin})

    def indices(self, data: pd.DataFrame | None = None) -> pd.DataFrame:
        """The value of each index for each row.

        Args:
            data: A table with all covariates. None takes the sample.
        """
        sample = self._sample
        x = None if data is None else design(sample.terms, data)
        rows = sample.rows if data is None else data.index
        return pd.DataFrame(sample.indices(self._coefficients, x), rows, self._names)

    def predict(self, data: pd.DataFrame | None = None) -> pd.Series:
        """P(y = 1) for each row; NaN where a covariate is missing.

        Args:
            data: A table with all covariates. None takes the sample.
        """
        indices = self.indices(data)
        return pd.Series(self._at(*indices.to_numpy().T), indices.index, name=self._outcome)

    def average_partial_effects(
        self, steps: Mapping[str, float] | None = None, *, level: float = 0.95
    ) -> pd.DataFrame:
        """The mean change of the probability when one variable rises, in all of its terms.

        Args:
            steps: By variable, the rise in its own units. Unless it is named here, a binary
                variable goes from its lower to its upper value for everyone, categories go from the
                first to each other, and any other variable rises by one standard deviation.
            level: The coverage of the intervals.

        Returns:
            By variable, the `step` and the `effect`. The spline adds `se`, `lower`, `upper` and
            `pvalue`, which take the step as given.
        """
        require_level(level)
        sample = self._sample
        sizes, plain, linearized = {}, [], []
        for change in changes(sample, {} if steps is None else dict(steps)):
            sizes[change.name] = float(change.step)
            if self.smoother == "spline":
                linearized.append(self._delta.effect(change))
            else:
                after, before = (
                    self._probability(sample.indices(self._coefficients, x))
                    for x in (change.after, change.before)
                )
                plain.append(np.average(after - before, weights=sample.weights))
        table = pd.DataFrame({"step": sizes}).rename_axis("variable")
        if plain:
            return table.assign(effect=plain)
        found = self._intervals(linearized, level).set_axis(table.index)
        found[["lower", "upper"]] = found[["lower", "upper"]].clip(-1, 1)
        return table.join(found.rename(columns={"estimate": "effect"}))

    @property
    def _probability(self) -> Callable[[Array], Array]:
        return self._spline

    @cached_property
    def _spline(self) -> Spline:
        sample = self._sample
        return Spline(sample.indices(self._coefficients), sample.outcome, sample.weights)

    @cached_property
    def _diagnosis(self) -> identification.Diagnosis:
        indices = self._sample.indices(self._coefficients)
        return identification.diagnose(self._sample, indices, self._spline)

    @cached_property
    def _delta(self) -> Delta:
        return Delta(self._sample, self._coefficients, self._spline)

    def _warn(self) -> None:
        is_paper = self.smoother == "paper"  # whose covariance waits until it is needed
        for note in identification.one_sided_groups(self._sample) if is_paper else self.notes:
            warnings.warn(note, identification.IdentificationWarning, stacklevel=3)

    def _at(self, *indices: ArrayLike) -> np.ndarray:
        points = np.stack(np.broadcast_arrays(*indices), axis=-1).astype(float)
        known = np.isfinite(points).all(axis=-1)
        values = np.full(known.shape, np.nan)
        values[known] = self._probability(points[known])
        return values

    def _intervals(self, found: Sequence[Linearized], level: float) -> pd.DataFrame:
        estimate = np.array([one.value for one in found])
        se = np.array([one.se(self._sample) for one in found])
        if self._diagnosis.explains_nothing:
            se *= np.nan
        margin = self._sample.critical_value(level) * se
        ends = {"lower": estimate - margin, "upper": estimate + margin}
        pvalue = self._sample.p_value(pd.Series(estimate) / se)
        return pd.DataFrame({"estimate": estimate, "se": se, **ends, "pvalue": pvalue})

    def _curve(self, side: int, values: Array | None, level: float) -> pd.DataFrame:
        """The structural function with its band, at these values or else at the `LEVELS`.

        The band is Wilson's for a share with this standard error, which stays between 0 and 1.
        """
        at = LEVELS if values is None else values
        found = self._delta.structural_function(side, at, are_levels=values is None)
        estimate, se = self._intervals(found, level).to_numpy()[:, :2].T
        p = np.clip(estimate, 1e-12, 1 - 1e-12)
        ratio = (self._sample.critical_value(level) * se) ** 2 / (p * (1 - p))
        center, margin = p + ratio / 2, np.sqrt(ratio * p * (1 - p) + ratio**2 / 4)
        lower, upper = np.clip(np.array([center - margin, center + margin]) / (1 + ratio), 0, 1)
        return pd.DataFrame({"probability": estimate, "se": se, "lower": lower, "upper": upper})

    def _summarize(self, title: str, own_facts: Mapping[str, str]) -> Summary:
        sample, asked = self._sample, self._sample.specification
        mean = np.average(sample.outcome, weights=sample.weights)
        facts = {
            "Outcome": f"{self._outcome} (mean {mean:.3f})",
            "Observations": f"{self.nobs:,}",
            "Dropped for missing values": f"{self.n_dropped:,}",
        }
        if asked.weights is not None:
            size = self.nobs / np.mean(sample.weights**2)
            facts["Weights"] = f"{asked.weights} (effective size {size:,.0f})"
        if asked.clusters is not None:
            facts["Clusters"] = f"{asked.clusters} ({sample.n_units:,})"
        facts |= own_facts
        facts["Converged"] = {True: "yes", False: "NO", None: "no search was run"}[self.converged]
        if self.starts is not None:
            gaps = self.starts["llf"].max() - self.starts["llf"]
            at_best = f"{self.starts['at_best'].sum()} of {len(gaps)}"
            facts["Starts at the best maximum"] = f"{at_best} (largest gap {gaps.max():.3f})"
        columns = [self.params, self.bse, self.tvalues, self.pvalues, self.conf_int()]
        lines = coefficient_lines(pd.concat(columns, axis=1), sample)
        facts["Link"] = "the paper's kernels, which flatten it"
        if self.smoother == "spline":
            facts["Link"] = f"spline with {self._spline.freedom:.1f} effective parameters"
            facts["Strength"] = ", ".join(f"{k} {max(x, 0):.1f}" for k, x in self.strength.items())
            lines += effect_lines(self.average_partial_effects(), sample)
        return summarize(title, facts, lines, self.notes)


def read_values(at: ArrayLike | None) -> Array | None:
    values = None if at is None else np.ravel(at).astype(float)
    if values is not None and not np.isfinite(values).all():
        raise ValueError("at must hold finite values of the index.")
    return values

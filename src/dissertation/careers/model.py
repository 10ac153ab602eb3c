"""The model: a life of choices among work, school and home (Keane and Wolpin 1994, 1997).

In each year t = 0, ..., T - 1, at age 16 + t, a person takes one action a: an occupation, school or
home. The state s holds the years of schooling h, the years k_a in each occupation, the last choice,
and a type j that never changes. The year's reward is

    u_a = exp(x_a(s, t)' beta_a + eps_a) + x_a(s, t)' gamma_a     in an occupation,
    u_a = x_a(s, t)' gamma_a + eps_a                              at school or at home,

of which the exponential is the wage. The shocks eps ~ N(0, L L') are new each year, and are seen
before the choice. The next state s'(s, a) adds a year to h after school and to k_a after work, and
has a as its last choice. School is closed at h = max_schooling. The value of a state before its
shocks are seen, called Emax, solves the Bellman equation

    V_t(s) = E max_a [u_a(s, t, eps) + delta V_{t+1}(s'(s, a))],     V_T = 0,

and the person takes the action that attains the maximum. The chance of each type is a multinomial
logit in whether schooling at 16 has reached ten years. Observed log wages carry a normal error,
which affects no choice.

    beta_a    wage.<a>.<covariate>
    gamma_a   nonpec.<a>.<covariate> and nonpec.common.<covariate>, in dollars a year
    L         chol.<row>.<column>; in the family kw1994, from sd.<a> and corr.<a>.<b>
    delta     discount.delta, per year
    T         n_periods

The errors in wages are meas_error.<a>.sd, and the logit is type_logit.type_<j>.<group>. The family
kw1994 has neither. `terms` defines the covariates x. The code calls a type `kind`, counted from 0.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dissertation.careers.checks import listed, require_known
from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import N_LANES
from dissertation.numerics.checks import require_count, require_number

FIRST_AGE = 16
_LARGEST_DELTA = 1.2  # the horizon is finite, so an estimate or a draw may pass 1
_START_KEYS = ("h16", "share", "p_school_at_15")


@dataclass(frozen=True, kw_only=True)
class Model:
    """A specification with the values of its parameters.

    Attributes:
        parameters: The value of every parameter of the family, by name.
        initial_conditions: One mapping for each level of schooling at age 16, with `h16`, its
            `share` of the population, and `p_school_at_15`, the chance of coming from school.
        family: "kw1997", the extended model of Keane and Wolpin (1997), or "kw1994".
        n_periods: Years of choices, from age 16 on.
        max_schooling: School is unavailable to those with this many years.

    Example:
        >>> from dissertation.careers.chapter import published_model
        >>> myopic = published_model().with_parameters({"discount.delta": 0.5})
        >>> myopic.family, myopic.n_periods, myopic.parameters["discount.delta"]
        ('kw1997', 50, 0.5)
    """

    parameters: Mapping[str, float]
    initial_conditions: Sequence[Mapping[str, float]]
    family: str = "kw1997"
    n_periods: int = 50
    max_schooling: int = 20

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise ValueError(f"family is {self.family!r}; it must be {' or '.join(FAMILIES)}.")
        require_count("n_periods", self.n_periods)
        require_count("max_schooling", self.max_schooling)
        object.__setattr__(self, "parameters", self._checked_parameters())
        object.__setattr__(self, "initial_conditions", self._checked_initial_conditions())

    def with_parameters(self, values: Mapping[str, float]) -> "Model":
        """The same model with some parameters replaced.

        Args:
            values: The new values, by name.
        """
        return dataclasses.replace(self, parameters={**self.parameters, **values})

    def _checked_parameters(self) -> dict[str, float]:
        given = dict(self.parameters)
        names = FAMILIES[self.family].names
        require_known(given, names, f"a {self.family} model")
        if missing := [name for name in names if name not in given]:
            raise ValueError(f"Missing parameters of a {self.family} model: {listed(missing)}.")
        for name, value in given.items():
            require_number(f"The parameter {name}", value)
        if not 0 <= given["discount.delta"] <= _LARGEST_DELTA:
            raise ValueError(
                f"discount.delta is {given['discount.delta']}; it must lie between 0 and "
                f"{_LARGEST_DELTA}."
            )
        return {name: float(value) for name, value in given.items()}

    def _checked_initial_conditions(self) -> list[dict[str, float]]:
        rows: list[dict[str, float]] = []
        lowest = max(self.max_schooling - N_LANES + 1, 0)
        for number, row in enumerate(self.initial_conditions, start=1):
            place = f"Row {number} of initial_conditions"
            if not isinstance(row, Mapping) or set(row) != set(_START_KEYS):
                raise ValueError(f"{place} must be a mapping of {', '.join(_START_KEYS)}.")
            for key in _START_KEYS:
                require_number(f"{place}: {key}", row[key])
            if row["h16"] not in range(lowest, self.max_schooling + 1):
                raise ValueError(
                    f"{place}: h16 is {row['h16']}; it must be a whole number from {lowest} to "
                    f"{self.max_schooling}."
                )
            if not (0 <= row["share"] <= 1 and 0 <= row["p_school_at_15"] <= 1):
                raise ValueError(f"{place}: share and p_school_at_15 must lie between 0 and 1.")
            rows.append({**{key: float(row[key]) for key in _START_KEYS}, "h16": int(row["h16"])})
        total = sum(row["share"] for row in rows)
        if abs(total - 1) > 1e-3:
            raise ValueError(f"The shares in initial_conditions add up to {total:g}, not to 1.")
        return rows

"""A period t lasts two years and starts at age 48 + 2t. Money is in pounds and time in hours, both
per period. Health is good (0) or bad (1).

V(h, u, ae, a) = max over hours N and saving a' >= 0 of
    (c^nu L^(1 - nu))^(1 - gamma) / (1 - gamma)
    + P(dead | h) theta_b (kappa_b + a')^(nu (1 - gamma)) / (1 - gamma)
    + beta sum over living h' of P(h' | h) E V'(h', u', ae', a')

L = time_endowment - N - phi_p 1(N > 0) - phi_h 1(bad)
log w = alpha_0 + alpha_1 t + alpha_2 t^2 + alpha_h 1(good) + u
c + a' = max(a + y - tax(y) + spousal income, floor), with y = interest a + w N + pensions(ae)
ae' = (w N + (11 + t) ae) / (12 + t) before retirement, and ae from then on
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from dissertation.health.checks import probabilities
from dissertation.numerics.checks import require_count, require_number

YEARS = 2  # in a period
PERIODS_WORKED = 12  # before age 50
FIRST_AGE = 50  # in period 1


def age_of(period: Any) -> Any:
    return FIRST_AGE + YEARS * (period - 1)


def period_of(age: Any) -> Any:
    return (age - FIRST_AGE) // YEARS + 1


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The twelve parameters that indirect inference estimates.

    Attributes:
        beta: The discount factor over two years.
        gamma: Risk aversion over the bundle of consumption and leisure; not 1.
        nu: The weight of consumption in that bundle.
        phi_p, phi_h: Hours lost in a period by working at all, and by bad health.
        theta_b: The weight of bequests. It depends on the units of money and time.
        cmin_young, cmin_old: The consumption floors before and from retirement, in pounds a period.
        alpha_0, alpha_1, alpha_2, alpha_h: The log wage's constant, its terms in the period and
            its square, and the premium of good health.
    """

    beta: float
    gamma: float
    nu: float
    phi_p: float
    theta_b: float
    phi_h: float
    cmin_young: float
    cmin_old: float
    alpha_0: float
    alpha_1: float
    alpha_2: float
    alpha_h: float

    def __post_init__(self) -> None:
        for field in fields(self):
            require_number(field.name, getattr(self, field.name))
        for name in ("beta", "gamma", "cmin_young", "cmin_old"):
            require_number(name, getattr(self, name), "(0, inf)")
        for name in ("phi_p", "phi_h", "theta_b"):
            require_number(name, getattr(self, name), "[0, inf)")
        require_number("nu", self.nu, "(0, 1)")
        if abs(self.gamma - 1) < 1e-3:
            raise ValueError(f"gamma is {self.gamma}, but utility divides by 1 - gamma.")


@dataclass(frozen=True, kw_only=True)
class WageProcess:
    """Residual log wages: a fixed effect, plus u = rho u_before + innovation, plus an error.

    Attributes:
        rho: The persistence of u from one period to the next, which is two years in `LifeCycle`.
        var_initial_shock: The variance of u in period 1.
        var_innovation: The variance of one period's innovation, not that of u.
        var_fixed_effect: Its variance, which counts only if `LifeCycle.fixed_effect` is set.
        var_measurement_error: The variance of the error, which never enters the life cycle.
    """

    rho: float
    var_initial_shock: float
    var_innovation: float
    var_fixed_effect: float = 0.0
    var_measurement_error: float = 0.0

    def __post_init__(self) -> None:
        require_number("rho", self.rho, "(-1, inf)")
        for field in fields(self)[1:]:
            require_number(field.name, getattr(self, field.name), "[0, inf)")

    def variances(self, n_periods: int) -> np.ndarray:
        """The variance of u in each period.

        Args:
            n_periods: The last period; the first is 1.
        """
        decay = self.rho ** (2 * np.arange(n_periods))
        return decay * self.var_initial_shock + (decay.cumsum() - decay) * self.var_innovation


@dataclass(frozen=True, kw_only=True)
class Institutions:
    """Pensions and income tax. The defaults are the paper's, for the United Kingdom.

    Attributes:
        retirement_period: From then on pensions are paid and average earnings ae stay fixed.
        public_pension: The coefficients of ae and its square, with ae capped at `public_cap`.
        public_cap: The average earnings, in pounds a period, beyond which it stays the same.
        private_pension: The constant and the coefficients of ae and its square.
        tax_rates: The marginal rates above the first and the second threshold, as shares.
        tax_thresholds: Rows of an age and the two thresholds, in pounds a period, that hold from
            that age on.
    """

    retirement_period: int = 8
    public_pension: tuple[float, float] = (0.6518, -3.56e-6)
    public_cap: float = 75_000.0
    private_pension: tuple[float, float, float] = (5980.8, 0.3426, 5.23e-7)
    tax_rates: tuple[float, float] = (0.2, 0.4)
    tax_thresholds: tuple[tuple[float, float, float], ...] = (
        (50, 16_210, 84_940),
        (64, 21_000, 89_740),
        (74, 21_200, 89_940),
    )

    def __post_init__(self) -> None:
        require_count("retirement_period", self.retirement_period, 1)
        require_number("public_cap", self.public_cap, "[0, inf)")
        for name, n in (("public_pension", 2), ("private_pension", 3), ("tax_rates", 2)):
            values = getattr(self, name)
            if np.shape(values) != (n,) or not np.isfinite(values).all():
                raise ValueError(f"{name} is {values!r}, but must be {n} numbers.")
        for rate in self.tax_rates:
            require_number("A tax rate", rate, "[0, 1)")
        rows = self.tax_thresholds
        if (
            not len(rows)
            or any(np.shape(row) != (3,) or not 0 <= row[1] <= row[2] for row in rows)
            or rows[0][0] > FIRST_AGE
            or (np.diff([row[0] for row in rows]) <= 0).any()
        ):
            raise ValueError(
                f"tax_thresholds is {rows!r}, but must be rows of an age, a lower and an upper "
                f"threshold, with ages that rise from {FIRST_AGE}."
            )

    def _earnings_weight(self, period: int) -> float:
        """That of this period's earnings in the next average."""
        return 0.0 if period >= self.retirement_period else 1 / (PERIODS_WORKED + period)


@dataclass(frozen=True, kw_only=True, eq=False)
class LifeCycle:
    """A model of saving and hours from age 50, in periods of two years, under health risk.

    Attributes:
        parameters: Preferences, floors and the wage profile.
        wage_process: The shocks to wages.
        spousal_income: [period, health], in pounds after tax. Its length is the number of periods.
        health_transition: [period, health, (good, bad, dead)] for each period but the last, after
            which death is certain. `Chain.transition` has this form.
        institutions: Pensions and income tax.
        kappa_b: The wealth in pounds at which bequests stop being a luxury.
        time_endowment: The hours in a period that go to work or leisure.
        interest: The interest rate over two years, before tax.
        fixed_effect: Whether wages have the fixed effect of `wage_process`.
        first_period: The period t of the first row, 1 at age 50.

    Example:
        >>> from dissertation import health
        >>> parameters = health.Parameters(
        ...     beta=0.76, gamma=3.9, nu=0.48, phi_p=1100, theta_b=0.07, phi_h=1850,
        ...     cmin_young=7000, cmin_old=14_000, alpha_0=2.2, alpha_1=0, alpha_2=0, alpha_h=0.02,
        ... )
        >>> model = health.LifeCycle(
        ...     parameters=parameters,
        ...     wage_process=health.WageProcess(
        ...         rho=0.8, var_initial_shock=0.1, var_innovation=0.05
        ...     ),
        ...     health_transition=[[[0.9, 0.08, 0.02], [0.1, 0.84, 0.06]]] * 3,
        ...     spousal_income=[[5000, 5000]] * 4,
        ... )
        >>> model.periods
        array([1, 2, 3, 4])
    """

    parameters: Parameters
    wage_process: WageProcess
    health_transition: np.ndarray
    spousal_income: np.ndarray
    institutions: Institutions = Institutions()
    kappa_b: float = 650_000.0
    time_endowment: float = 8760.0
    interest: float = 0.0323
    fixed_effect: bool = False
    first_period: int = 1

    def __post_init__(self) -> None:
        require_count("first_period", self.first_period, 1)
        require_number("kappa_b", self.kappa_b, "(0, inf)")
        require_number("interest", self.interest, "(-1, inf)")
        lost = self.parameters.phi_p + self.parameters.phi_h
        require_number(
            "time_endowment, which must cover phi_p and phi_h,",
            self.time_endowment,
            f"({lost}, inf)",
        )
        income = np.array(self.spousal_income, dtype=float, ndmin=2)
        if income.shape[1:] != (2,) or len(income) < 2 or not np.isfinite(income).all():
            raise ValueError(
                "spousal_income must hold two numbers, for good and bad health, in each of two "
                f"periods or more. It has the shape {income.shape}."
            )
        transition = probabilities("health_transition", self.health_transition)
        if transition.shape != (len(income) - 1, 2, 3):
            raise ValueError(
                f"health_transition has the shape {transition.shape}, but the {len(income)} "
                f"periods of spousal_income need {(len(income) - 1, 2, 3)}."
            )
        object.__setattr__(self, "spousal_income", income)
        object.__setattr__(self, "health_transition", transition)

    @property
    def periods(self) -> np.ndarray:
        return self.first_period + np.arange(len(self.spousal_income))

    def log_wage(self, period: Any, bad: Any) -> Any:
        """The log of the hourly wage in pounds, without the shock.

        Args:
            period: t, which is 1 at age 50; a number or an array.
            bad: 1 in bad health and 0 in good.
        """
        p = self.parameters
        return p.alpha_0 + p.alpha_1 * period + p.alpha_2 * period**2 + p.alpha_h * (1 - bad)

    def bequest(self, assets: np.ndarray) -> np.ndarray:
        """The utility of a bequest.

        Args:
            assets: What is left, in pounds.
        """
        p = self.parameters
        return p.theta_b * (self.kappa_b + assets) ** (p.nu * (1 - p.gamma)) / (1 - p.gamma)

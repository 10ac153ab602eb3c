"""The moments of indirect inference, in a panel and in simulated lives (Sections 4.2 and 4.3).

They are participation, hours and assets by period and reported health, then the four coefficients
of the within regression of log wages. That regression depends on selection into work, and so on the
periods over which persons are seen. Simulated lives are therefore cut to the panel's windows.
Where the wage shock is estimated too, the autocovariances of workers' log wages follow. Variances
are left out, since they alone hold the error in reported wages.
"""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.health.checks import numbers, person_periods, require_rows
from dissertation.health.life.model import age_of, period_of
from dissertation.health.life.simulation import Lives
from dissertation.numerics.checks import require_columns
from dissertation.numerics.jit import jit
from dissertation.numerics.regression import regress, regress_within

OUTCOMES = ("participation", "hours", "assets")
HEALTH = ("good", "bad")
WAGE_TERMS = ("alpha_0", "alpha_1", "alpha_2", "alpha_h")
LAST_WAGE_PERIOD = 14  # ages 76 and 77
LONGEST_LAG = 4  # of the autocovariances
LEAST_PAIRS = 100
COLUMNS = ("person", "age", "bad", "hours", "assets", "log_wage")


class Targets(NamedTuple):
    values: pd.Series
    covariance: np.ndarray
    windows: np.ndarray  # [first period, last period]: the persons who were seen over them
    pairs: np.ndarray  # the rows of `periods` in each autocovariance
    n_persons: int


def moment_index(periods: np.ndarray, pairs: np.ndarray) -> pd.MultiIndex:
    rows = [(o, h, str(age)) for o in OUTCOMES for h in HEALTH for age in age_of(periods)]
    rows += [("wage", "all", term) for term in WAGE_TERMS]
    rows += [
        ("covariance", "all", f"{first}, {second}") for first, second in age_of(periods[pairs])
    ]
    return pd.MultiIndex.from_tuples(rows, names=["outcome", "health", "at"])


def panel_moments(data: pd.DataFrame, periods: np.ndarray, covariances: bool = False) -> Targets:
    """Rows outside the periods are left out. See `fit_life_cycle` for the columns."""
    require_columns("The data", data, COLUMNS)
    period = period_of(numbers(data, "age"))
    who, order = person_periods(data, "person", period, "age")
    columns = {name: numbers(data, name, may_be_missing=True) for name in COLUMNS[2:]}
    columns["cohort"] = (
        numbers(data, "cohort", may_be_missing=True) if "cohort" in data else 0 * who
    )
    require_rows(data, "bad", np.isin(np.nan_to_num(columns["bad"]), (0, 1)), "0 or 1")
    require_rows(data, "hours", ~(columns["hours"] < 0), "a number of at least 0")
    in_wage_sample = numbers(data, "in_wage_sample") if "in_wage_sample" in data else 1 + 0 * who
    rows = pd.DataFrame(columns | {"who": who, "t": period, "wanted": in_wage_sample}).iloc[order]
    rows = rows[rows["t"].isin(periods) & rows["bad"].notna()]
    rows["participation"] = np.sign(rows["hours"])
    n_persons = int(who.max()) + 1

    parts = [_profile(rows, outcome, periods, n_persons) for outcome in OUTCOMES]
    seen = rows[(rows["wanted"] != 0) & (rows["t"] <= LAST_WAGE_PERIOD)]
    paid = seen.dropna(subset="log_wage")
    paid = paid[paid["who"].duplicated(keep=False)]
    if paid.empty:
        raise ValueError("No person has 'log_wage' in two periods.")
    x = np.column_stack([paid["t"], paid["t"] ** 2, 1 - paid["bad"]])
    y = paid["log_wage"].to_numpy()
    person = paid["who"].to_numpy()
    parts.append(regress_within(y, x, WAGE_TERMS[1:], person, n_persons)[:2])
    pairs = np.empty((0, 2), dtype=int)
    if covariances:
        wages = np.full((len(periods), n_persons), np.nan)
        wages[paid["t"].to_numpy(int) - periods[0], person] = y
        pairs, part = _autocovariances(wages)
        parts.append(part)

    windows = np.zeros((len(periods), len(periods)))
    spans = seen.groupby("who")["t"].agg(["min", "max"]).to_numpy(int) - periods[0]
    np.add.at(windows, tuple(spans.T), 1)
    values, influence = (np.hstack(part) for part in zip(*parts, strict=True))
    n_used = rows["who"].nunique()
    return Targets(
        pd.Series(values, moment_index(periods, pairs)),
        influence.T @ influence,
        windows,
        pairs,
        n_used,
    )


def _profile(
    rows: pd.DataFrame, outcome: str, periods: np.ndarray, n_persons: int
) -> tuple[np.ndarray, np.ndarray]:
    """Equation 3: a mean for each period and health, plus cohort effects; that of the last is 0."""
    rows = rows.dropna(subset=[outcome, "cohort"])
    cell = (rows["bad"] * len(periods) + rows["t"] - periods[0]).to_numpy(int)
    names = [
        f"{outcome} in {health} health at {age}" for health in HEALTH for age in age_of(periods)
    ]
    if not (counts := np.bincount(cell, minlength=len(names))).all():
        raise ValueError(f"No row with a cohort has {names[counts.argmin()]}.")
    cohorts = np.unique(rows["cohort"])[:-1]
    x = np.hstack([np.eye(len(names))[cell], rows["cohort"].to_numpy()[:, None] == cohorts])
    terms = names + [f"the effect of cohort {cohort:g} on {outcome}" for cohort in cohorts]
    fit = regress(rows[outcome].to_numpy(), x, terms, rows["who"].to_numpy(), n_persons)
    return fit.coefficients[: len(names)], fit.influence[:, : len(names)]


def _autocovariances(wages: np.ndarray) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """`wages` is [period, person]. Returns the pairs of periods, their values and influence."""
    pairs = []
    values = []
    influence = []
    for first, second in itertools.combinations(range(len(wages)), 2):
        both = np.isfinite(wages[first] + wages[second])
        if second - first <= LONGEST_LAG and both.sum() >= LEAST_PAIRS:
            x, y = (np.where(both, w - w[both].mean(), 0) for w in wages[[first, second]])
            pairs.append((first, second))
            values.append(x @ y / both.sum())
            influence.append((x * y - values[-1] * both) / both.sum())
    if len({second - first for first, second in pairs}) < 2:
        raise ValueError(f"The wage shock needs {LEAST_PAIRS} persons with wages at two lags.")
    return np.array(pairs), (np.array(values), np.column_stack(influence))


def whole_lives(alive: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """The windows of the paper: from the start until death or the last period with wages."""
    survivors = alive.mean(axis=1) * (periods <= LAST_WAGE_PERIOD)
    windows = np.zeros((len(periods), len(periods)))
    windows[0] = -np.diff(survivors, append=0)
    return windows


def simulated_sums(
    lives: Lives, periods: np.ndarray, reports_good: np.ndarray, targets: Targets, n_groups: int
) -> tuple[np.ndarray, ...]:
    """What `moments_from_sums` needs, for each of some groups of persons.

    Args:
        reports_good: P(reports good health) in good and in bad health. It weights the rows.
    """
    good = reports_good[lives.bad]
    works = lives.works
    log_wage = np.log(lives.wage)
    edges = np.linspace(0, good.shape[1], n_groups + 1).astype(int)

    def total(*terms: np.ndarray) -> np.ndarray:
        return np.array([np.add.reduceat(term, edges[:-1], axis=1) for term in terms]).T

    profiles = [
        total(weight, weight * works, weight * lives.hours, weight * lives.assets)
        for weight in (good * lives.alive, (1 - good) * lives.alive)
    ]
    windows = targets.windows / np.maximum(lives.alive.mean(axis=1), 1e-300)
    wages, work, reports, alive = (
        np.ascontiguousarray(path.T) for path in (log_wage, works, good, lives.alive)
    )
    first, second = targets.pairs.T
    weight = lives.alive[second] * works[first] * works[second]
    x = log_wage[first]
    y = log_wage[second]
    return (
        np.stack(profiles, axis=2),
        _wage_sums(wages, work, reports, alive, periods.astype(float), windows, edges),
        total(weight, weight * x, weight * y, weight * x * y),
    )


def moments_from_sums(profiles: np.ndarray, wages: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """From the sums of one group. If too few work for the regression, it is the shortest fit."""
    means, (x, y, product) = (
        (s[..., 1:] / np.maximum(s[..., :1], 1e-300)).T for s in (profiles, pairs)
    )
    slopes = np.linalg.lstsq(wages[:3, :3], wages[:3, 3], rcond=1e-13)[0]
    constant = (wages[3, 3] - wages[3, :3] @ slopes) / max(wages[4, 0], 1e-300)
    return np.concatenate([means.ravel(), [constant], slopes, product - x * y])


def simulated_moments(
    lives: Lives, periods: np.ndarray, reports_good: np.ndarray, targets: Targets
) -> np.ndarray:
    sums = simulated_sums(lives, periods, reports_good, targets, 1)
    return moments_from_sums(*(part[0] for part in sums))


@jit(error_model="numpy")
def _wage_sums(
    log_wage: np.ndarray,
    works: np.ndarray,
    good: np.ndarray,
    alive: np.ndarray,
    periods: np.ndarray,
    windows: np.ndarray,
    edges: np.ndarray,
) -> np.ndarray:
    """For z = (t, t^2, reports good, log wage): rows 0 to 2 are the expected products within
    persons, row 3 the sums of z, and row 4 starts with the number of wages. A person needs two
    wages; one who mixes work and rest counts in part."""
    out = np.zeros((len(edges) - 1, 5, 4))
    z, sums, products = np.empty(4), np.empty(4), np.empty((3, 4))
    for first in range(len(periods)):
        ends = np.flatnonzero(windows[first])
        if not len(ends):
            continue
        for group in range(len(edges) - 1):
            for i in range(edges[group], edges[group + 1]):
                n = 0.0
                noise = 0.0
                sums[:] = 0
                products[:] = 0
                for last in range(first, ends[-1] + 1):
                    part = works[i, last]
                    if part > 0:
                        t = periods[last]
                        p = good[i, last]
                        z[0] = t
                        z[1] = t * t
                        z[2] = p
                        z[3] = log_wage[i, last]
                        n = n + part
                        noise = noise + part * p * (1 - p)
                        for k in range(4):
                            sums[k] += part * z[k]
                            for j in range(3):
                                products[j, k] += part * z[j] * z[k]
                    if n > 1:
                        weight = windows[first, last] * alive[i, last] * min(n - 1, 1)
                        share = 1 / n
                        for k in range(4):
                            out[group, 3, k] += weight * sums[k]
                            for j in range(3):
                                out[group, j, k] += weight * (
                                    products[j, k] - sums[j] * sums[k] * share
                                )
                        out[group, 2, 2] += weight * noise * (1 - share)
                        out[group, 4, 0] += weight * n
    return out

"""Synthetic tables for the three restricted slots.

Each segmentation gets an economy of its own, whose sectors have exactly the standard deviations and
correlations that the paper prints. Persons are then sampled from it. So agreement with these
moments is calibration, and what is left of a gap is due to sampling. The records have no columns
for the other segmentations, which would be empty.
"""

import zlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from dissertation.mismatch.chapter.data.published import BERLIN, GEOGRAPHY, Published, Segmentation
from dissertation.mismatch.planner import SOURCES, Array

# Round numbers. The flows are a little faster than Germany's, so that a small sample shows them.
LABOR_FORCE = 30e6
TIGHTNESS = 0.15
JOB_FINDING = 0.08
JOB_LOSS = 0.01
CYCLE_MONTHS = 108
YEARLY_GROWTH = 0.02
FIRST_YEAR_WITH_HOURS = 2000


@dataclass(frozen=True)
class Economy:
    """The population from which persons are sampled. Arrays are months by sectors."""

    traits: pd.DataFrame
    months: pd.DatetimeIndex
    labor_force: Array
    searchers: Array
    vacancies: Array
    job_finding: Array


def simulate_siab(
    segmentation: Segmentation, published: Published, persons: int
) -> tuple[dict[str, pd.DataFrame], float]:
    """The slots' tables for one segmentation, and the share of the labor force that is sampled."""
    rng = np.random.default_rng(zlib.crc32(segmentation.name.encode()))
    alpha = published.number("alpha")
    traits = draw_traits(published.moments[segmentation.name], segmentation.sectors, alpha, rng)
    span = f"{segmentation.first_year}-01", f"{segmentation.last_year}-12"
    economy = simulate_economy(traits, pd.date_range(*span, freq="MS"), alpha, rng)

    records = sample_careers(economy, persons, rng).rename(columns={"sector": segmentation.name})
    if segmentation.name == "states":  # as in the SIAB, the East is there before it is used
        is_early = records["year"] < published.east_enters - 2
        records = records[~(is_early & (records["states"] >= BERLIN))]
    else:
        records["states"] = 1
    tables = {"siab": records, "vacancies": _reports(economy, segmentation)}
    if segmentation.name in GEOGRAPHY:
        tables["accounts"] = _accounts(economy, rng).assign(segmentation=segmentation.name)
    return tables, persons / LABOR_FORCE


def draw_traits(
    moments: pd.Series, sectors: int, alpha: float, rng: np.random.Generator
) -> pd.DataFrame:
    """Lognormal traits with these sample moments, in sectors with equally many searchers."""
    names = ["tightness", *SOURCES]
    spreads = moments[[f"sd_{name}" for name in names]].to_numpy()
    correlations = moments[[f"corr_tightness_{name}" for name in SOURCES]].to_numpy()
    target = np.concatenate([spreads, correlations])

    def traits(x: Array, shocks: Array) -> Array:
        angles = np.append(0, x[4:])[:, None]  # the cosines are correlations of the logarithms
        logs = x[:4, None] * (np.cos(angles) * shocks[0] + np.sin(angles) * shocks)
        tightness, efficiency, job_loss, productivity = np.exp(logs)
        # Scale each trait so that it is relative to the aggregate of the steady state.
        tightness /= tightness.mean()
        efficiency /= (efficiency * tightness**alpha).mean()
        jobs = efficiency * tightness**alpha / job_loss
        job_loss /= np.average(job_loss, weights=jobs)
        productivity /= np.average(productivity, weights=jobs)
        return np.array([tightness, efficiency, job_loss, productivity])

    def miss(x: Array, shocks: Array) -> Array:
        values = traits(x, shocks)
        return (
            np.append(values.std(axis=1, ddof=1), np.asarray(np.corrcoef(values))[0, 1:]) - target
        )

    start = np.append(np.sqrt(np.log1p(spreads**2)), np.arccos(correlations))
    for _ in range(100):  # with few sectors, not every draw can be bent to the moments
        shocks = rng.normal(size=(4, sectors))
        solution = least_squares(miss, start, args=(shocks,), max_nfev=30)
        if np.abs(solution.fun).max() < 1e-6:
            return pd.DataFrame(traits(solution.x, shocks).T, np.arange(1, sectors + 1), names)
    raise ValueError(f"No draw of {sectors} sectors has the moments {moments.to_dict()}.")


def simulate_economy(
    traits: pd.DataFrame, months: pd.DatetimeIndex, alpha: float, rng: np.random.Generator
) -> Economy:
    """Tightness has a common cycle, and a small one with its own phase in each sector."""
    tightness, efficiency, job_loss, _ = traits.to_numpy().T
    angle = 2 * np.pi * np.arange(len(months))[:, None] / CYCLE_MONTHS
    own_cycle = 0.1 * np.sin(2 * angle + rng.uniform(0, 2 * np.pi, len(traits)))
    relative = tightness * np.exp(0.3 * np.sin(angle) + own_cycle)
    finding = np.minimum(JOB_FINDING * efficiency * relative**alpha, 1)
    loss = JOB_LOSS * job_loss

    size = 1 + JOB_FINDING * efficiency * tightness**alpha / loss  # persons for each searcher
    labor_force = LABOR_FORCE * size / size.sum()
    searchers = np.tile(labor_force / size, (len(months), 1))
    for t in range(1, len(months)):
        before = searchers[t - 1]
        searchers[t] = (1 - finding[t - 1]) * before + loss * (labor_force - before)
    vacancies = TIGHTNESS * relative * searchers
    return Economy(traits, months, labor_force, searchers, vacancies, finding)


def sample_careers(economy: Economy, persons: int, rng: np.random.Generator) -> pd.DataFrame:
    """Records of persons who stay in their sector, and find and lose jobs at its rates."""
    months = economy.months
    sector = economy.labor_force.cumsum().searchsorted(
        (np.arange(persons) + 0.5) * LABOR_FORCE / persons
    )
    loss = JOB_LOSS * economy.traits["job_loss"].to_numpy()[sector]
    searching = np.empty((len(months), persons), dtype=bool)
    searching[0] = rng.random(persons) < (economy.searchers[0] / economy.labor_force)[sector]
    for t in range(1, len(months)):
        hazard = np.where(searching[t - 1], economy.job_finding[t - 1, sector], loss)
        searching[t] = searching[t - 1] ^ (rng.random(persons) < hazard)

    pay = economy.traits["productivity"].to_numpy()[sector] * rng.lognormal(4.0, 0.3, persons)
    wage = np.outer(pay, _growth(months.year.to_numpy()))
    columns = {
        "person": np.repeat(np.arange(persons), len(months)),
        "year": np.tile(months.year, persons),
        "month": np.tile(months.month, persons),
        "status": 1 + searching.T.ravel(),
        "wage": np.where(searching.T, np.nan, wage).ravel(),
        "sector": np.repeat(sector + 1, len(months)),
    }
    return pd.DataFrame(columns, copy=False)


def _growth(year: Array) -> Array:
    return np.exp(YEARLY_GROWTH * (year - 2000))


def _reports(economy: Economy, segmentation: Segmentation) -> pd.DataFrame:
    table = pd.DataFrame(economy.vacancies.round(), economy.months, economy.traits.index)
    rows = table.stack().rename_axis(["t", "sector"]).reset_index(name="vacancies")
    rows = rows.assign(year=rows["t"].dt.year, month=rows["t"].dt.month)
    if segmentation.september_only:
        first, last = map(int, segmentation.september_only.split("-"))
        rows = rows[(rows["month"] == 9) | ~rows["year"].between(first, last)]
    return rows.assign(segmentation=segmentation.name)


def _accounts(economy: Economy, rng: np.random.Generator) -> pd.DataFrame:
    traits = economy.traits
    employed = pd.DataFrame(economy.labor_force - economy.searchers, columns=traits.index)
    workers = employed.groupby(economy.months.year).mean()
    hours = workers * rng.lognormal(np.log(1400), 0.025, len(traits))
    gdp = 40 * hours * traits["productivity"] * _growth(workers.index.to_numpy())[:, None]
    hours[hours.index < FIRST_YEAR_WITH_HOURS] = np.nan
    columns = {"gdp": gdp.stack(), "workers": workers.stack(), "hours": hours.stack()}
    return pd.DataFrame(columns).rename_axis(["year", "sector"]).reset_index()

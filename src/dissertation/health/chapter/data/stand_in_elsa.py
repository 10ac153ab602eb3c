"""The three slots, simulated from the published model with measurement error."""

import numpy as np
import pandas as pd

from dissertation import health
from dissertation.health.chain.simulation import draw_categories
from dissertation.health.chapter.data.published import Published
from dissertation.health.chapter.data.stand_in_population import Population, SurveyDesign
from dissertation.health.life.model import FIRST_AGE, PERIODS_WORKED, YEARS, Institutions, age_of

N_HOUSEHOLD_TYPES = 4  # they differ in nothing here


def simulate_slots(
    published: Published,
    population: Population,
    design: SurveyDesign,
    per_cohort: int,
    grid: health.Grid,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Cohorts of equal size are seen while they are 50 to 87, alive or just dead."""
    rng = np.random.default_rng([seed, 1])
    model = population.model(published)
    last_year = design.first_year + YEARS * (design.n_waves - 1)
    births = np.arange(
        design.first_year - age_of(model.periods[-1]), last_year - FIRST_AGE + 1, YEARS
    )
    persons = population.persons(per_cohort * len(births), rng)
    lives = health.simulate_lives(
        health.solve(model, grid=grid), persons, seed=int(rng.integers(2**31))
    )
    lives["birth_year"] = births[lives["person"] % len(births)]
    lives["wave"] = (lives["birth_year"] + lives["age"] - design.first_year) // YEARS + 1
    lives["dead"] = 1 * (lives["alive"] <= rng.random(len(persons))[lives["person"]])
    rows = lives[lives["wave"].between(1, design.n_waves)]
    by_person = rows.groupby("person")["dead"]
    rows = rows[(by_person.cumsum() <= 1) & (by_person.transform("first") == 0)]

    spouse = model.spousal_income[rows["period"] - 1, rows["bad"]]
    scatter = design.spousal_income_log_sd
    error_sd = np.sqrt(model.wage_process.var_measurement_error)
    answers = _answers(published, population, rows["bad"].to_numpy(), rng).set_axis(rows.index)
    answers = answers.mask(rng.random(answers.shape) < design.missing_share)
    answers["hours"] = rows["hours"] / YEARS
    reported_wage = rows["wage"] * rng.lognormal(0, error_sd, len(rows))
    answers["wage"] = reported_wage.where(rows["hours"] > 0)
    answers["assets"] = rows["assets"]
    answers["spousal_income"] = (
        spouse / YEARS * rng.lognormal(-(scatter**2) / 2, scatter, len(rows))
    )
    elsa = rows[["person", "wave", "birth_year", "age", "dead"]].join(answers[rows["dead"] == 0])

    rules = model.institutions
    young = lives[lives["person"].isin(rows.loc[rows["period"] == 1, "person"])]
    at_retirement = young[young["period"] == rules.retirement_period].set_index("person")
    before_retirement = young[young["period"] < rules.retirement_period]
    careers = _pensions(at_retirement["average_earnings"], rules, design, rng).assign(
        years_before=YEARS * PERIODS_WORKED,
        years_since=YEARS * (rules.retirement_period - 1),
        earnings_since=before_retirement.groupby("person")["earnings"].sum(),
    )
    average = population.persons(design.n_retirees, rng)["average_earnings"].rename_axis(
        "household"
    )
    tables = {
        "elsa": elsa.reset_index(drop=True),
        "careers": careers.drop(columns="average_earnings").reset_index(),
        "retirees": _pensions(average, rules, design, rng).reset_index(),
    }
    return {name: t.astype({t.columns[0]: str}) for name, t in tables.items()}


def _answers(
    published: Published, population: Population, bad: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    rates = np.array(population.rates_self_bad)[:, None]
    self_rated = np.hstack([0 * rates, *[(1 - rates) / 3] * 3, *[rates / 2] * 2])
    emission = published.emission | {"self_rated": self_rated}
    return pd.DataFrame({name: draw_categories(p[bad], rng) for name, p in emission.items()})


def _pensions(
    average: pd.Series, rules: Institutions, design: SurveyDesign, rng: np.random.Generator
) -> pd.DataFrame:
    polynomial = np.polynomial.polynomial.polyval
    noise = np.array(design.pension_sd)[:, None] * rng.standard_normal((2, len(average)))
    public = polynomial(average.clip(upper=rules.public_cap), (0, *rules.public_pension))
    return average.to_frame("average_earnings").assign(
        household_type=rng.integers(1, N_HOUSEHOLD_TYPES + 1, len(average)),
        public_pension=np.maximum(public + noise[0], 0),
        private_pension=np.maximum(polynomial(average, rules.private_pension) + noise[1], 0),
    )

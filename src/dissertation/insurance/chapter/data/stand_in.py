"""Synthetic data in the schemas of the real files. All numbers but job loss are invented."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from dissertation.insurance.chapter.config import ENTRY_AGE, QUARTERS, TYPES
from dissertation.insurance.model import Economy

SEED = 0
MONTHS_IN_SAMPLE = 4


def monthly_hazards(economy: Economy, age: np.ndarray, kind: np.ndarray) -> tuple[np.ndarray, ...]:
    """Job loss and finding, such that the flow over three months is the economy's separation."""
    finding = 0.30 - 0.002 * (age - ENTRY_AGE)
    rates = np.array([w.separation_rates(economy.working_periods) for w in economy.types])
    flow = rates[kind, QUARTERS * (age - ENTRY_AGE) + QUARTERS // 2]
    loss = flow / 3
    for _ in range(20):
        stays = 1 - loss - finding
        loss = flow / (1 + stays + stays**2)
    return loss, finding


def simulate_panel(economy: Economy, persons: int) -> pd.DataFrame:
    """Equally many men of each type, weighted to the type shares."""
    rng = np.random.default_rng(SEED)
    age = rng.integers(20, 65, persons)
    kind = rng.integers(0, len(TYPES), persons)
    married = rng.integers(0, 2, persons)
    state = rng.integers(1, 52, persons)
    race = rng.integers(1, 4, persons)
    start = rng.integers(1989 * 12, 2019 * 12 + 9, persons)
    loss, finding = monthly_hazards(economy, age, kind)
    loss = ndtr(ndtri(loss) + 0.1 * (0.5 - married) + 0.04 * np.sin(state))
    jobless = rng.random(persons) < loss / (loss + finding)
    traits = {"state": state, "age": age, "education": kind + 1, "married": married, "race": race}
    people = pd.DataFrame({"person": np.arange(persons), "weight": economy.shares[kind]} | traits)
    months = []
    for now in start + np.arange(MONTHS_IN_SAMPLE)[:, None]:
        months.append(people.assign(year=now // 12, month=now % 12 + 1, status=1 + jobless))
        jobless = jobless ^ (rng.random(persons) < np.where(jobless, finding, loss))
    return pd.concat(months, ignore_index=True)


def simulate_workers(count: int = 20_000) -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    age = rng.integers(20, 65, count)
    schooling = rng.choice([10, 12, 14, 16], count)
    experience = age - ENTRY_AGE
    tenure = np.floor(rng.random(count) * np.minimum(experience, 25))
    log_earnings = 4.6 + 0.08 * schooling + 0.045 * experience - 0.0008 * experience**2
    log_earnings += 0.02 * tenure - 0.0005 * tenure**2 + rng.normal(0, 0.5, count)
    traits = {"race": rng.integers(0, 2, count), "region": rng.integers(0, 4, count)}
    columns = {"log_earnings": log_earnings, "age": age, "schooling": schooling, "tenure": tenure}
    return pd.DataFrame(columns | traits).assign(full_time=True)


def simulate_households(count: int = 20_000) -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    age = rng.integers(20, 65, count)
    education = rng.integers(1, 4, count)
    income = np.exp(rng.normal(10 + 0.3 * education, 0.6))
    assets = income * np.exp(rng.normal(-2 + 0.5 * education + 0.05 * (age - ENTRY_AGE), 1))
    columns = {"age": age, "education": education, "assets": assets, "income": income}
    return pd.DataFrame(columns).assign(weight=1.0)


def simulate_states(count: int = 20) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Benefit rules, and the claimants' mean earnings and benefits."""
    rng = np.random.default_rng(SEED)
    states = pd.Index([f"S{number}" for number in range(count)], name="state")
    bounds = {"minimum": rng.uniform(20, 150, count), "maximum": rng.uniform(250, 700, count)}
    common = {"wage_concept": "hqw", "rate": 1 / 26, "intercept": 0, "inc_thresh": 0}
    rules = pd.DataFrame(bounds, states).assign(**common)
    earnings = rng.uniform(650, 1100, count)
    benefit = 0.85 * np.minimum(earnings / 2, bounds["maximum"])
    return rules.reset_index(), pd.DataFrame({"earnings": earnings, "benefit": benefit}, states)

"""Life cycles for the tests, and the budget and utility as the paper writes them."""

from dataclasses import replace

import numpy as np

from dissertation import health
from dissertation.health.chapter.config import ASSUMPTIONS, PUBLISHED_FILES
from dissertation.health.chapter.data.published import read_published
from dissertation.health.chapter.data.stand_in_population import read_assumptions

SMALL = health.Grid(assets=16, average_earnings=4, hours=7, shocks=3)
PUBLISHED = read_published(PUBLISHED_FILES)
POPULATION, DESIGN, _ = read_assumptions(ASSUMPTIONS, life_table=None)


def model(**parameters):
    published = POPULATION.model(PUBLISHED)
    return replace(published, parameters=replace(published.parameters, **parameters))


def shortened(model, first, last):
    return replace(
        model,
        first_period=first,
        spousal_income=model.spousal_income[first - 1 : last],
        health_transition=model.health_transition[first - 1 : last - 1],
    )


def persons(n=500, seed=0):
    return POPULATION.persons(n, np.random.default_rng(seed))


def resources(model, t, bad, assets, average, earnings):
    capped = np.minimum(average, 75_000)
    pensions = 0.6518 * capped - 3.56e-6 * capped**2 + 5980.8 + 0.3426 * average
    pensions = pensions + 5.23e-7 * average**2
    income = 0.0323 * assets + earnings + (t >= 8) * pensions
    low = np.select([t < 8, t < 13], [16_210, 21_000], 21_200)
    high = np.select([t < 8, t < 13], [84_940, 89_740], 89_940)
    tax = np.select(
        [income <= low, income <= high],
        [0, 0.2 * (income - low)],
        0.2 * (high - low) + 0.4 * (income - high),
    )
    return assets + income - tax + model.spousal_income[t - model.first_period, bad]


def utility(p, consumption, hours, bad):
    leisure = 8760 - hours - p.phi_p * (hours > 0) - p.phi_h * bad
    return (consumption**p.nu * leisure ** (1 - p.nu)) ** (1 - p.gamma) / (1 - p.gamma)

"""Another country's tables go in; bad input is refused by name."""

import re

import numpy as np
import pandas as pd
import pytest

from dissertation import demography
from dissertation.demography import Economy
from dissertation.demography.chapter.data import stand_in_public
from tests.demography.cases import GERMAN_SURVIVAL


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"risk_aversion": 1, "move_utility": 1.1}, "χ = 1 if risk_aversion"),
        ({"risk_aversion": 0}, "γ > 0"),
        ({"shock_shape": 1}, "κ > 1,"),
        ({"shock_shape": 0.4, "risk_aversion": 0.5}, "κ > 1 - γ"),
        (
            {"machine_elasticity": [0.5, 1.2]},
            "machine_elasticity[1] is 1.2, but must satisfy σ < 1",
        ),
        ({"patent_spillover": 0.126}, "ς_e ≤ (1 - ν)/2 = 0.125"),
        ({"patent_curvature": 1.1}, "ς_d ≥ 1 + ς_e = 1.125"),
        ({"patent_curvature": 1, "patent_spillover": 0}, "ς_d > 1"),
        ({"move_utility": [[1, 0], [1, 1]]}, "move_utility[0, 1] is 0"),
        ({"saving_rate": 1}, "τ^p < 1"),
        ({"sector_elasticity": 1, "sector_weight": 0.6}, "be 1 if ψ = 1"),
        ({"transfer": np.ones((2, 3))}, "transfer has shape (2, 3)"),
        ({"transfer": [1.0, 1.0]}, "transfer has shape (2,)"),
        ({"transfer": [[1, 1], [1]]}, "rows of equal length"),
        ({"sectors": ("a", "b", "c")}, "there are 3 sectors"),
        ({"sectors": ("a", "a")}, "distinct"),
        ({"discount_factor": float("nan")}, "be finite"),
        ({"working_periods": 4.5}, "a whole number"),
    ],
)
def test_parameters_outside_the_conditions_are_refused(parameters, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        Economy(**parameters)


def test_parameters_on_their_bounds_are_accepted():
    economy = Economy(bundle_weight=0.8, patent_spillover=0.1, patent_curvature=1.1)
    assert demography.solve_steady_state(economy, GERMAN_SURVIVAL).residual < 1e-11


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"survival": np.r_[1, 1.002, GERMAN_SURVIVAL[2:]]}, "survival[1] is 1.002"),
        ({"survival": GERMAN_SURVIVAL[1:]}, "rows of 80 rates"),
        ({"growth": -1}, "above -1"),
        ({"growth": [0, 0.1], "license_cost_factor": [1, 1, 1]}, "equally many"),
        ({"pensions": "funded"}, "'pooled' or 'cohort'"),
    ],
)
def test_bad_cases_are_refused(arguments, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        demography.solve_steady_state(Economy(), **{"survival": GERMAN_SURVIVAL} | arguments)


def test_bad_paths_are_refused():
    with pytest.raises(ValueError, match=re.escape("entrants[1] is 0")):
        demography.solve_transition(Economy(), GERMAN_SURVIVAL, entrants=[1, 0])
    with pytest.raises(ValueError, match="periods is 5, but must be a whole number of at least 18"):
        demography.solve_transition(Economy(), GERMAN_SURVIVAL, entrants=np.ones(20), periods=5)


def test_an_unreachable_dependency_ratio_is_refused():
    with pytest.raises(ValueError, match="be reached by a growth rate"):
        demography.fit_growth(Economy(), GERMAN_SURVIVAL, old_age_dependency=1e-40)


def stable_country(growth):
    """With no deaths before 60, and shuffled rows."""
    survival = np.where(np.arange(101) < 60, 1.0, 0.95)
    people = np.r_[1, np.cumprod(survival[:-1])] / (1 + growth) ** np.arange(101)
    year = pd.DataFrame({"age": range(101), "population": people, "survival": survival})
    return pd.concat([year.assign(year=y) for y in (1990, 1995)]).sample(frac=1, random_state=0)


def test_another_country_gets_its_own_growth_and_costs():
    economy = Economy(working_periods=42, retired_periods=25)
    years = demography.steady_states_by_year(
        economy, stable_country(0.012), entry_age=17, cost_decay=0.1
    )
    survival = np.where(np.arange(17, 84) < 60, 1.0, 0.95)
    expected = demography.solve_steady_state(
        economy, survival, growth=0.012, license_cost_factor=[1, 0.9**5]
    )
    np.testing.assert_allclose(years["growth"], 0.012)
    np.testing.assert_allclose(years["output"], expected.output)


def test_a_bad_table_is_refused_at_its_year_and_age():
    table = stable_country(0.0)
    cell = (table["year"] == 1995) & (table["age"] == 30)
    for bad, words in [
        (table.assign(survival=table["survival"].mask(cell, 1.01)), "age 30 in 1995 is 1.01"),
        (table[~cell], "population at age 30 in 1995 is missing"),
        (pd.concat([table, table[cell]]), "more than one row at year 1995, age 30"),
        (table.drop(columns="survival"), "no column 'survival'"),
    ]:
        with pytest.raises(ValueError, match=re.escape(words)):
            demography.steady_states_by_year(Economy(), bad)


def test_interpolation_recovers_gompertz_mortality_and_total_deaths():
    rates, people, deaths = stand_in_public.mortality()
    smooth = demography.survival_from_death_rates(rates, people).query("age > 2 and year > 1952")
    truth = 5e-5 * np.exp(0.09 * (smooth["age"] + 0.5) - 0.005 * (smooth["year"] + 0.5 - 2000))
    np.testing.assert_allclose(-np.log(smooth["survival"]), truth, rtol=1e-9)

    scaled = demography.survival_from_death_rates(rates, people, deaths=2 * deaths)
    died = (-np.log(scaled["survival"]) * scaled["population"]).groupby(scaled["year"]).sum()
    np.testing.assert_allclose(died, 2 * deaths)


def test_sexes_are_weighted_by_their_population():
    cell = {"sex": ["f", "m"], "year": 2000, "age": 70}
    table = demography.survival_from_death_rates(
        pd.DataFrame(cell | {"rate": [0.01, 0.05]}), pd.DataFrame(cell | {"population": [3, 1]})
    )
    assert table[["population", "survival"]].iloc[0].tolist() == pytest.approx([4, np.exp(-0.02)])

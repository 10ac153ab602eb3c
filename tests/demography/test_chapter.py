"""From the slots to the regressions, and the readers of the public files."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest

from dissertation.demography import Economy, regress, steady_states_by_year
from dissertation.demography.chapter import scores
from dissertation.demography.chapter.analysis import model, panels, regressions, simulations
from dissertation.demography.chapter.config import DOMAINS, PANEL_SLOTS, REGION_TABLE
from dissertation.demography.chapter.data import readers, stand_in_public, stand_in_slots
from dissertation.demography.chapter.data.published import read_parameters, read_thresholds
from dissertation.demography.scarcity import THRESHOLDS
from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.exhibits.scores import Cell
from dissertation.pipeline.project import DATA

PUBLISHED = DATA / "demography"
REGIONS = pd.read_csv(PUBLISHED / "params_regions.csv")
EMPTY_SLOTS = {name: replace(slots_of("demography")[name], path=None) for name in PANEL_SLOTS}


@pytest.fixture(scope="module")
def tables():
    return stand_in_slots.filled_panels(EMPTY_SLOTS, REGION_TABLE, THRESHOLDS, seed=11)


def test_the_engines_defaults_are_the_published_values():
    published = read_parameters(PUBLISHED / "params_model.csv").economy
    for field in fields(Economy):
        np.testing.assert_array_equal(
            getattr(published, field.name), getattr(Economy(), field.name)
        )
    assert read_thresholds(PUBLISHED / "params_scarcity_thresholds.csv") == THRESHOLDS


def test_planted_effects_come_back_through_the_whole_chain(tables):
    cells, employment, agency, accounts = tables.values()
    fits = pd.concat(
        [
            regressions.aging_regressions(cells, THRESHOLDS, 99),
            regressions.agency_regression(agency, cells, REGION_TABLE, THRESHOLDS, 99),
            regressions.response_regressions(accounts, cells, employment, THRESHOLDS, 99),
        ]
    )
    published = pd.read_csv(PUBLISHED / "published_regressions.csv")
    key = ["table", "model", "regressor"]
    assert len(fits) == len(fits.merge(published, on=key)) == len(published)

    aging = fits[fits["regressor"] == "share_5"]
    assert (
        abs(aging["coefficient"] - stand_in_slots.AGING_EFFECT) < 4 * aging["se_classical"]
    ).all()
    assert aging["se_classical"].min() < stand_in_slots.AGING_EFFECT / 15
    for outcome, planted in stand_in_slots.RESPONSES.items():
        fit = fits[(fits["table"] == "responses") & (fits["model"] == outcome)]
        assert (abs(fit["coefficient"] - np.array(planted)) < 4 * fit["se_classical"]).all()
    sizes = fits.groupby("table")["observations"].max()
    assert sizes[["responses", "responses_predicted", "responses_lagged"]].tolist() == [
        640,
        640,
        608,
    ]


def test_a_holder_gets_cells_and_verdicts(tables):
    """The stand-in plants the same effect of aging in all years, and so no tipping point."""
    fits = regressions.aging_regressions(tables["siab_cells"], THRESHOLDS, 9)
    found = scores.regressions(fits, Basis.REAL_DATA, PUBLISHED / "published_regressions.csv")
    cells = [cell for cell in found if isinstance(cell, Cell) and cell.table == "Table 2.1"]
    assert [cell.published for cell in cells] == ["-0.91", "0.52", "5032", "1.63", "0.60", "2994"]
    assert scores.tipping_point(fits)[0].holds is False
    fits.loc[fits["model"] == "kldb1988", "p_classical"] = 0.5
    assert scores.tipping_point(fits)[0].holds is True


def test_working_age_is_scored_as_the_paper_states_it():
    people = pd.DataFrame(index=pd.MultiIndex.from_product([range(1950, 2051), range(101)]))
    people = people.rename_axis(["year", "age"]).reset_index().assign(population=1e6)
    found = {score.id: score for score in scores.population(people)}
    assert found["working_age_population_2050"].ours == 45
    assert found["working_age_population_2050"].trials[0].value == 46
    assert found["mean_age_1980"].ours == 42.5
    assert found["population_ages"].holds is False


def test_two_stage_draws_agree_with_repeating_both_stages(tables):
    employment, accounts = tables["siab_employment"], tables["state_accounts"]
    first = panels.state_panels(tables["siab_cells"], THRESHOLDS)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], 16)

    def fitted(panel, outcome, regressors, effects):
        dummies = pd.get_dummies(panel[effects].astype(str))
        x = np.column_stack([panel[regressors], dummies]).astype(float)
        coefficients = np.linalg.lstsq(x, panel[outcome])[0]
        return x @ coefficients, coefficients[0]

    def second_stage(scarcity):
        panel = accounts.drop(columns="scarcity", errors="ignore").merge(scarcity)
        return panel.assign(**{d: panel["scarcity"] * (panel["domain"] == d) for d in DOMAINS})

    predictions = {}
    for name, panel in first.items():
        fit, _ = fitted(panel, "scarcity", ["share_5"], panels.UNITS)
        drawn = panel.assign(scarcity=fit + signs[panel["area"] - 1] * (panel["scarcity"] - fit))
        fit, slope = fitted(drawn, "scarcity", ["share_5"], panels.UNITS)
        predictions[name] = panel.assign(scarcity=fit + slope * panel["national_share_5"])
    sample = second_stage(regressions.predicted_scarcity(first, employment))
    fit, _ = fitted(sample, "wage", list(DOMAINS), regressions.RESPONSE_EFFECTS)
    drawn = second_stage(panels.by_state(predictions, employment, ["scarcity"]))
    drawn["wage"] = fit + signs[sample["state"] - 1] * (sample["wage"] - fit)
    expected = regress(drawn, "wage", DOMAINS, effects=regressions.RESPONSE_EFFECTS)

    ours = regressions.two_stage_draws(sample, "wage", signs[:, None])[0]
    np.testing.assert_allclose(ours, expected.parameters["value"], rtol=1e-7)


def test_merged_regions_weight_each_statistic_by_its_own_base(tables):
    """Bremen and Oldenburg form region 5."""
    agency = pd.DataFrame(
        {
            "iab_code": [3403, 4011], "occupation": 1, "year": 2018, "employment": 1,
            "exit_rate_from_unemployment": [2, 20], "unemployed": [9, 1],
            "vacancy_duration_days": [10, 100], "searcher_vacancy_ratio": [np.nan, 3.0],
            "vacancies": [1, 9], "foreigner_share": 5, "median_wage": 90,
        }
    )  # fmt: skip
    panel = panels.agency_panel(agency, tables["siab_cells"], REGIONS, THRESHOLDS)
    assert panel[["area", "scarcity"]].iloc[0].tolist() == pytest.approx([5, (0 + 3 + 2) / 3])


def test_a_filled_slot_is_read_and_a_missing_segmentation_named(tables, tmp_path):
    cells = tables["siab_cells"].query("area < 9")
    cells.to_parquet(file := tmp_path / "siab_cells.parquet")
    slots = EMPTY_SLOTS | {"siab_cells": replace(EMPTY_SLOTS["siab_cells"], path=file)}
    filled = stand_in_slots.filled_panels(slots, REGION_TABLE, THRESHOLDS, seed=0)
    assert len(filled["siab_cells"]) == len(cells)
    assert filled["state_accounts"]["state"].nunique() == 8
    with pytest.raises(BuildError, match="geography nation and the classification total"):
        panels.state_panels(cells.query("geography != 'nation'"), THRESHOLDS)


def test_the_headlines_elasticity_agrees_with_solving_again():
    table, _ = model.life_tables(stand_in_public.mortality())
    table = table[table["year"].isin([2002, 2022])]

    def log_headline(saving_rate):
        levels = steady_states_by_year(Economy(saving_rate=saving_rate), table)
        return np.log(abs(levels["technology_production"].pct_change().iloc[-1]))

    expected = (log_headline(0.1 * np.exp(1e-4)) - log_headline(0.1 * np.exp(-1e-4))) / 2e-4
    ours = simulations.headline_elasticities(Economy(), table).set_index("parameter")["headline"]
    assert ours["saving_rate"] == pytest.approx(expected, rel=1e-4)


def test_accounts_sum_one_letter_sections_and_chain_their_volumes(tmp_path):
    def sheet(first, second):
        codes = [*"ABCDEFGHIJKLMNO", "C20", "TOT"]
        return pd.DataFrame({"nace_r2_code": codes, "2000": first, "2001": second})

    books = {
        "national": {
            "EMP": sheet(1, 2),
            "COMP": sheet(4, 6),
            "H_EMPE": sheet(2, 2),
            "VA_PI": sheet(1, 2),
        },
        "capital": {
            f"{prices}_{asset}": sheet(*values)
            for assets in readers.ASSETS.values()
            for asset in assets
            for prices, values in {"I": (1, 9), "Ipyp": (np.nan, 3), "Iq": (1, 5)}.items()
        },
    }
    for name, sheets in books.items():
        with pd.ExcelWriter(tmp_path / f"{name}.xlsx") as writer:
            for title, table in sheets.items():
                table.to_excel(writer, sheet_name=title, index=False)
    accounts = readers.read_accounts({name: tmp_path / f"{name}.xlsx" for name in books})
    services = accounts[accounts["domain"] == "services"]
    assert services["workers"].tolist() == [8, 16]
    assert services["real_wage"].tolist() == [2, 1.5]
    assert services["machines"].tolist() == [4, 10]
    assert services["machines_chained"].pct_change().iloc[-1] == pytest.approx(3 / 2 - 1)

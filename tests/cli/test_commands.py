"""The commands give the libraries' results, however the file is laid out."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from dissertation import aging, demography, disability, insurance, mismatch

TESTS = Path(__file__).parents[1]


def values_of(found, table="parameters"):
    return [row["value"] for row in found["tables"][table]]


def test_mismatch_reads_the_reference_panel_without_options(result):
    shutil.copy(TESTS / "mismatch/reference/panel.csv", "panel.csv")
    means = mismatch.measure_mismatch(pd.read_csv("panel.csv")).means.to_dict()
    found = result("mismatch measure panel.csv")
    assert {name: found["values"][name] for name in means} == pytest.approx(means, rel=1e-12)
    assert not found["synthetic"]


def test_mismatch_from_a_shuffled_workbook_with_other_headings(cli):
    cli("mismatch example .")
    panel = pd.read_csv("synthetic_panel.csv").rename(columns={"t": "Monat", "sector": "Branche"})
    panel.sample(frac=1, random_state=0).to_excel("synthetic.xlsx", index=False, startrow=2)
    options = "--alpha estimate --sampling-rate 0.1 --bootstrap 5 --window 2019-01 2019-12"
    clean = cli(f"mismatch measure synthetic_panel.csv {options}").stdout
    assert "12 periods" in clean
    other = cli(f"mismatch measure synthetic.xlsx --t monat --sector branche {options}").stdout
    assert other == clean


def test_aging_long_and_wide_agree(cli, result):
    cli("aging example .")
    long = result("aging fit synthetic_panel.csv --model model.toml")
    saved = aging.load_fit("out/fit.json")
    data = pd.read_csv("synthetic_panel.csv")
    total = aging.log_likelihood(saved.model, saved.parameters, data).total
    assert long["values"]["log_likelihood"] == pytest.approx(total, rel=1e-10)
    assert pd.read_csv("out/tables/factors.csv", dtype=str).loc[0, "id"] == "0001"
    wide = cli("aging fit synthetic_wide.csv --model model.toml").stdout
    assert f"Log likelihood: {total:.3f}" in wide


def test_disability_from_stata_with_a_refusal(cli, result):
    cli("disability example .")
    people = pd.read_csv("synthetic_people.csv").head(700)
    coded = people.assign(schooling=people["schooling"].mask(people.index < 3, -8))
    coded.to_stata("survey.dta", value_labels={"schooling": {-8: "Refused"}}, write_index=False)
    line = "disability fit survey.dta --model model.toml --starts 1"
    assert "row 1, column schooling: '-8' is labelled 'Refused'" in cli(line, 1).stderr
    found = result(f"{line} --missing -8 --bootstrap 3")
    assert (found["values"]["n_persons"], found["values"]["n_dropped"]) == (697, 3)
    saved = disability.load_fit("out/fit.json", people[3:])
    assert saved.log_likelihood == pytest.approx(found["values"]["log_likelihood"])
    assert values_of(found) == pytest.approx(saved.params.tolist())


@pytest.mark.filterwarnings("always")
def test_search_that_stops_early_says_so_and_keeps_its_results(cli, result):
    cli("disability example .")
    found = result("disability fit synthetic_people.csv --model model.toml --max-iterations 1", 3)
    assert not found["converged"]
    assert "did not converge" in " ".join(found["notes"])


def test_insurance_flags_change_the_baseline_of_the_file(cli, result):
    Path("m.toml").write_text("baseline.duration = 2\ngrid = { human_capital = 6, assets = 20 }")
    expected = insurance.evaluate_policy(
        insurance.us_economy(),
        insurance.Policy(rate=0.3, duration=2),
        baseline=insurance.Policy(duration=2),
        grid=insurance.Grid(human_capital=6, assets=20),
    )
    found = result("insurance evaluate --model m.toml --rate 0.3")
    assert found["values"]["ex_ante"] == pytest.approx(expected.ex_ante, rel=1e-9)


def test_demography_with_semicolons_and_decimal_commas(cli, result):
    cli("demography example .")
    table = pd.read_csv("synthetic_country.csv").query("year < 2003")
    table.to_csv("land.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    expected = demography.steady_states_by_year(demography.Economy(), table)["output"]
    rows = result("demography solve land.csv")["tables"]["headlines"]
    assert [row["output"] for row in rows] == pytest.approx(expected.tolist(), rel=1e-9)
    table.query("year != 2001").to_csv("land.csv")
    assert "2001 is absent" in cli("demography solve land.csv --transition", 1).stderr

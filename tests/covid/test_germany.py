"""The synthetic population and the switches, on the stand-ins."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from dissertation.covid.chapter import Germany, Switches, as_described, as_published
from dissertation.covid.chapter.config import SWITCHES
from dissertation.covid.chapter.data import readers, stand_in
from dissertation.covid.chapter.data.households import AGE_BANDS, rake
from dissertation.covid.chapter.data.preparation import (
    prepare_drivers,
    prepare_households,
    prepare_observed,
)
from dissertation.covid.chapter.data.society import synthesize
from dissertation.pipeline.data.slots import slots_of
from tests.covid.builders import PUBLISHED

NO_FILES = defaultdict(lambda: None)


@pytest.fixture(scope="module")
def society():
    sample = prepare_households(slots_of("covid")["microcensus"], NO_FILES)
    counties = stand_in.counties().iloc[[0, 1, 25, 26]]
    return synthesize(sample, counties, PUBLISHED, 50_000)


@pytest.fixture(scope="module")
def germany(society):
    regions = list(society[0]["region"].cat.categories)
    drivers = prepare_drivers(NO_FILES)
    drivers = drivers[[c for c in drivers if not c.startswith("work/") or c[5:] in regions]]
    germany = Germany(*society, drivers, PUBLISHED, {})
    germany._closures["vacation"] = germany._closures["vacation"][regions]
    return germany


def members(society, network):
    persons, memberships = society
    return memberships[memberships["network"] == network].join(persons, on="person")


def test_raking_meets_the_margins():
    table, sizes, ages = (
        stand_in.polymod_households(),
        stand_in.household_size_shares(),
        stand_in.age_shares(),
    )
    weight = rake(table["household"].to_numpy(), table["age"].to_numpy(), sizes, ages)
    by_band = np.bincount(np.digitize(table["age"], AGE_BANDS) - 1, weight[table["household"]])
    assert np.bincount(table.groupby("household").size(), weight)[1:] == pytest.approx(
        sizes, abs=1e-5
    )
    assert by_band / by_band.sum() == pytest.approx(
        np.add.reduceat(ages.to_numpy(), AGE_BANDS), abs=1e-5
    )


def test_daily_contacts_per_person_follow_the_diaries(society):
    workers = members(society, "work_daily")
    contacts = workers.groupby("group")["person"].transform("size") - 1
    diaries = PUBLISHED.n_contacts("work_recurrent_daily")
    assert contacts.value_counts(normalize=True).to_dict() == pytest.approx(diaries, abs=0.008)
    assert set(workers["occupation"]) == {"worker"}
    assert workers.groupby("group")["county"].nunique().max() == 1
    friends = members(society, "other_daily")
    assert (friends["age"] // 10).clip(upper=8).groupby(friends["group"]).nunique().max() == 1


def test_weekly_pairs(society):
    assert society[1]["network"].nunique() == 26
    slots = [members(society, f"other_weekly_{slot}") for slot in range(4)]
    mean = sum(n * p for n, p in PUBLISHED.n_contacts("other_recurrent_weekly").items())
    assert sum(map(len, slots)) / len(society[0]) == pytest.approx(mean, rel=0.02)
    pairs = slots[0].groupby("group")["county"].agg(["size", "nunique"])
    assert set(pairs["size"]) == {2}
    assert (pairs["nunique"] == 1).mean() == pytest.approx(0.8 + 0.2 / 4, abs=0.015)


def test_classes_keep_their_pupils_and_change_their_teachers(society):
    first, second = (members(society, f"school_{k}").set_index("person") for k in (1, 2))
    pupils = first[~first["teacher"]]
    assert pupils.groupby("group")[["age", "region"]].nunique().max().tolist() == [1, 1]
    assert pupils.groupby("group").size().mean() == pytest.approx(23, abs=0.5)
    assert pupils.groupby("group")["attends_odd_days"].mean().between(0.45, 0.55).all()
    assert set(first.groupby("group")["teacher"].sum()) == {2}
    stays = first["group"] == second["group"].reindex(first.index)
    assert stays[~first["teacher"]].all()
    assert stays[first["teacher"]].mean() < 0.05


def test_emergency_care_goes_first_to_children_without_an_adult_at_home(society):
    persons = society[0]
    at_home = (persons["age"] >= 18) & persons["occupation"].isin(["at home", "retired"])
    young = persons.assign(minded=at_home.groupby(persons["household"]).transform("any")).query(
        "age < 13"
    )
    assert young.query("minded")["priority"].max() < young.query("~minded")["priority"].min()
    assert young["priority"].mean() == pytest.approx(0.5, abs=0.001)
    assert persons.query("age >= 13 and occupation == 'school'")["priority"].max() == 0


def test_vaccine_queue(society):
    persons = society[0]
    rank = persons.groupby(pd.cut(persons["age"], [-1, 11, 16, 59, 69, 79, 120]))["vaccine_rank"]
    assert rank.median().is_monotonic_decreasing
    assert persons["vaccine_rank"].isna().mean() == pytest.approx(0.15, abs=0.005)


def test_presets(germany):
    program, text = germany.model(as_published), germany.model(as_described)
    assert [
        m.policies.childcare_attendance["2021-01-05"] for m in (program, text)
    ] == pytest.approx([0.75, 0.1])
    assert [m.rapid_tests.sensitivity[3] for m in (program, text)] == [0.95, 0.92]
    assert [m.isolation.rapid_days for m in (program, text)] == [1, 6]
    assert program.rapid_tests.private_share.equals(PUBLISHED.schedule("private"))
    assert program.policies.other_multiplier["2020-10-01":"2020-10-02"].tolist() == [0.75, 1]
    imports = program.seedings[-1].rate
    assert (imports.iloc[0], imports.iloc[-1], len(imports)) == (0, pytest.approx(0.986e-5), 31)
    with pytest.raises(ValueError, match="unknown parameter 'beta_gym'"):
        germany.model(parameters={"beta_gym": 0.1})


def test_each_switch_changes_the_epidemic(germany):
    variants = [as_published, *(Switches(**{name: True}) for name in SWITCHES)]
    spreading = {"beta_other": 0.25}  # or it may die out before a switch begins to act
    models = [germany.model(variant, spreading) for variant in variants]
    runs = {tuple(covid.simulate(model).daily["new_infections"]) for model in models}
    assert len(runs) == 1 + len(SWITCHES)


def test_initial_infections_are_the_recorded_cases_scaled_up(germany):
    first = covid.Simulation(germany.model()).run(before="2020-09-16").results()
    psi = PUBLISHED.schedule("share_detected")["2020-08-15":"2020-09-14"]
    expected = len(germany.population) * 15e-6 * 2 / 16 * (1 / psi).sum()  # two of the states
    seeded = sum(s.rate.sum() * len(s.among) for s in germany.model().seedings[:-1])
    assert seeded == pytest.approx(expected)
    assert abs(first.daily["ever_infected"].iloc[0] - expected) < 4 * np.sqrt(expected)


def test_no_stand_in_passes_for_an_observation():
    files = dict.fromkeys(
        ["cases_by_age", "cases_by_state", "first_doses", "age_shares", "counties"]
    )
    assert prepare_observed(files, PUBLISHED).isna().all(axis=None)


def test_weekends_take_the_nearest_weekday(tmp_path):
    days = pd.date_range("2021-01-08", "2021-01-11")  # Friday to Monday
    mobility = {
        "date": days,
        "iso_3166_2_code": "DE-BY",
        "workplaces_percent_change_from_baseline": [-40, 0, 0, 20],
    }
    pd.DataFrame(mobility).to_csv(tmp_path / "mobility.csv")
    drivers = prepare_drivers(
        NO_FILES | {"workplace_mobility": {"2021": tmp_path / "mobility.csv"}}
    )
    assert drivers.loc[days, "work/BY"].tolist() == [0.6, 0.6, 1, 1]


def test_strain_shares_are_dated_midweek(tmp_path):
    (tmp_path / "strains.csv").write_text("week,pct_b117,other\n1,50,0\n,,\n,a footer,\n")
    assert readers.b117_share(tmp_path / "strains.csv").to_dict() == {
        pd.Timestamp("2021-01-07"): 0.5
    }


def test_without_files_germany_says_that_it_rests_on_stand_ins():
    germany = Germany.from_files(n_households=5000)
    assert germany.basis == "stand_in"
    assert germany.stand_ins["first_doses"] == ["germany_vaccinations_timeseries_v2.tsv"]
    assert len(germany.model().population) == pytest.approx(10_000, rel=0.1)


def test_what_cannot_become_germany_is_refused(tmp_path):
    with pytest.raises(ValueError, match="1,000,000,000,000 households would need about"):
        Germany.from_files(n_households=10**12)
    with pytest.raises(ValueError, match="n_households is 10;"):
        Germany.from_files(n_households=10)
    with pytest.raises(ValueError, match="There is no folder"):
        Germany.from_files(tmp_path / "absent")
    (tmp_path / "altersjahre.csv").write_text("0,1\n")
    with pytest.raises(ValueError, match=r"altersjahre\.csv has the wrong checksum"):
        Germany.from_files(tmp_path)

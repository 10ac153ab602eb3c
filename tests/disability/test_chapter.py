from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from dissertation.disability.chapter import scores
from dissertation.disability.chapter.analysis.monte_carlo import bias_and_coverage
from dissertation.disability.chapter.config import COUNTRIES, PUBLISHED_FILES, SAGE_CASES
from dissertation.disability.chapter.data import sage, surveys
from dissertation.disability.chapter.data import stand_in_sage as stand_in
from dissertation.disability.chapter.data.published import read_published
from dissertation.disability.chapter.data.specifications import HRS, NHANES, SAGE
from dissertation.errors import BuildError
from dissertation.pipeline.data.slots import slots_of

PAPER = read_published(PUBLISHED_FILES)


def test_published_effects_oppose_their_coefficients():
    both = PAPER.coefficients.merge(PAPER.effects.drop(columns="table"))
    assert len(both) == 12 * 30
    opposed = both["estimate"] * both["ape"] <= 0
    assert opposed.all(), both[~opposed]


def test_each_pair_of_published_tables_gives_one_double_difference():
    keys = ["cutoff_pct", "country", "moving_index", "other_index_level"]
    drops = PAPER.drops.set_index(keys)["probability_drop"].unstack()
    differences = (drops["low"] - drops["high"]).unstack()
    np.testing.assert_allclose(differences["intrinsic"], differences["environmental"], atol=0.0101)


def test_the_stand_in_has_the_published_moments_rate_and_effects():
    process = stand_in.calibrate(PAPER, "russia", 20, 8000)
    people = stand_in.simulate_country(PAPER, process, "russia", 20, 30_000)
    people = sage.select(people, "russia", 20)
    moments = PAPER.moments_of("russia")
    assert ((people[moments.index].mean() - moments["mean"]).abs() < 0.03 * moments["sd"]).all()
    np.testing.assert_allclose(people[moments.index].std(), moments["sd"], rtol=0.05)
    published = PAPER.estimates_of("russia", 20)["ape"]
    assert (process.effects(people) - published).abs().max() < 0.012


def test_a_filled_slot_is_cut_by_country_with_ties_below(tmp_path):
    rng = np.random.default_rng(0)
    tables = [
        stand_in.draw_covariates(PAPER, country, 101, rng).assign(
            country=country, whodas_score=k + np.repeat([0, 5, 9, np.nan], [70, 15, 15, 1])
        )
        for k, country in enumerate(COUNTRIES)
    ]
    slot = replace(slots_of("disability")["sage"], path=tmp_path / "sage.csv")
    pd.concat(tables).to_csv(slot.path)
    for country in COUNTRIES:
        people, truth = sage.prepare_sage(slot, PAPER, country, 20, None)
        assert truth is None
        assert (people["disability"].sum(), people["disability"].isna().sum()) == (15, 1)
        assert set(SAGE.variables) < set(people)
    pd.concat(tables[:3]).to_csv(slot.path)
    with pytest.raises(BuildError, match="no rows for ghana"):
        sage.prepare_sage(slot, PAPER, "ghana", 20, None)


def test_nhanes_has_the_known_counts():
    people = surveys.read_nhanes(None)
    known = people.dropna(subset=["disability", "income_to_poverty"])
    assert (len(known), round(known["disability"].mean(), 3)) == (2492, 0.225)
    assert set(people) == {"disability", *NHANES.variables}
    assert set(people["household_size"]) == set(range(1, 8))


def test_the_hrs_and_its_stand_in_share_their_columns():
    numeric = (
        "age bmi cognition_catnew diabetes lung arthrit heart stroke cancer bloodp pchiat educa"
    )
    raw = pd.DataFrame(1.0, range(4), numeric.split()).assign(
        score=[0, 1, 2, 11],
        networth=[9e6, 0, 20, 10],
        gender="Male",
        marriage="Not Married",
        race=["White", "Black", None, "Other"],
    )
    people = surveys.clean_hrs(raw)
    assert list(people["disability"]) == [0, 0, 1, 1]
    assert list(people["wealth_percentile"]) == [100, 25, 75, 50]
    np.testing.assert_array_equal(people["white"], [1, 0, np.nan, 0])
    assert set(people) == set(surveys.simulate_hrs(50)) == {"disability", *HRS.variables}


def test_a_sample_without_an_interval_does_not_cover():
    samples = pd.DataFrame(
        {"estimate": [1.1, 2.0, 0.5], "lower": [0.9, 1.5, np.nan], "upper": [1.3, 2.5, np.nan]}
    ).assign(design="d", quantity="q", true=1.0, se=0.1)
    row = bias_and_coverage(samples).iloc[0]
    assert (row["bias"], row["coverage"]) == pytest.approx((0.2, 1 / 3))


def fits_like_the_paper(low, high):
    """Twelve fits with the published coefficients and effects, and these falls along capacity."""
    rows = pd.MultiIndex.from_product([["intrinsic", "environmental"], ["low", "high"]])
    test = pd.DataFrame({"estimate": low - high, "pvalue": 0.5}, ["double_index", "excess"])
    fits = {10: {}, 20: {}, 30: {}}
    for case, (country, cutoff) in SAGE_CASES.items():
        table = PAPER.estimates_of(country, cutoff)
        fits[cutoff][country] = SimpleNamespace(
            case=case,
            is_stand_in=False,
            is_reversed=False,
            coefficients=table[["estimate", "se"]].dropna(),
            effects=table.rename(columns={"ape": "effect"}),
            drops=pd.DataFrame({"drop": [low, high] * 2}, rows),
            oriented_difference=low - high,
            asf_ends={"environmental": pd.Series([0.1 + low - high, 0.1])},
            spline=SimpleNamespace(oriented_test=test),
        )
    test = test.eval("lower = estimate - 0.1\nupper = estimate + 0.1")
    return fits, dict.fromkeys(SAGE_CASES, SimpleNamespace(oriented_test=test))


def test_the_conclusions_hold_on_the_papers_numbers_and_can_fail():
    assert all(found.holds for found in scores.conclusions(*fits_like_the_paper(0.54, 0.18)))
    flat = scores.conclusions(*fits_like_the_paper(0.3, 0.31))
    assert [found.id for found in flat if found.holds] == ["environment_less_precise"]


def test_a_holder_of_sage_gets_a_cell_for_every_printed_one():
    cells = scores.whole_tables(fits_like_the_paper(0.54, 0.18)[0], PUBLISHED_FILES)
    assert len({(cell.table, cell.row, cell.column) for cell in cells}) == 12 * (56 + 30) + 32
    copied = [cell for cell in cells if not cell.table.endswith(("5", "6"))]
    assert [float(cell.published) for cell in copied] == [cell.ours for cell in copied]

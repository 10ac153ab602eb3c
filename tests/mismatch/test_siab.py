"""The restricted slots and their stand-in."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation.errors import BuildError
from dissertation.mismatch import measure_mismatch
from dissertation.mismatch.chapter.analysis.flows import build_panel, build_panels
from dissertation.mismatch.chapter.config import PUBLISHED_FILES
from dissertation.mismatch.chapter.data import stand_in_siab
from dissertation.mismatch.chapter.data.published import read_published
from dissertation.pipeline.data.slots import slots_of

SIZES = {"persons_per_sector": 30, "most_records": 10**6}


@pytest.fixture(scope="module")
def published():
    return read_published(PUBLISHED_FILES)


@pytest.fixture
def slots():
    return {name: replace(slot, path=None) for name, slot in slots_of("mismatch").items()}


def only(published, name):
    return replace(published, segmentations={name: published.segmentations[name]})


def test_drawn_traits_have_the_printed_moments(published):
    for name, segmentation in published.segmentations.items():
        moments = published.moments[name]
        rng = np.random.default_rng(0)
        traits = stand_in_siab.draw_traits(moments, segmentation.sectors, 0.5, rng)
        ours = traits.std().add_prefix("sd_").to_dict()
        ours |= traits.corr()["tightness"].add_prefix("corr_tightness_").to_dict()
        assert {key: ours[key] for key in moments.index} == pytest.approx(dict(moments), abs=1e-5)


def test_person_records_return_the_known_parameters(published):
    rng, alpha, persons = np.random.default_rng(0), 0.35, 30_000
    traits = stand_in_siab.draw_traits(published.moments["states"], 5, alpha, rng)
    months = pd.date_range("2012-01", "2019-12", freq="MS")
    economy = stand_in_siab.simulate_economy(traits, months, alpha, rng)
    segmentation = published.segmentations["kldb2010_level1"]
    records = stand_in_siab.sample_careers(economy, persons, rng).assign(states=1)
    tables = {
        "siab": records.rename(columns={"sector": segmentation.name}),
        "vacancies": stand_in_siab._reports(economy, segmentation),
    }
    panel = build_panel(tables, segmentation, persons / stand_in_siab.LABOR_FORCE, 1994)
    result = measure_mismatch(panel, alpha="estimate", method="poisson", trend_degree=0)
    assert result.alpha == pytest.approx(alpha, abs=0.06)
    np.testing.assert_allclose(result.sectors[traits.columns], traits, rtol=0.07)


def test_the_states_follow_the_papers_rules(published, slots):
    panel = build_panels(slots, only(published, "states"), **SIZES)
    assert panel.query("sector >= 11")["year"].min() == 1994
    reported = panel.dropna(subset="vacancies").groupby("year")["t"].nunique()
    assert reported.loc[1997:2000].tolist() == [12, 1, 1, 12]
    best = np.where(panel["year"] >= 2000, panel["per_hour"], panel["per_worker"])
    np.testing.assert_array_equal(panel["productivity"], best)


def test_filled_slots_take_the_path_of_the_stand_in(published, slots, tmp_path):
    regions = only(published, "regions")
    tables, rate = stand_in_siab.simulate_siab(published.segmentations["regions"], published, 1200)
    tables["siab"] = tables["siab"].reindex(columns=[c.name for c in slots["siab"].columns])
    filled = {}
    for name, table in tables.items():
        table.to_parquet(path := tmp_path / f"{name}.parquet")
        filled[name] = replace(slots[name], path=path)

    ours, theirs = build_panels(slots, regions, **SIZES), build_panels(filled, regions, **SIZES)
    np.testing.assert_allclose(ours["searchers"] * rate, theirs["searchers"] * 0.02)
    np.testing.assert_allclose(*(measure_mismatch(x).series["y_lt"] for x in (ours, theirs)))

    wages_only = build_panels(filled | {"accounts": slots["accounts"]}, regions, **SIZES)
    assert wages_only["productivity"].equals(wages_only["wage"])
    with pytest.raises(BuildError, match="siab is filled, but mismatch/vacancies is not"):
        build_panels(slots | {"siab": filled["siab"]}, regions, **SIZES)
    with pytest.raises(BuildError, match="nothing on the segmentation counties"):
        build_panels(filled, only(published, "counties"), **SIZES)

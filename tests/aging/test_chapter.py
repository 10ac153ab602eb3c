import numpy as np
import pandas as pd
import pytest

from dissertation.aging import simulate
from dissertation.aging.chapter.analysis.interventions import ranks_at_86
from dissertation.aging.chapter.config import FACTORS, MEASURES, PUBLISHED_FILES, SEXES
from dissertation.aging.chapter.data import hrs
from dissertation.aging.chapter.data.public import paquid_panel
from dissertation.aging.chapter.data.published import paper_model, published_parameters
from dissertation.aging.chapter.data.stand_in_hrs import simulate_interviews, simulate_survey
from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.project import PACKAGE
from dissertation.pipeline.running.fingerprints import CodeIndex
from tests.test_shape import declarations, graph, reach

TRUTH = {sex: published_parameters(PUBLISHED_FILES, sex, "nonlinear") for sex in SEXES}


@pytest.fixture(scope="module")
def interviews():
    return slots_of("aging")["hrs"].check(simulate_interviews(TRUTH, dict.fromkeys(SEXES, 400)))


@pytest.mark.parametrize("sex", SEXES)
@pytest.mark.parametrize(("form", "count"), [("nonlinear", 333), ("linear", 253)])
def test_every_parameter_has_a_value(sex, form, count):
    table = published_parameters(PUBLISHED_FILES, sex, form)
    assert (~table["fixed"]).sum() == count
    assert table["value"].notna().all()


def test_simulated_deaths_have_the_published_spread():
    data = simulate(paper_model(), TRUTH["female"], 20_000, seed=0, clip=4).data
    published = TRUTH["female"].query("name == 'alive' and kind == 'error_sd'")["value"]
    np.testing.assert_allclose(data.groupby("period")["alive"].std()[1:], published, atol=0.03)


@pytest.mark.parametrize("sex", SEXES)
def test_ranks_at_86_follow_from_the_printed_coefficients_by_hand(sex):
    people = simulate(paper_model(), TRUTH[sex], 20_000, seed=0, clip=4).factors
    at_80, at_86 = (people.loc[people["period"] == age, FACTORS] for age in (80, 86))
    printed = pd.read_csv(PUBLISHED_FILES["transition"])
    printed = printed[(printed["model"] == "nonlinear") & (printed["sex"] == sex)]
    printed = printed[printed["stage"] == "80-85"]
    state = at_80.median().to_dict() | {"exercise": at_80["exercise"].quantile(0.75)}
    for _ in range(3):
        terms = [np.prod([state.get(x, 1) for x in term.split("*")]) for term in printed["term"]]
        state = (printed["value"] * terms).groupby(printed["factor"]).sum().to_dict()
    expected = [(at_86[name] < state[name]).mean() for name in FACTORS]
    ranks = ranks_at_86(paper_model(), TRUTH[sex], people)
    np.testing.assert_allclose(ranks.loc["exercise_high"], expected, atol=1e-3)


def test_the_stand_in_passes_through_unchanged(interviews):
    panel = hrs.prepare(interviews, raw_scores=False).query("sex == 'female'")
    panel = panel.assign(id=panel["id"].str[1:].astype(int)).sort_values(["id", "period"])
    drawn, columns = simulate_survey(TRUTH["female"], 400, 0), ["period", "alive", *MEASURES]
    np.testing.assert_array_equal(panel[columns], drawn[columns])


def test_raw_scores_are_reversed_cleared_of_height_and_standardized(interviews):
    height = np.random.default_rng(0).normal(size=len(interviews))
    raw = interviews.assign(height=height, grip_strength=interviews["grip_strength"] + 50 * height)
    panel = hrs.prepare(raw, raw_scores=True)
    youngest = panel.query("period == 68").groupby("sex")[list(MEASURES)]
    np.testing.assert_allclose(youngest.mean(), 0, atol=1e-10)
    np.testing.assert_allclose(youngest.std(), 1)
    both = panel.merge(raw, left_on=["id", "period"], right_on=["id", "age"], suffixes=("", "_raw"))
    assert abs(both["grip_strength"].corr(both["height"])) < 0.02
    assert -0.99 < both["mobility"].corr(both["mobility_difficulties"]) < -0.9


def test_age_groups_follow_waves_and_end_with_the_first_death(interviews):
    rows = pd.concat([interviews.head(1)] * 6, ignore_index=True)
    rows["wave"], rows["alive"] = range(3, 9), [1, 1, np.nan, 1, 0, 0]
    rows["age"] = [67.9, 70.1, np.nan, 73.8, np.nan, np.nan]
    panel = hrs.prepare(rows, raw_scores=False)
    assert panel[["period", "alive"]].to_numpy().tolist() == [[68, 1], [72, 1], [74, 0]]
    assert panel[list(MEASURES)].iloc[-1].isna().all()


def test_paquid_records_end_with_the_diagnosis():
    panel = paquid_panel(None)
    ill = panel[panel["dementia_free"] == 0]
    assert len(ill) > 0
    assert (ill["period"] == panel.groupby("id")["period"].transform("max")[ill.index]).all()
    assert ill["MMSE"].isna().all()


def test_only_steps_can_reach_jax(tmp_path):
    """A stored `Fit` would load it, so the others take summaries."""
    code = CodeIndex(PACKAGE, tmp_path / "code.json")
    with_jax = graph().find_downstream_modules("jax")
    engine = {module for module in with_jax if ".chapter" not in module}
    kinds = {d.kind for d in declarations("aging") if engine & {m for m, _ in reach(code, d)}}
    assert kinds == {"step"}

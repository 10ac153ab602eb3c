"""The chapter's data and statistics."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dissertation.careers import accepted_draws, rank_policies
from dissertation.careers.chapter import published_covariance, published_model, scores
from dissertation.careers.chapter.analysis import bootstrap, descriptives, rankings, screening, sets
from dissertation.careers.chapter.analysis.subsidy import conditional_reach
from dissertation.careers.chapter.config import LEVEL, TRIM, TYPES, Screening
from dissertation.careers.chapter.data import sample, tables
from dissertation.careers.chapter.data.sample import clean, prepare_sample
from dissertation.careers.chapter.data.stand_in import SAMPLE_SIZES
from dissertation.careers.panel import read_panel
from dissertation.pipeline.basis import Basis, weakest
from dissertation.pipeline.running.collection import call_of, tasks_in
from dissertation.pipeline.running.provenance import settle_bases
from tests.careers.cases import short

RAW = pd.DataFrame(
    {
        "Identifier": [1, 1, 1, 2, 2, 2],
        "Age": [15, 16, 17] * 2,
        "Experience_School": [9, 10, 11, 9, 9, 9],
        "Choice": [1, 1, 3, 2, 4, 5],
        "Wage": [np.nan, np.nan, 9000, np.nan, 8000, np.nan],
    }
)


def draws_with(worst_cases):
    """400 draws, of which the last two fit worst and the first has these effects."""
    shares = {f"share_{choice}_16": 0.5 for choice in ("school", "blue")}
    shares |= {"share_white_17": 0.5, "share_military_17": np.linspace(0.5, 1, 400)}
    effects = {f"type_{j}": [w, *[1] * 397, 0, 0] for j, w in enumerate(worst_cases, start=1)}
    return pd.DataFrame({"general": 1.0, "distance": 0, "rank": 88} | effects | shares)


def basis_without_the_sample(function):
    """What a declared function rests on, by the rules of the build."""
    modules = (tables, sample, bootstrap, sets, screening, rankings, scores)
    tasks = [task for module in modules for task in tasks_in(Path(module.__file__))]
    for task in tasks:
        task.fingerprint = ""
    settle_bases(tasks)  # the public files have not been looked for, so they count as missing
    (call,) = (call for call in map(call_of, tasks) if call.declaration.function is function)
    return weakest(call.bases)


def test_age_15_only_gives_the_first_last_choice():
    panel = clean(RAW[::-1])
    assert list(panel["choice"]) == ["school", "white", "blue", "military"]
    assert list(panel["last_choice"]) == ["school", "school", "home", "blue"]
    moves = descriptives.transitions(panel)
    assert (moves.at["school", "white"], moves.at["home", "blue"]) == (100, 0)
    assert descriptives.years_by_initial_schooling(panel).at[9, "military"] == 1
    assert descriptives.mean_wages(panel).isna().all(axis=None)  # too few


def test_the_stand_in_is_a_valid_panel_of_the_real_size():
    panel = prepare_sample(None, short(12))
    assert tuple(panel.groupby("age").size()) == SAMPLE_SIZES
    assert len(read_panel(short(12), panel).ids) == SAMPLE_SIZES[0]


def test_the_replication_never_trims_against_a_stand_in():
    draws = draws_with([1, 1, 1, 1])
    both = sets.trimmed_set(draws, clean(RAW)), sets.untrimmed_set(draws)
    assert len(sets.reported_set(*both, Basis.REAL_DATA).effects) == 398
    assert len(sets.reported_set(*both, Basis.STAND_IN).effects) == 400
    assert basis_without_the_sample(scores.reported_set) == Basis.MODEL


def test_the_discount_factor_alone_reaches_the_edge_of_the_ellipsoid():
    covariance = published_covariance()
    se = np.sqrt(np.diag(covariance))
    precision = np.linalg.inv(covariance / np.outer(se, se))[0, 0] / se[0] ** 2
    reach = conditional_reach(published_model(), covariance)
    assert reach**2 * precision == pytest.approx(105.372, abs=1e-2)


def test_a_tie_under_maximin_is_not_scored_as_the_first_type():
    def winner(worst_cases):
        (score,) = scores.maximin(rankings.rank_other_sets(draws_with(worst_cases), clean(RAW)))
        return score.ours

    assert winner([0.2, 0.5, 0.1, 0.1]) == 2  # untrimmed, all tie at zero
    assert winner([0.2, 0.2, 0.1, 0.1]) is None
    assert basis_without_the_sample(scores.maximin) == Basis.STAND_IN


def test_ties_under_as_if_and_bayes_are_not_scored_as_the_first_type():
    def chosen(effects):
        draws = pd.DataFrame([effects] * 3, columns=list(TYPES))
        return [x.ours for x in scores.rankings(rank_policies(draws, estimate=draws.iloc[0]))]

    assert chosen([0.1, 0.8, 0.5, 0.7]) == [2, 1, 2]
    assert chosen([0.1, 0.8, 0.1, 0.8]) == [None, None, None]


def test_screening_finds_the_ends_that_solving_every_draw_finds():
    rng = np.random.default_rng(0)
    z = rng.normal(size=(6000, 12))
    every = pd.DataFrame(np.tanh(z @ rng.normal(size=(12, 5)) / 8), columns=sets.GROUPS)
    every["general"] -= np.maximum(z[:, 0] - 2, 0)  # a cliff, most of which is trimmed
    every["misfit"] = np.exp(z[:, 0] / 2) / 10
    draws = every.assign(distance=(z**2).sum(1), rank=12, share_home_16=1 - every["misfit"])
    panel = pd.DataFrame({"age": [16], "choice": "home"})
    expected = sets.sampled_range(accepted_draws(draws, level=LEVEL, trim=TRIM, data=panel))
    found = screening.screen(
        z, z[:, 0], every[:200], lambda n: every.loc[n].to_dict(), Screening(6000, 2, 4, 5)
    )
    assert found.n_solved <= 500
    pd.testing.assert_frame_equal(found.ends, expected)


def test_the_dropped_draws_are_shown_with_their_own_parameters():
    normal = draws_with([1, 1, 1, 1])
    draws = sets.draws_inside(published_model(), published_covariance(), normal)
    assert list(sets.trimmed_set(normal, clean(RAW)).dropped(draws).index) == [398, 399]
    se = published_covariance().at[sets.CURVATURE, sets.CURVATURE] ** 0.5
    assert draws["curvature"].std() == pytest.approx(se, rel=0.15)


def test_the_published_models_load_without_the_build():
    program = """
import sys
from dissertation.careers.chapter import published_covariance, published_model
published_model(), published_covariance()
print(*{"numba", "matplotlib", "pytask", "dissertation.pipeline.settings"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stderr, done.stdout.strip()) == ("", "")

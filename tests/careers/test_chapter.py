"""The chapter's data and statistics."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation.careers.chapter import descriptives, published_covariance, published_model
from dissertation.careers.chapter.points import conditional_reach
from dissertation.careers.chapter.sample import SAMPLE_SIZES, clean, prepare_sample
from dissertation.careers.chapter.sets import Sets
from dissertation.careers.chapter.show_rankings import score_maximin
from dissertation.careers.chapter.show_trimming import CURVATURE, draws_inside
from dissertation.careers.ellipsoid import ellipsoid_of
from dissertation.careers.panel import read_panel
from dissertation.pipeline.basis import Basis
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


def sets_with(worst_cases):
    """400 draws, of which the last two fit worst and the first has these effects."""
    shares = {f"share_{choice}_16": 0.5 for choice in ("school", "blue")}
    shares |= {"share_white_17": 0.5, "share_military_17": np.linspace(0.5, 1, 400)}
    effects = {f"type_{j}": [w, *[1] * 397, 0, 0] for j, w in enumerate(worst_cases, start=1)}
    draws = pd.DataFrame({"general": 1.0, "distance": 0, "rank": 88} | effects | shares)
    return Sets(draws, draws, clean(RAW), Basis.STAND_IN)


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
    synthetic = sets_with([1, 1, 1, 1])
    real = replace(synthetic, panel_basis=Basis.REAL_DATA)
    assert (len(real.accepted()), len(synthetic.accepted())) == (398, 400)
    assert synthetic.basis == Basis.MODEL


def test_the_discount_factor_alone_reaches_the_edge_of_the_ellipsoid():
    covariance = published_covariance()
    se = np.sqrt(np.diag(covariance))
    precision = np.linalg.inv(covariance / np.outer(se, se))[0, 0] / se[0] ** 2
    reach = conditional_reach(published_model(), covariance)
    assert reach**2 * precision == pytest.approx(105.372, abs=1e-2)


def test_a_tie_under_maximin_is_not_scored_as_the_first_type():
    score = score_maximin(sets_with([0.2, 0.5, 0.1, 0.1]))  # untrimmed, all tie at zero
    assert (score.ours, score.basis) == (2, Basis.STAND_IN)
    assert score_maximin(sets_with([0.2, 0.2, 0.1, 0.1])).ours is None


def test_the_dropped_draws_are_shown_with_their_own_parameters():
    ellipsoid = ellipsoid_of(published_model(), published_covariance())
    draws = draws_inside(sets_with([1, 1, 1, 1]), ellipsoid)
    assert list(draws.index[draws["dropped"]]) == [398, 399]
    se = published_covariance().at[CURVATURE, CURVATURE] ** 0.5
    assert draws["curvature"].std() == pytest.approx(se, rel=0.15)

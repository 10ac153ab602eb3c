"""The allocation and the measures, against closed forms, invariances and the literal twin."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissertation.mismatch import decompose, measure_mismatch
from dissertation.mismatch.planner import SOURCES
from dissertation.numerics.shapley import coalitions
from tests.mismatch import literal
from tests.mismatch.panels import MEASURES, one_period, random_panel

quick = settings(max_examples=15, deadline=None, derandomize=True, database=None)
seeds, alphas = st.integers(0, 10_000), st.floats(0.1, 0.9)


def job_values(panel, result, beta=0.9966):
    """chi for each row of a panel with numbered periods."""
    w = panel.productivity / (1 - beta * (1 - panel.job_losses / panel.employment))
    return w * panel.sector.map(result.efficiency.relative)


def test_two_like_sectors():
    panel = one_period(
        vacancies=[80, 20], searchers=[20, 80], employment=1000, job_losses=10, productivity=3
    )
    result = measure_mismatch(panel)
    assert result.means[MEASURES].tolist() == pytest.approx([0.25] * 4)
    assert result.means[["sstv_index", "share_moved", "moved"]].tolist() == pytest.approx(
        [0.2, 0.6, 60]
    )
    assert result.sectors["change"].tolist() == pytest.approx([3, -0.75])
    assert result.moving_cost(2000, share_paying=0.5) == pytest.approx(60_000)


@pytest.mark.parametrize("sources", coalitions(SOURCES), ids=lambda s: "+".join(sorted(s)))
def test_agrees_with_the_literal_twin(sources):
    panel = random_panel(periods=20, sectors=4, dated=True)
    expected = literal.series(panel, 0.3, 0.99, sources, ["1994-01"], 3)
    options = {"alpha": 0.3, "beta": 0.99, "regime_starts": [1994], "trend_degree": 3}
    result = measure_mismatch(panel, sources=sources, **options)
    np.testing.assert_allclose(result.series[expected.columns], expected, atol=1e-10)
    # The second year has eight months, and still half of the weight.
    means = measure_mismatch(panel, **options).configurations
    switches = tuple(source in sources for source in SOURCES)
    yearly = expected.groupby(expected.index.year).mean()
    np.testing.assert_allclose(means.loc[switches][expected.columns], yearly.mean(), atol=1e-10)


@quick
@given(seeds, alphas)
def test_the_planner_equalizes_marginal_values_and_meets_hoelder(seed, alpha):
    panel = random_panel(seed)
    result = measure_mismatch(panel, alpha=alpha)
    best, chi = result.allocation["planner_searchers"], job_values(panel, result)

    def total(values):
        return values.groupby(panel.t).sum()

    np.testing.assert_allclose(total(best), total(panel.searchers))
    marginal = (chi * (panel.vacancies / best) ** alpha).groupby(panel.t)
    np.testing.assert_allclose(marginal.min(), marginal.max())
    bound = total(panel.vacancies * chi ** (1 / alpha)) ** alpha
    bound *= total(panel.searchers) ** (1 - alpha)
    actual = total(chi * panel.vacancies**alpha * panel.searchers ** (1 - alpha))
    np.testing.assert_allclose(1 + result.series["y_lt"], bound / actual)
    assert (result.series["y_lt"] >= 0).all()


def test_the_planners_own_allocation_has_no_mismatch():
    panel = random_panel().drop(columns="hires")
    panel["searchers"] = measure_mismatch(panel).allocation["planner_searchers"]
    np.testing.assert_allclose(measure_mismatch(panel).series[[*MEASURES, "moved"]], 0, atol=1e-9)


def test_the_index_without_heterogeneity():
    panel = random_panel()
    shares = panel[["vacancies", "searchers"]] / panel.groupby("t").transform("sum")
    expected = 1 - (shares.vacancies**0.3 * shares.searchers**0.7).groupby(panel.t).sum()
    series = measure_mismatch(panel, alpha=0.3, sources=()).series
    np.testing.assert_allclose(series["sstv_index"], expected)
    np.testing.assert_allclose(series[MEASURES].T, np.tile(series["h_st"], (4, 1)))


@quick
@given(seeds, st.lists(st.floats(1e-3, 1e3), min_size=4, max_size=4))
def test_order_names_and_scales_do_not_matter(seed, scales):
    panel = random_panel(seed)
    other = panel.sample(frac=1, random_state=seed).assign(sector=lambda x: (9 - x.sector).map(str))
    other[["vacancies", "searchers", "hires", "productivity"]] *= scales
    ours, theirs = (measure_mismatch(x).series[[*MEASURES, "share_moved"]] for x in (panel, other))
    np.testing.assert_allclose(ours, theirs, atol=1e-10)


@quick
@given(seeds, st.floats(0.05, 0.95))
def test_splitting_a_sector_changes_nothing(seed, share):
    panel = random_panel(seed)
    counts = ["searchers", "vacancies", "hires", "employment", "job_losses"]
    split, part = panel.copy(), panel[panel.sector == 0].assign(sector=99)
    split.loc[split.sector == 0, counts] *= share
    part[counts] *= 1 - share
    pd.testing.assert_frame_equal(
        measure_mismatch(pd.concat([split, part])).series, measure_mismatch(panel).series
    )


@quick
@given(seeds, alphas)
def test_merging_like_sectors_never_raises_mismatch(seed, alpha):
    panel = random_panel(seed)[["t", "sector", "searchers", "vacancies"]]
    merged = panel.assign(sector=panel.sector // 2).groupby(["t", "sector"], as_index=False).sum()
    fine, coarse = (measure_mismatch(x, alpha=alpha).series["h_st"] for x in (panel, merged))
    assert (coarse <= fine + 1e-12).all()


def test_without_discounting_or_productivity_the_long_term_measures_coincide():
    series = measure_mismatch(random_panel().assign(productivity=7), beta=1).series
    np.testing.assert_allclose(series["h_lt"], series["y_lt"])


def test_simulated_cohorts_of_jobs_reproduce_the_long_term_weights():
    rates, z, beta = np.array([0.02, 0.1]), np.array([1.0, 1.5]), 0.98
    panel = one_period(
        searchers=[900, 100], vacancies=[50, 50], employment=1, job_losses=rates, productivity=z
    )
    result = measure_mismatch(panel, beta=beta)
    rng = np.random.default_rng(0)
    alive, months, output = np.full(2, 10**7), 0, 0
    for age in range(2000):
        months, output = months + alive, output + beta**age * z * alive
        alive = rng.binomial(alive, 1 - rates)
    old, new = np.sqrt(50 * result.allocation[["searchers", "planner_searchers"]].to_numpy().T)
    assert result.means["h_lt"] == pytest.approx(months @ new / (months @ old) - 1, rel=5e-3)
    assert result.means["y_lt"] == pytest.approx(output @ new / (output @ old) - 1, rel=5e-3)


def test_a_tiny_alpha_sends_everyone_to_the_best_sector():
    panel = one_period(searchers=[5, 5], vacancies=[1, 1], productivity=[1, 50])
    result = measure_mismatch(panel, alpha=1e-4)
    assert result.allocation["planner_searchers"].tolist() == [0, 10]


def test_sector_means_and_their_dispersion():
    panel = one_period(
        searchers=[10, 10, 20],
        vacancies=[1, 2, 5],
        employment=[100, 100, 200],
        job_losses=[3, 2, 3],
        productivity=[2, 4, 5],
    )
    result = measure_mismatch(panel)
    expected = {
        "tightness": [0.5, 1, 1.25],
        "job_loss": [1.5, 1, 0.75],
        "productivity": [0.5, 1, 1.25],
    }
    np.testing.assert_allclose(result.sectors[list(expected)].T, list(expected.values()))
    dispersion = result.dispersion()
    assert dispersion["sd_tightness"] == pytest.approx(np.std(expected["tightness"], ddof=1))
    assert dispersion["corr_tightness_job_loss"] == pytest.approx(-1)
    given = measure_mismatch(panel.assign(aggregate_productivity=2))
    assert given.sectors["productivity"].tolist() == [1, 2, 2.5]


def test_a_window_limits_the_report_but_not_the_estimation():
    panel = random_panel(dated=True)
    whole, part = measure_mismatch(panel), measure_mismatch(panel, window=("1993-11", 1994))
    pd.testing.assert_frame_equal(part.series, whole.series.loc["1993-11":], check_freq=False)


def test_decomposition_has_the_weights_of_shapley_or_of_the_paper():
    result = measure_mismatch(random_panel())
    x = result.configurations["h_lt"]
    changes = np.array([x[True, *rest] - x[False, *rest] for rest in x[False].index])
    shapley, printed = decompose(result), decompose(result, weights="equal")
    assert shapley.loc["efficiency", "h_lt"] == pytest.approx(changes @ [2, 1, 1, 2] / 6)
    assert printed.loc["efficiency", "h_lt"] == pytest.approx(changes.mean())
    np.testing.assert_allclose(shapley.loc[list(SOURCES), "h_lt"].sum(), x.iloc[-1] - x.iloc[0])
    assert shapley.loc["remainder"].abs().max() < 1e-15 < 1e-6 < abs(printed.h_lt["remainder"])
    np.testing.assert_allclose(printed.drop("total").sum(), result.means[MEASURES])


def test_decomposition_covers_the_sources_that_there_are():
    panel = random_panel()[["t", "sector", "searchers", "vacancies"]]
    assert list(decompose(measure_mismatch(panel)).index) == ["tightness", "remainder", "total"]

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from dissertation.numerics import resampling
from dissertation.numerics.resampling import bootstrap

SAMPLE = np.random.default_rng(0).exponential(size=200)


@pytest.mark.parametrize("scheme", ["multinomial_weights", "exponential_weights"])
def test_weights_give_the_standard_error_of_a_mean(scheme):
    draws = bootstrap(lambda rng: getattr(resampling, scheme)(rng, 200) @ SAMPLE / 200, range(2000))
    assert resampling.standard_error(draws) == pytest.approx(stats.sem(SAMPLE), rel=0.06)


def test_signs_give_the_standard_error_of_a_mean():
    draws = (SAMPLE - SAMPLE.mean()) @ resampling.rademacher_weights(200, 2000, 0) / 200
    assert resampling.standard_error(draws) == pytest.approx(stats.sem(SAMPLE), rel=0.06)


def test_resampled_rows_are_those_of_whole_units():
    lengths = np.array([2, 1, 4, 3, 1])
    owner = np.repeat(np.arange(5), lengths)
    drawn = resampling.resampled_units(np.random.default_rng(3), 5)
    rows, unit = resampling.resampled_rows(np.random.default_rng(3), lengths)
    assert len(set(drawn)) < 5
    for new, old in enumerate(drawn):
        assert_array_equal(rows[unit == new], np.flatnonzero(owner == old))


def test_intervals_agree_with_scipy():
    options = {"confidence_level": 0.9, "n_resamples": 500, "rng": 0}
    percentile, basic = (
        stats.bootstrap([SAMPLE], np.mean, method=method, **options)
        for method in ("percentile", "basic")
    )
    draws, mean = basic.bootstrap_distribution, SAMPLE.mean()
    assert_allclose(resampling.percentile_interval(draws, 0.9), percentile.confidence_interval)
    assert_allclose(resampling.basic_interval(mean, draws - mean, 0.9), basic.confidence_interval)
    expected = stats.t.interval(0.9, 499, mean, basic.standard_error)
    assert_allclose(resampling.t_interval(mean, draws, 0.9), expected)


def test_one_draw_gives_no_error():
    assert np.isnan(resampling.standard_error([[1.0, 2.0]])).all()


def test_seeds_give_separate_streams_and_a_generator_gives_one():
    def uniform(rng):
        return rng.random()

    seeds = [[7, i] for i in range(4)]
    assert bootstrap(uniform, seeds)[2:] == bootstrap(uniform, seeds[2:])
    shared = bootstrap(uniform, [np.random.default_rng(7)] * 4)
    assert_array_equal(shared, np.random.default_rng(7).random(4))


def test_failed_draws_are_left_out_and_errors_name_their_draw():
    outcomes, told = iter([0.0, None, 2.0]), []
    assert bootstrap(lambda _: next(outcomes), range(3), told.append) == [0.0, 2.0]
    assert told == [f"Bootstrap draw {i} of 3" for i in (1, 2, 3)]
    texts = iter(["1", "x"])
    with pytest.raises(ValueError, match="Bootstrap draw 2 failed: could not convert"):
        bootstrap(lambda _: float(next(texts)), range(2))

"""Against the recorded runs of other solvers, with the problems and counts of the folder."""

import contextlib
import functools

import numpy as np
import pandas as pd
import pytest
from optimagic import get_benchmark_problems

from benchmarks.optimizer import prepare
from dissertation.optimizer import least_squares

pytestmark = pytest.mark.reference
shipped = functools.cache(lambda: get_benchmark_problems("more_wild"))


class Solved(BaseException):
    pass


@pytest.fixture(scope="module")
def starts(reference_dir):
    table = pd.read_csv(reference_dir / "more_wild_starts.csv", index_col=["problem", "start"])
    return table.assign(x0=[np.array(x.split(), dtype=float) for x in table["x0"]])


def cost(row, tau, sd=0.0, noise_seed=0, **options):
    """The first evaluation that passes the test, or NaN."""
    function, rng = shipped()[row.name[0]]["noise_free_fun"], np.random.default_rng(noise_seed)
    gaps = []

    def residuals(x):
        with np.errstate(all="ignore"):
            values = function(x)
            gaps.append((values @ values - row.f_best) / (row.f_start - row.f_best))
        if gaps[-1] <= tau:
            raise Solved
        return values + sd * rng.standard_normal(len(values))

    with contextlib.suppress(Solved):
        least_squares(residuals, row.x0, **{"stopping_maxfun": 100 * (row.p + 1)} | options)
    return len(gaps) if gaps[-1] <= tau else np.nan


def compare(ours, theirs):
    """Problems solved beyond the peer's, and the geometric mean of the ratios of evaluations."""
    ours = pd.Series(ours, index=theirs.index)
    return ours.count() - theirs.count(), np.exp(np.log(ours / theirs).mean())


def recorded(path, solver, tau, keys=("problem", "start")):
    table = pd.read_csv(path, index_col=list(keys))
    return table[(table["solver"] == solver) & np.isclose(table["tau"], tau, atol=0)]


def test_start_values(starts):
    for (name, _), row in starts.iterrows():
        values = shipped()[name]["noise_free_fun"](row.x0)
        assert (len(row.x0), len(values)) == (row.p, row.k)
        assert values @ values == pytest.approx(row.f_start, rel=1e-6)


@pytest.mark.parametrize(("tau", "ratio"), [(1e-3, 0.9), (1e-7, 0.75)])
def test_the_default_beats_dfols(reference_dir, starts, tau, ratio):
    theirs = recorded(reference_dir / "more_wild_noise_free.csv", "dfols", tau)["evaluations"]
    more, found = compare([cost(starts.loc[key], tau) for key in theirs.index], theirs)
    assert more >= -1
    assert found <= ratio


def test_the_paper_preset_is_like_tranquilo(reference_dir, starts):
    theirs = recorded(reference_dir / "more_wild_noise_free.csv", "tranquilo_ls", 1e-3)
    theirs = theirs["evaluations"].iloc[:: max(len(theirs) // 50, 1)]
    more, ratio = compare([cost(starts.loc[k], 1e-3, preset="paper") for k in theirs.index], theirs)
    assert more >= -3
    assert 0.8 < ratio < 1.2


def test_batches(reference_dir, starts):
    theirs = recorded(reference_dir / "more_wild_batches.csv", "tranquilo_ls", 1e-3)
    theirs = theirs[theirs["batch_size"] == (size := int(theirs["batch_size"].max()))]["batches"]
    ours = []
    for key in theirs.index:
        row, function = starts.loc[key], shipped()[key[0]]["noise_free_fun"]
        if np.isnan(needed := cost(row, 1e-3, batch_size=size)):
            ours.append(np.nan)
            continue
        with np.errstate(all="ignore"):
            ours.append(
                least_squares(function, row.x0, batch_size=size, stopping_maxfun=needed).n_batches
            )
    assert compare(ours, theirs)[0] >= -1
    assert np.nanmedian(ours) < theirs.median()


def test_noise(reference_dir, starts):
    path = reference_dir / "more_wild_noisy.csv"
    theirs = recorded(path, "tranquilo_ls", 0.1, keys=("problem", "seed"))["evaluations"]
    options = {"noisy": True, "stopping_maxfun": 2000}
    ours = [cost(starts.loc[name, 0], 0.1, 1.2, seed, **options) for name, seed in theirs.index]
    more, ratio = compare(ours, theirs)
    assert more >= 0
    assert ratio <= 0.5


def test_the_overhead_benchmark_takes_fewer_evaluations(reference_dir):
    theirs = pd.read_csv(reference_dir / "overhead.csv", index_col="solver")["evaluations"]
    assert prepare("default")()["evaluations"] < theirs["dfols"]

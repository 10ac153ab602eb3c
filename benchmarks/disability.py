"""One likelihood beside statsmodels' kernel regression, a whole fit, and both at ten times N."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import measure, run_peer
from dissertation.disability.chapter.analysis.estimation import model_of
from dissertation.disability.chapter.config import PUBLISHED_FILES
from dissertation.disability.chapter.data import sage
from dissertation.disability.chapter.data import stand_in_sage as stand_in
from dissertation.disability.chapter.data.published import read_published
from dissertation.disability.kernel_sums import FINE, KernelSum, LeaveOneOut

ROWS, MANY_ROWS = 11_062, 110_000


def run():
    likelihood, value = measure("likelihood", prepare_likelihood, ROWS, repeats=15)
    error = abs(value - prepare_likelihood(ROWS, exact=True)())
    print(f"The likelihood is {error:.1e} from the exact sum.")
    assert error < 1e-5
    results = [replace(likelihood, peer="statsmodels KernelReg", peer_seconds=time_peer())]
    results.append(measure("likelihood_110000", prepare_likelihood, MANY_ROWS)[0])
    for name, rows in (("fit", ROWS), ("fit_110000", MANY_ROWS)):
        result, (converged, errors) = measure(name, prepare_fit, rows, repeats=1)
        assert converged
        assert np.isfinite(errors).sum() == 28
        results.append(result)
    return results


def make_china(rows):
    """The stand-in at the 20% cut-off, and the published free coefficients."""
    published = read_published(PUBLISHED_FILES)
    process = stand_in.calibrate(published, "china", 20, stand_in.CALIBRATION_ROWS)
    table = stand_in.simulate_country(published, process, "china", 20, rows)
    params = published.estimates_of("china", 20).dropna(subset="se")["estimate"].to_numpy()
    return sage.select(table, "china", 20), params


def prepare_likelihood(rows, exact=False):
    people, params = make_china(rows)
    model = model_of("china_20", people)
    return lambda: model.loglike(params, pilot_params=params, exact=exact)


def prepare_fit(rows):
    """From the table on, with the default three starts and the standard errors."""
    people, _ = make_china(rows)

    def work():
        fit = model_of("china_20", people).fit()
        return fit.converged, fit.bse.to_numpy()

    return work


def time_peer():
    """The peer's one pass has a common window; our kernel sums must give the same with it."""
    people, params = make_china(ROWS)
    indices = (
        model_of("china_20", people).evaluate(params, pilot_params=params).indices().to_numpy()
    )
    points, y = indices / indices.std(axis=0) * ROWS ** (1 / 11), people["disability"].to_numpy()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sample.npy"
        np.save(path, np.column_stack([y, points]))
        peer = run_peer(
            Path(__file__).with_name("disability_statsmodels.py"), ["statsmodels"], path
        )
    sums = np.empty((2, ROWS))
    for label in (0, 1):
        order, ones = np.argsort(y != label, kind="stable"), np.ones((y == label).sum())
        total = KernelSum(points[y == label], ones, ones, FINE)
        sums[label, order] = LeaveOneOut(total, points[order]).values
    np.testing.assert_allclose(np.mean((y - sums[1] / sums.sum(0)) ** 2), peer["error"], rtol=1e-7)
    return peer["seconds"]

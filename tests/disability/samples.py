import numpy as np

from dissertation.disability import DoubleIndex
from dissertation.disability.chapter.analysis.monte_carlo import FIRST, SECOND, TRUE, simulate

PARAMS = TRUE.to_numpy()


def people(rows=400, design="product", seed=0):
    return simulate(design, rows, np.random.default_rng(seed))


def model(data, first=FIRST, second=SECOND, **options):
    return DoubleIndex(data, "y", first, second, **options)


def at_truth(data):
    return model(data).evaluate(PARAMS, pilot_params=PARAMS)

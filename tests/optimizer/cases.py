"""Functions that several tests minimise."""

import numpy as np

START = np.array([-1.2, 1.0])


def valley(x):
    """Rosenbrock's function, whose minimum at (1, 1) has the value 0.09."""
    return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0], 0.3])


class Recorded:
    def __init__(self, function):
        self.function, self.calls = function, []

    def __call__(self, x):
        self.calls.append(np.array(x))
        return self.function(x)


def with_noise(function, sd, seed=0):
    rng = np.random.default_rng(seed)

    def noisy(x):
        value = np.asarray(function(x))
        return value + sd * rng.standard_normal(value.shape)

    return noisy

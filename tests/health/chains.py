"""Hidden chains with known parameters, and slow twins of their estimators."""

import itertools

import numpy as np
import pandas as pd
from scipy.optimize import root

from dissertation import health

EMISSION = {
    "a": [[0.7, 0.2, 0.1], [0.1, 0.3, 0.6]],
    "b": [[0.8, 0.1, 0.1], [0.2, 0.2, 0.6]],
    "c": [[0.9, 0.1], [0.2, 0.8]],
}
MODEL = health.Model(
    measures={
        name: health.Measure(range(len(table[0])), missing=[-7]) for name, table in EMISSION.items()
    },
    transitions="free",
    dead="dead",
)
TRANSITION = np.array(
    [[[0.9 - 0.04 * a, 0.08 + 0.03 * a, 0.02 + 0.01 * a], [0.1, 0.8, 0.1]] for a in range(3)]
)


def _survivors():
    shares = [np.array([0.7, 0.3])]
    for matrix in TRANSITION:
        living = shares[-1] @ matrix[:, :2]
        shares.append(living / living.sum())
    return np.array(shares)


TRUTH = health.Chain(range(50, 54), _survivors(), TRANSITION, EMISSION)


def sample(n_persons=400, **options):
    return health.simulate(MODEL, TRUTH, n_persons=n_persons, n_waves=3, **options)


def probability_by_paths(chain, rows):
    """The sum over all paths of hidden states. A row is (age index, answers or None if dead)."""
    total = 0.0
    for path in itertools.product(range(2), repeat=sum(row[1] is not None for row in rows)):
        p = chain.entry[rows[0][0], path[0]]
        for i, (age, answers) in enumerate(rows):
            if i:
                p *= chain.transition[age - 1, path[i - 1], 2 if answers is None else path[i]]
            for table, answer in zip(chain.emission.values(), answers or (), strict=False):
                p *= 1 if pd.isna(answer) else table[path[i], int(answer)]
        total += p
    return total


def population():
    """All two-wave histories, each weighted by its probability."""
    answers = list(itertools.product(range(3), range(3), range(2)))
    records = []
    histories = itertools.product(range(3), answers, [*answers, None])
    for person, (age, first, second) in enumerate(histories):
        weight = probability_by_paths(TRUTH, [(age, first), (age + 1, second)])
        records.append((person, 50 + age, 0, weight, *first))
        records.append((person, 51 + age, int(second is None), weight, *(second or [-7] * 3)))
    return pd.DataFrame(records, columns=["person", "age", "dead", "weight", *EMISSION])


def constrained_em(pairs, emission, share, following, n_steps=400):
    """Step 2 as in Appendix B.1. `pairs` is [answer, next answer or death]."""
    died = pairs[:, -1].sum() / pairs.sum()
    arriving = np.append(following * (1 - died), died)
    seen_next = np.block([[emission, np.zeros((2, 1))], [np.zeros(emission.shape[1]), 1]])
    matrix = np.tile(arriving, (2, 1))
    multipliers = np.array([*share, 0, 0])
    for _ in range(n_steps):
        joint = np.einsum("ky,k,kj,jz->yzkj", emission, share, matrix, seen_next)
        posterior = joint / joint.sum(axis=(2, 3), keepdims=True)
        counts = np.einsum("yz,yzkj->kj", pairs / pairs.sum(), posterior)

        def solution(m, counts=counts):
            return counts / (m[:2, None] + np.append(m[2:], 0) * share[:, None])

        def violations(m, solution=solution):
            return [*(solution(m).sum(axis=1) - 1), *(share @ solution(m) - arriving)[:2]]

        multipliers = root(violations, multipliers, tol=1e-13).x
        matrix = solution(multipliers)
    return matrix

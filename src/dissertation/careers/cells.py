"""Triples of experience, ordered by their sum, so that those of a period come first in the next."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from dissertation.careers.kernel.layout import FIRST, MIDDLE, N_SLOTS, N_WORK, THIRD


@dataclass(frozen=True)
class Cells:
    experience: np.ndarray  # cell, slot of the occupation
    successors: np.ndarray  # cell, slot of the choice
    counts: tuple[int, ...]  # of the cells in each period, and in the one after the last


def count_cells(period: int, n_occupations: int) -> int:
    return math.comb(period + n_occupations, n_occupations)


def locate(experience: np.ndarray, n_occupations: int) -> np.ndarray:
    """The number of the cell for each row of experience."""
    first, middle, third = np.asarray(experience, dtype=np.int64).T
    total = first + middle + third
    later = middle + third
    if n_occupations == 2:
        return total * (total + 1) // 2 + third
    return total * (total + 1) * (total + 2) // 6 + later * (later + 1) // 2 + third


@functools.lru_cache(maxsize=4)
def cells_of(n_periods: int, n_occupations: int) -> Cells:
    slots = [FIRST, THIRD] if n_occupations == 2 else [FIRST, MIDDLE, THIRD]
    box = np.indices([n_periods + 1] * n_occupations).reshape(n_occupations, -1).T
    box = box[box.sum(axis=1) <= n_periods]
    experience = np.zeros((len(box), N_WORK), dtype=np.int64)
    experience[:, slots] = box
    experience = experience[np.argsort(locate(experience, n_occupations))]

    counts = tuple(count_cells(period, n_occupations) for period in range(n_periods + 1))
    experience = experience[: counts[-2]]
    successors = np.tile(np.arange(len(experience), dtype=np.uint32)[:, None], N_SLOTS)
    for slot in slots:
        successors[:, slot] = locate(experience + np.eye(N_WORK, dtype=int)[slot], n_occupations)
    return Cells(experience, successors, counts)

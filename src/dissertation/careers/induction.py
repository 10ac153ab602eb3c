"""Backward induction over all cells of one type."""

from collections.abc import Sequence

import numpy as np

from dissertation.careers.cells import Cells, cells_of, count_cells
from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.backward import step_back
from dissertation.careers.kernel.layout import CELL_SIZE, N_CLASSES, N_LANES
from dissertation.careers.model import Model
from dissertation.careers.rewards import Rewards, shock_loadings
from dissertation.careers.shocks import integration_shocks, standard_points
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory

# From which period on the number of points is divided by what, and the fewest that are left.
_TAPER = ((32, 64, 4), (20, 32, 8), (16, 16, 8), (12, 8, 8), (8, 4, 8), (0, 1, 1))


def model_cells(model: Model, n_copies: int) -> Cells:
    """The cells, if `n_copies` of one type's Emax in all periods fit in memory."""
    n_occupations = len(FAMILIES[model.family].occupations)
    n_cells = count_cells(model.n_periods, n_occupations + 1)
    require_memory(4 * CELL_SIZE * n_cells * n_copies, f"A model of {model.n_periods:,} periods")
    return cells_of(model.n_periods, n_occupations)


def point_counts(model: Model, n_points: int, *, taper: bool) -> list[int]:
    """Points in each period.

    Late periods have most of the states and, being discounted, the least bearing on schooling.
    With `taper` they get fewer points. A model with two occupations is too small to need that.
    """
    require_count("n_points", n_points)
    require_memory(100.0 * n_points * model.n_periods, f"Integration with {n_points:,} points")
    if not taper or len(FAMILIES[model.family].occupations) == 2:
        return [n_points] * model.n_periods
    steps = [next(step for step in _TAPER if t >= step[0]) for t in range(model.n_periods)]
    return [min(max(n_points // divisor, fewest), n_points) for _, divisor, fewest in steps]


def period_shocks(model: Model, counts: Sequence[int], seed: int) -> list[np.ndarray]:
    require_count("seed", seed, least=0)
    loadings = shock_loadings(model)
    return [integration_shocks(standard_points(n, t, seed), loadings) for t, n in enumerate(counts)]


def allocate(cells: Cells, n_kept: int) -> list[np.ndarray]:
    """Emax by period, each by cell, class and lane. Periods from `n_kept` on share one array."""
    kept = [_aligned(count) for count in cells.counts[:-1][:n_kept]]
    return kept + [_aligned(cells.counts[-1])] * (len(cells.counts) - len(kept))


def _aligned(n_cells: int) -> np.ndarray:
    """Zeros whose vectors do not straddle two cache lines."""
    spare = np.zeros(n_cells * CELL_SIZE + N_LANES, dtype=np.float32)
    start = -spare.ctypes.data % (4 * N_LANES) // 4
    return spare[start : start + n_cells * CELL_SIZE].reshape(n_cells, N_CLASSES, N_LANES)


def backward_induction(
    emax: list[np.ndarray],
    cells: Cells,
    rewards: Rewards,
    kind: int,
    shocks: list[np.ndarray],
    school_closes: float = np.inf,
) -> None:
    """Fill the periods that `shocks` covers. If those are all, nothing is paid afterwards."""
    if len(shocks) == len(emax) - 1:
        emax[-1][:] = 0
    for t in reversed(range(len(shocks))):
        tables = cells.counts[t], cells.successors, *rewards.at(kind, t)
        step_back(emax[t], emax[t + 1], *tables, shocks[t], t < school_closes)

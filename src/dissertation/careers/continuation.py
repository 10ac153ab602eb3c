"""The continuation values at a panel's states, and two ways to differentiate them."""

from collections import defaultdict

import numpy as np

from dissertation.careers.families import FAMILIES
from dissertation.careers.induction import allocate, backward_induction, model_cells, point_counts
from dissertation.careers.kernel.adjoint import adjoint_step
from dissertation.careers.kernel.layout import (
    CLASS_OF_SLOT,
    N_CHANNELS,
    N_CLASSES,
    N_COLUMNS,
    N_LANES,
    N_SLOTS,
    N_WORK,
    SCHOOL,
)
from dissertation.careers.model import Model
from dissertation.careers.observations import SHOCK_GROUPS, derivative, in_groups
from dissertation.careers.panel import Panel
from dissertation.careers.rewards import shock_loadings
from dissertation.careers.shocks import standard_points
from dissertation.careers.solution import Solver
from dissertation.careers.terms import terms_of

DELTA = "discount.delta"
_SMALLEST_WEIGHT = 1e-9  # beside the largest


class Continuation:
    """Solves the model, and keeps the last solution for `gradient`."""

    def __init__(
        self, model: Model, panel: Panel, *, n_points: int, taper: bool, seed: int
    ) -> None:
        self._n_types = FAMILIES[model.family].n_types
        at = panel.states
        self._n_points = n_points
        self._taper = taper
        self._seed = seed
        self._cells = model_cells(model, n_copies=self._n_types + 1)
        self._emax = [allocate(self._cells, model.n_periods) for _ in range(self._n_types)]
        self._spare = allocate(self._cells, min(at.periods.max() + 2, model.n_periods))
        lanes = np.minimum(at.lanes[:, None] + (np.arange(N_SLOTS) == SCHOOL), N_LANES - 1)
        cells = self._cells.successors[at.cells].astype(np.int64)
        self._reached = (cells * N_CLASSES + CLASS_OF_SLOT) * N_LANES + lanes  # by row and slot
        self._rows = [np.flatnonzero(at.periods == t) for t in range(at.periods.max() + 1)]

    def solve(self, model: Model) -> np.ndarray:
        """Discounted values by type, row and slot."""
        self._model = model
        self._solver = self._solver_of(model)
        values = [self._read(self._solver(kind, emax)) for kind, emax in enumerate(self._emax)]
        self._values = np.array(values)
        return model.parameters[DELTA] * self._values

    def _solver_of(self, model: Model) -> Solver:
        return Solver(model, self._n_points, self._seed, taper=self._taper)

    def _read(self, emax: list[np.ndarray]) -> np.ndarray:
        values = np.empty(self._reached.shape)
        for t, rows in enumerate(self._rows):
            values[rows] = emax[t + 1].ravel()[self._reached[rows]]
        return values

    def slope(self, name: str, by_continuation: np.ndarray) -> np.ndarray:
        """Of sum(by_continuation * discounted values) by row, from two more solutions."""
        # Each side is summed apart, so that a parameter without effect gets exactly zero.
        totals = np.zeros((2, len(self._reached)))
        if name.startswith(("meas_error", "type_logit")):
            return totals[0]
        value = self._model.parameters[name]
        step = self._step(name)
        own = name.split("type_")[1:]
        ends = value + step, max(value - step, 0) if name == DELTA else value - step
        for total, end in zip(totals, ends, strict=True):
            solver = self._solver_of(self._model.with_parameters({name: end}))
            for kind in [int(own[0]) - 1] if own else range(self._n_types):
                backward_induction(self._spare, self._cells, solver.rewards, kind, solver.shocks)
                discounted = solver.rewards.delta * self._read(self._spare)
                total += (by_continuation[kind] * discounted).sum(axis=1)
        return (totals[0] - totals[1]) / (ends[0] - ends[1])

    def _step(self, name: str) -> float:
        """Moves a year's reward by some 0.3%, far above the rounding of float32."""
        group, choice, *_ = name.split(".")
        money = 3e-3 * np.abs(self._values).mean() / min(self._model.n_periods, 20) or 1.0
        sizes = [np.abs(t.covariate).max() for t in terms_of(self._model) if t.name == name]
        if group in ("wage", "nonpec"):
            return (3e-3 if group == "wage" else money) / max(max(sizes) / 3, 1)
        if name == DELTA:
            return 2e-4
        return money if group != "corr" and choice in ("school", "home") else 3e-3

    def gradient(self, by_continuation: np.ndarray) -> dict[str, float]:
        """Of sum(by_continuation * discounted values), in one pass forward through the periods."""
        model = self._model
        solver = self._solver
        cells = self._cells
        d_state = np.zeros((self._n_types, model.n_periods, N_CHANNELS, N_LANES))
        d_cell = np.zeros((len(cells.experience), N_COLUMNS))
        d_points = [np.zeros(points.shape) for points in solver.shocks]
        d_delta = float((by_continuation * self._values).sum())
        smallest = _SMALLEST_WEIGHT * float(np.abs(by_continuation).max())
        for kind, emax in enumerate(self._emax):
            weights, following = (np.zeros_like(emax[-1]) for _ in range(2))
            for t in range(1, model.n_periods):
                if t <= len(self._rows):
                    rows = self._rows[t - 1]
                    seeds = (solver.rewards.delta * by_continuation[kind, rows]).astype(np.float32)
                    np.add.at(weights.reshape(-1), self._reached[rows], seeds)
                arrays = weights, following, emax[t + 1], cells.counts[t], cells.successors
                arguments = (*arrays, *solver.rewards.at(kind, t), solver.shocks[t], smallest)
                d_delta += adjoint_step(*arguments, d_state[kind, t], d_cell, d_points[t])
                weights, following = following, weights

        result: dict[str, float] = defaultdict(float, {DELTA: d_delta})
        for term in terms_of(model):
            if term.source is None:
                result[term.name] += (d_state[:, :, term.channel] * term.covariate).sum()
            else:
                covariate = term.covariate[cells.experience[:, term.source]]
                result[term.name] += (d_cell[:, term.channel] * covariate).sum()
        d_loadings = self._by_loadings(d_points)
        for name in in_groups(model, SHOCK_GROUPS):
            result[name] = (d_loadings * derivative(shock_loadings, model, name)).sum()
        return result

    def _by_loadings(self, d_points: list[np.ndarray]) -> np.ndarray:
        """The chain rule through `integration_shocks`, with its rescaling of the wage factors."""
        loadings = shock_loadings(self._model)
        total = np.zeros((N_SLOTS, N_SLOTS))
        for t, n in enumerate(point_counts(self._model, self._n_points, taper=self._taper)):
            z = standard_points(n, t, self._seed)
            factors = self._solver.shocks[t][:, :N_WORK]
            tilted_mean = factors.T @ z / factors.sum(axis=0)[:, None]
            total += d_points[t].T @ z
            sums = d_points[t][:, :N_WORK].sum(axis=0)[:, None]
            total[:N_WORK] += sums * (loadings[:N_WORK] - tilted_mean)
        return total

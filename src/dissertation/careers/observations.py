"""The likelihood of a panel, and its derivatives, when the continuation values are given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import (
    CLASS_OF_SLOT,
    FLOW,
    MIDDLE,
    N_CHANNELS,
    N_LANES,
    N_SLOTS,
    N_WORK,
    REENTRY,
    SCHOOL,
    STAYER,
    SWITCH,
    UNAVAILABLE,
)
from dissertation.careers.kernel.probabilities import log_probabilities
from dissertation.careers.model import Model
from dissertation.careers.panel import Panel
from dissertation.careers.rewards import shock_loadings, type_probabilities
from dissertation.careers.shocks import CHOICE_PROBABILITIES, sobol_normals
from dissertation.careers.simulation import measurement_errors
from dissertation.careers.terms import Term, terms_of

N_SETS = 64  # of draws, taken in turn by the rows, so that simulation errors average out
NO_WAGE = N_WORK  # the case of a row without a wage; the other cases are the slots of work
SHOCK_GROUPS = ("chol", "sd", "corr", "meas_error")


@dataclass(frozen=True)
class Contributions:
    log_likelihood: np.ndarray  # by person
    scores: dict[str, np.ndarray]  # by person, with the discounted continuation values held fixed
    by_continuation: np.ndarray  # derivatives by those values; by type, row and slot


def derivative(function: Callable[[Model], np.ndarray], model: Model, name: str) -> np.ndarray:
    """Of a small, smooth function in float64."""
    value = model.parameters[name]
    step = 1e-6 * max(abs(value), 0.1)
    above, below = (function(model.with_parameters({name: value + s})) for s in (step, -step))
    return (above - below) / (2 * step)


def conditional_shocks(model: Model) -> np.ndarray:
    """By case: the wage residual's variance v, Sigma[:, c] / v, and the flattened factor A.

    Given a residual r, eps = Sigma[:, c] r / v + A z. With l the row c of L and s the error's sd,
    A = L (I - l l' / (v + s sqrt(v))) is smooth in L, even where L is singular.
    """
    loadings = shock_loadings(model)
    errors = measurement_errors(model)
    cases = np.tile(np.r_[1, np.zeros(N_SLOTS), loadings.ravel()], (N_WORK + 1, 1))
    for slot in range(N_WORK):
        row = loadings[slot]
        error = errors[slot]
        if (variance := row @ row + error**2) > 0:
            factor = loadings - np.outer(loadings @ row, row) / (variance + error * variance**0.5)
            cases[slot] = np.r_[variance, loadings @ row / variance, factor.ravel()]
    return cases


class Observations:
    """Holds what does not change with the parameters."""

    def __init__(self, model: Model, panel: Panel, *, n_shocks: int, tau: float, seed: int) -> None:
        self._panel = panel
        self._tau = tau
        self._family = FAMILIES[model.family]
        self._cases = np.where(np.isnan(panel.log_wages), NO_WAGE, panel.slots)
        self._sets = np.arange(len(panel.slots)) % N_SETS
        rng = np.random.default_rng([seed, CHOICE_PROBABILITIES])
        self._normals = np.array([sobol_normals(n_shocks, rng).T for _ in range(N_SETS)], order="C")
        self._design = [(term.name, *self._covariate(term)) for term in terms_of(model)]

    def _covariate(self, term: Term) -> tuple[int, np.ndarray]:
        """The term's channel among those of wages and flows, and its values by type and row."""
        at = self._panel.states
        if term.source is None:
            values = term.covariate[:, at.periods, at.lanes]
        else:
            values = term.covariate[at.experience[:, term.source]][None].astype(float)
        if term.channel < SWITCH:
            return term.channel, values
        if term.channel in range(STAYER, N_CHANNELS):
            slot = term.channel - STAYER
            return slot, values * (at.classes == CLASS_OF_SLOT[slot])
        slot = SCHOOL if term.channel == REENTRY else term.channel - SWITCH
        return FLOW + slot, values * (at.classes != CLASS_OF_SLOT[slot])

    def __call__(self, model: Model, continuation: np.ndarray) -> Contributions:
        """`continuation` has the discounted values by type, row and slot."""
        panel = self._panel
        cases = self._cases
        index = np.zeros((SWITCH, *continuation.shape[:2]))
        for name, channel, values in self._design:
            index[channel] += model.parameters[name] * values
        log_pay = np.moveaxis(index[:FLOW], 0, 2)
        levels = np.moveaxis(index[FLOW:], 0, 2) + continuation
        levels[:, panel.states.lanes == N_LANES - 1, SCHOOL] = UNAVAILABLE
        if MIDDLE not in self._family.slots.values():
            levels[:, :, MIDDLE] = UNAVAILABLE

        self._require_wage_variance(model)
        law = conditional_shocks(model)
        variance = law[cases, 0]
        gain = law[cases, 1 : 1 + N_SLOTS]
        has_wage = cases != NO_WAGE
        is_paid = cases[:, None] == np.arange(N_WORK)
        residual = np.nan_to_num(panel.log_wages) - (log_pay * is_paid).sum(axis=2)
        means = residual[:, :, None] * gain
        slopes = np.ones_like(levels)
        slopes[:, :, :N_WORK] = np.exp(log_pay + means[:, :, :N_WORK])
        levels[:, :, N_WORK:] += means[:, :, N_WORK:]
        shocks = law[:, None, 1 + N_SLOTS :].reshape(-1, 1, N_SLOTS, N_SLOTS) @ self._normals
        np.exp(shocks[:, :, :N_WORK], out=shocks[:, :, :N_WORK])
        shared = panel.slots, cases, self._sets, shocks, self._normals, float(self._tau)
        by_type = [
            log_probabilities(np.ascontiguousarray(a), np.ascontiguousarray(b), *shared)
            for a, b in zip(slopes, levels, strict=True)
        ]
        logs, d_level, d_slope, d_factor = map(np.array, zip(*by_type, strict=True))
        density = -(np.log(2 * np.pi * variance) + residual**2 / variance) / 2 - panel.log_wages
        prior = type_probabilities(model, panel.h16)
        with np.errstate(divide="ignore"):
            joint = np.log(prior) + panel.by_person(logs + np.where(has_wage, density, 0))
        total = logsumexp(joint, axis=0)
        posterior = np.exp(joint - total)

        # A person's score is the mean of the types' scores under the posterior.
        weight = posterior[:, panel.persons]
        d_mean = np.concatenate([d_slope, d_level[:, :, N_WORK:]], axis=2)
        d_residual = (d_mean * gain).sum(axis=2) - residual / variance
        d_log_pay = d_slope - d_residual[:, :, None] * is_paid
        d_index = np.moveaxis(np.concatenate([d_log_pay, d_level], axis=2), 2, 0) * weight
        scores = {name: np.zeros(len(total)) for name in model.parameters}
        for name, channel, values in self._design:
            scores[name] += panel.by_person((d_index[channel] * values).sum(axis=0))
        d_variance = has_wage * (residual**2 / variance - 1) / (2 * variance)
        parts = d_variance, d_mean * residual[:, :, None], d_factor
        d_law = np.hstack(
            [np.einsum("tr,trk->rk", weight, part.reshape(*weight.shape, -1)) for part in parts]
        )
        for name in in_groups(model, SHOCK_GROUPS):
            change = derivative(conditional_shocks, model, name)[cases]
            scores[name] = panel.by_person(np.einsum("rk,rk->r", d_law, change))
        for name in in_groups(model, ["type_logit"]):
            _, kind, group = name.split(".")
            surprise = (posterior - prior)[int(kind.removeprefix("type_")) - 1]
            scores[name] = surprise * ((panel.h16 <= 9) == (group == "h16_le_9"))
        return Contributions(total, scores, d_level * weight[:, :, None])

    def _require_wage_variance(self, model: Model) -> None:
        variances = np.square(shock_loadings(model)).sum(axis=1) + measurement_errors(model) ** 2
        for name, slot in self._family.slots.items():
            if variances[slot] == 0 and slot < N_WORK and (self._cases == slot).any():
                raise ValueError(f"Wages in {name} have no shock and no error, so no density.")


def in_groups(model: Model, groups: Sequence[str]) -> list[str]:
    return [name for name in model.parameters if name.split(".")[0] in groups]

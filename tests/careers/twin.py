"""The extended model as written down: one state at a time, in float64, by recursion."""

import functools
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax
from scipy.stats import norm

CHOICES = ("blue", "military", "white", "school", "home")
WORK = CHOICES[:3]


class State(NamedTuple):
    period: int
    type: int
    h: int
    k_blue: int
    k_military: int
    k_white: int
    last_choice: str

    def after(self, choice):
        stock = {"school": "h", "home": None}.get(choice, f"k_{choice}")
        grown = {stock: getattr(self, stock) + 1} if stock else {}
        return self._replace(period=self.period + 1, last_choice=choice, **grown)


def covariates(s, choice):
    own, t, returns = getattr(s, f"k_{choice}", 0), s.period, s.last_choice != choice
    return {
        "constant": 1,
        **{f"type_{j}": s.type == j for j in (2, 3, 4)},
        "schooling": s.h,
        "h_ge_12": s.h >= 12,
        "h_ge_16": s.h >= 16,
        **{f"k_{job}": getattr(s, f"k_{job}") for job in WORK},
        "k_own_sq_100": own**2 / 100,
        "k_own_gt_0": own > 0,
        "k_own_eq_0": own == 0,
        "period": t,
        "minor": t < 2,
        "stayer": not returns,
        "switch_back": returns and own > 0,
        "k_military_eq_1": s.k_military == 1 and choice != "military",
        "reentry_h_lt_12": returns and s.h < 12,
        "reentry_h_ge_12": returns and s.h >= 12,
        "age_18_20": 2 <= t <= 4,
        "age_21_plus": t >= 5,
    }


def rewards(parameters, state):
    """Log wages, which are zero outside work, and the other rewards."""
    log_wage, other = np.zeros(5), np.zeros(5)
    for c, choice in enumerate(CHOICES):
        for name, x in covariates(state, choice).items():
            log_wage[c] += parameters.get(f"wage.{choice}.{name}", 0) * x
            other[c] += parameters.get(f"nonpec.{choice}.{name}", 0) * x
            other[c] += parameters.get(f"nonpec.common.{name}", 0) * x
    return log_wage, other


def cholesky(parameters):
    return np.array([[parameters.get(f"chol.{r}.{c}", 0) for c in CHOICES] for r in CHOICES])


class Twin:
    """`points` has standard normal points for each period."""

    def __init__(self, model, points):
        self.model, self.parameters = model, model.parameters
        self.loadings = cholesky(self.parameters)
        self.shocks = [z @ self.loadings.T for z in points]
        for eps in self.shocks:  # so that exp(eps) has its exact mean
            exact = np.square(self.loadings[:3]).sum(axis=1) / 2
            eps[:, :3] += exact - np.log(np.exp(eps[:, :3]).mean(axis=0))
        self.emax = functools.cache(self._emax)

    def values(self, state, eps):
        log_wage, other = rewards(self.parameters, state)
        values = np.hstack([np.exp(log_wage[:3] + eps[:, :3]), eps[:, 3:]]) + other
        for c, choice in enumerate(CHOICES):
            if choice == "school" and state.h == self.model.max_schooling:
                values[:, c] = -np.inf
            else:
                values[:, c] += self.parameters["discount.delta"] * self.emax(state.after(choice))
        return values

    def _emax(self, state):
        if state.period == self.model.n_periods:
            return 0.0
        return self.values(state, self.shocks[state.period]).max(axis=1).mean()

    def log_likelihood(self, history, z, tau):
        """Of one person, with the standard normal draws `z` for every probability."""
        first, sigma = history.iloc[0], self.loadings @ self.loadings.T
        group = "h16_le_9" if first["h"] <= 9 else "h16_ge_10"
        odds = [0, *(self.parameters[f"type_logit.type_{j}.{group}"] for j in (2, 3, 4))]
        logs = np.log(softmax(odds))
        for j in range(4):
            state = State(0, j + 1, int(first["h"]), 0, 0, 0, first["last_choice"])
            for choice, wage in zip(history["choice"], history["wage"], strict=True):
                c, mean, covariance = CHOICES.index(choice), np.zeros(5), sigma
                if np.isfinite(wage):
                    r = np.log(wage) - rewards(self.parameters, state)[0][c]
                    v = sigma[c, c] + self.parameters[f"meas_error.{choice}.sd"] ** 2
                    logs[j] += norm.logpdf(r, scale=v**0.5) - np.log(wage)
                    mean, covariance = sigma[c] * r / v, sigma - np.outer(sigma[c], sigma[c]) / v
                eps = mean + z @ np.linalg.cholesky(covariance).T
                logs[j] += np.log(softmax(self.values(state, eps) / tau, axis=1)[:, c].mean())
                state = state.after(choice)
        return logsumexp(logs)


def reachable(model):
    """Every state that some history leads to, by period."""
    layers = [
        {
            State(0, j, row["h16"], 0, 0, 0, last)
            for j in (1, 2, 3, 4)
            for row in model.initial_conditions
            for last in ("school", "home")
        }
    ]
    while len(layers) < model.n_periods:
        following = {s.after(choice) for s in layers[-1] for choice in CHOICES}
        layers.append({s for s in following if s.h <= model.max_schooling})
    return [state for layer in layers for state in sorted(layer)]

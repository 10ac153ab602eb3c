"""What each coefficient multiplies, and where the product goes."""

import functools
from dataclasses import dataclass

import numpy as np

from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import FLOW, N_LANES, REENTRY, STAYER, SWITCH, WAGE
from dissertation.careers.model import Model


@dataclass(frozen=True)
class Term:
    """The covariate goes by type, period and lane, or else by years in the occupation `source`."""

    name: str
    channel: int
    covariate: np.ndarray
    source: int | None = None


def lowest_schooling(model: Model) -> int:
    """The schooling of the first lane."""
    return model.max_schooling - N_LANES + 1


def terms_of(model: Model) -> tuple[Term, ...]:
    return _terms(model.family, model.n_periods, lowest_schooling(model))


@functools.lru_cache(maxsize=4)
def _terms(family_name: str, n_periods: int, lowest: int) -> tuple[Term, ...]:
    family = FAMILIES[family_name]
    by_state = _covariates_of_state(family.n_types, n_periods, lowest + np.arange(N_LANES))
    k = np.arange(n_periods)
    by_own = {
        "k_own_sq_100": k**2 / 100,
        "k_own_gt_0": k > 0,
        "k_own_eq_0": k == 0,
        "switch_back": k > 0,
    }
    by_named = {
        f"k_{name}{suffix}": (values, family.slots[name])
        for name in family.occupations
        for suffix, values in {"": k, "_sq": k**2, "_eq_1": k == 1}.items()
    }
    terms = []
    for name in family.names:
        group, choice, covariate = (*name.split("."), "")[:3]
        if group not in ("wage", "nonpec"):
            continue
        for slot in family.slots.values() if choice == "common" else [family.slots[choice]]:
            first = {"switch_back": SWITCH, "stayer": STAYER}.get(covariate)
            channel = slot + (first or (WAGE if group == "wage" else FLOW))
            if covariate.startswith("reentry"):
                channel = REENTRY
            if covariate in by_state:
                terms.append(Term(name, channel, by_state[covariate]))
            elif covariate in by_own:
                terms.append(Term(name, channel, by_own[covariate], slot))
            # The penalty for leaving an occupation after one year spares that occupation.
            elif choice != "common" or by_named[covariate][1] != slot:
                terms.append(Term(name, channel, *by_named[covariate]))
    return tuple(terms)


def _covariates_of_state(n_types: int, n_periods: int, h: np.ndarray) -> dict[str, np.ndarray]:
    kind = np.arange(1, n_types + 1)[:, None, None]
    t = np.arange(n_periods)[:, None]
    covariates = {
        "constant": 1,
        "stayer": 1,
        "reentry": 1,
        "reentry_h_lt_12": h < 12,
        "reentry_h_ge_12": h >= 12,
        "schooling": h,
        "h_ge_12": h >= 12,
        "h_ge_16": h >= 16,
        "period": t,
        "minor": t < 2,
        "age_18_20": (t >= 2) & (t <= 4),
        "age_21_plus": t >= 5,
        **{f"type_{j}": kind == j for j in range(2, n_types + 1)},
    }
    zeros = np.zeros((n_types, n_periods, N_LANES))
    return {name: zeros + np.asarray(values) for name, values in covariates.items()}

"""The same model with its factors counted from other origins.

Far from zero, a factor makes each loading nearly collinear with its intercept, and each slope with
its constant. So `fit` works with centred factors, and moves the estimates back at the end.
"""

import copy

import numpy as np

from dissertation.aging.panel import Panel
from dissertation.aging.parameters import Layout
from dissertation.aging.transitions import apply_law

STEP = 1e-5  # of the central differences, in units
LARGEST_EXPONENT = 300  # of a CES weight, whose variance must still be a number


def shifted(layout: Layout, values: np.ndarray, shift: np.ndarray) -> np.ndarray:
    """The parameters (parameter, ...) that describe the factors plus `shift` (factor, ...).

    A transition F becomes G(x) = F(x - shift) + shift.
    """
    new = values.copy()
    exists = layout.system[:, 0] >= 0
    intercepts, loadings = layout.system[:, 0][exists], layout.system[:, 1][exists]
    new[intercepts] -= values[loadings] * shift[layout.factor_of[exists.nonzero()[1]]]
    new[layout.initial[: len(shift)]] += shift
    for step in np.unique(layout.steps, axis=0):
        positions = iter(step)
        for k, law in enumerate(layout.laws):
            at = {term: next(positions) for term in law.terms}
            if law.form in ("constant", "own"):
                continue
            new[at["constant"]] = apply_law(law, values[list(at.values())], -shift, np) + shift[k]
            if law.form == "ces":
                unit = k if k in law.inputs else law.inputs[0]
                for j in law.inputs:
                    exponent = values[at["substitution"]] * (shift[unit] - shift[j])
                    new[at[law.factors[j]]] *= np.exp(exponent)
            for term, monomial in zip(law.terms, law.monomials, strict=False):
                for i, j in (monomial, monomial[::-1]) if len(monomial) == 2 else ():
                    new[at[law.factors[i]]] -= values[at[term]] * shift[j]
    return new


def has_free_origin(layout: Layout) -> np.ndarray:
    """Whether a shift of each factor gives a model of the same form.

    It does not for the factors of a user's own transition, nor where several fixed intercepts
    restrict a free loading.
    """
    result = np.ones(len(layout.factors), dtype=bool)
    for k, law in enumerate(layout.laws):
        if law.form == "own":
            result[[k, *law.inputs]] = False
        intercepts = _fixed_intercepts(layout, k)
        result[k] &= len(intercepts) == 1 or not layout.free[intercepts + 1].any()
    return result


class Centring:
    """A layout whose fixed intercepts put the factors' means near zero, and the way back."""

    def __init__(self, declared: Layout, panel: Panel) -> None:
        self.declared = declared
        self.layout = copy.copy(declared)
        self.layout.fixed = fixed = declared.fixed.copy()
        anchors = []
        for k, is_free in enumerate(has_free_origin(declared)):
            first, *others = _fixed_intercepts(declared, k)
            anchors.append(first)
            if is_free:
                gap = np.nanmean(panel.values[declared.system[:, 0] == first]) - fixed[first]
                fixed[first] += gap
                for i in others:
                    fixed[i] += gap * fixed[i + 1] / fixed[first + 1]
        self._loadings = np.array(anchors) + 1
        self._gaps = (fixed - declared.fixed)[anchors]

    def centred(self, values: np.ndarray) -> np.ndarray:
        moved = shifted(self.declared, values, -self._shift(values))
        return np.where(self.layout.free, moved, self.layout.fixed)

    def restored(self, values: np.ndarray) -> np.ndarray:
        layout = self.declared
        with np.errstate(over="ignore"):
            moved = shifted(layout, values, self._shift(values))
        ratios = moved[layout.positive & layout.free] / values[layout.positive & layout.free]
        if (is_lost := np.abs(np.log(ratios.clip(1e-300))) > LARGEST_EXPONENT).any():
            weight = np.flatnonzero(layout.positive & layout.free)[is_lost.argmax()]
            raise ValueError(
                f"The CES weight in the {layout.describe(weight)} is too extreme to be written "
                "down, since the inputs' levels lie far apart. Subtract their means from the "
                "measures that have a fixed intercept."
            )
        return np.where(layout.free, moved, layout.fixed)

    def jacobian(self, values: np.ndarray, units: np.ndarray) -> np.ndarray:
        """Of the restored parameters (rows) for the centred ones."""
        up, down = (values[:, None] + sign * np.diag(STEP * units) for sign in (1, -1))
        high, low = (shifted(self.declared, x, self._shift(x)) for x in (up, down))
        return (high - low) / (up - down).diagonal()

    def _shift(self, values: np.ndarray) -> np.ndarray:
        loadings = values[self._loadings]
        return (self._gaps / np.where(loadings == 0, np.inf, loadings).T).T


def _fixed_intercepts(layout: Layout, k: int) -> np.ndarray:
    """Their positions. Each loading comes right after its intercept."""
    positions = np.unique(layout.system[:, 0, layout.factor_of == k])
    return positions[(positions >= 0) & ~layout.free[positions]]

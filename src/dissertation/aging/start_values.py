"""Neutral values from the data's means and sds, and the simpler models that lead up to a fit."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from dissertation.aging.model import Model, Transition
from dissertation.aging.panel import Panel
from dissertation.aging.parameters import Layout

PERSISTENCE = 0.8
SIGNAL, SHOCK = 0.7, 0.4  # as shares of a measure's sd


def linear_version(model: Model) -> Model:
    factors = {
        name: factor if factor.transition == "constant" else replace(factor, transition="linear")
        for name, factor in model.factors.items()
    }
    return replace(model, factors=factors)


def links_factors(layout: Layout) -> np.ndarray:
    """With these parameters at zero, a linear model falls apart into single-factor models."""
    return np.array([term in layout.factors and term != name for _, _, name, term in layout.keys])


def units(layout: Layout, panel: Panel) -> np.ndarray:
    """The size of a large change in each parameter, so that no step depends on the data's units."""
    sd = np.nanstd(panel.values, axis=(0, 2))
    if layout.probit:
        sd[-1] = 1.0
    scale = np.abs(_factor_scales(layout, panel))
    result = np.ones(len(layout.keys) + 1)
    result[layout.system] = np.stack([sd, sd / scale[layout.factor_of], sd])
    for i, (kind, _, name, term) in enumerate(layout.keys):
        if kind in ("transition", "shock_sd", "initial_mean", "initial_chol"):
            k = layout.factors.index(name)
            law = layout.laws[k]
            if kind != "transition" or term == "constant":
                result[i] = scale[k]
            elif law.monomials:
                result[i] = scale[k] / scale[list(law.monomials[law.terms.index(term)])].prod()
            elif (law.form, term) == ("ces", "substitution"):
                result[i] = 1 / scale[k]
    return result[:-1]


def neutral_values(layout: Layout, panel: Panel) -> np.ndarray:
    """For a linear model: persistent, unrelated factors, and measures that are half noise."""
    scale = _factor_scales(layout, panel)
    level = np.array([_factor_level(layout, panel, k, s) for k, s in enumerate(scale)])
    values = np.zeros(len(layout.keys))
    for i, (kind, _, name, term) in enumerate(layout.keys):
        if kind in ("transition", "shock_sd", "initial_mean", "initial_chol"):
            k = layout.factors.index(name)
            values[i] = {
                ("transition", name): PERSISTENCE,
                ("transition", "constant"): (1 - PERSISTENCE) * level[k],
                ("shock_sd", ""): SHOCK * abs(scale[k]),
                ("initial_mean", ""): level[k],
                ("initial_chol", name): SIGNAL * abs(scale[k]),
            }.get((kind, term), 0.0)
    for m, k in enumerate(layout.factor_of):
        is_survival = layout.model.survival is not None and m == len(layout.measures) - 1
        sets = layout.system[:, 0, m]
        for position in np.unique(sets[sets >= 0]):
            cells = panel.values[sets == position, m]
            mean = np.nanmean(cells)
            sd = np.nanstd(cells)
            if is_survival:
                start = [ndtri(mean), 0.0] if layout.probit else [mean, 0.0, sd]
            else:
                loading = layout.fixed[position + 1]
                if np.isnan(loading):
                    loading = _direction(panel, m, _anchor(layout, k)[0]) * sd / scale[k]
                start = [mean - loading * level[k], loading, SIGNAL * sd]
            values[position : position + len(start)] = start
    return np.where(layout.free, values, layout.fixed)


def from_linear(layout: Layout, linear: Layout, estimates: np.ndarray) -> np.ndarray:
    """Start values of the full model. Products start at zero, a CES near Cobb-Douglas."""
    known = dict(zip(linear.keys, estimates, strict=True))
    values = np.array([known.get(key, 0.0) for key in layout.keys])
    for i, (kind, period, name, term) in enumerate(layout.keys):
        form = layout.model.factors[name].transition if kind == "transition" else None
        if isinstance(form, Transition):
            values[i] = form.start[term]
        elif form == "ces" and term in layout.factors:
            unit = next(
                key
                for key, free in zip(layout.keys, layout.free, strict=True)
                if key[:3] == (kind, period, name) and not free
            )
            values[i] = max(values[i], 0.05) / max(known[unit], 0.05)
    return np.where(layout.free, values, layout.fixed)


def _anchor(layout: Layout, k: int, kind: int = 1) -> tuple[int, np.ndarray]:
    """The first measure of factor k with a fixed loading (or intercept), and its periods."""
    positions = layout.system[:, kind]
    fixed = (positions >= 0) & ~layout.free[positions] & (layout.factor_of == k)
    m = int(fixed.any(0).argmax())
    return m, np.flatnonzero(fixed[:, m])


def _factor_scales(layout: Layout, panel: Panel) -> np.ndarray:
    """The sd of each factor's anchor over its loading, with that loading's sign."""
    anchors = (_anchor(layout, k) for k in range(len(layout.factors)))
    return np.array(
        [
            np.nanstd(panel.values[t, m]) / layout.fixed[layout.system[t[0], 1, m]]
            for m, t in anchors
        ]
    )


def _factor_level(layout: Layout, panel: Panel, k: int, scale: float) -> float:
    m, times = _anchor(layout, k, kind=0)
    intercept, loading = layout.fixed[layout.system[times[0], :2, m]]
    cells = panel.values[times, m]
    if np.isnan(loading):
        loading = _direction(panel, m, _anchor(layout, k)[0]) * np.nanstd(cells) / scale
    return float((np.nanmean(cells) - intercept) / loading)


def _direction(panel: Panel, m: int, anchor: int) -> float:
    first, second = (panel.values[:, j] - panel.centre[j] for j in (m, anchor))
    return -1.0 if np.nansum(first * second) < 0 else 1.0

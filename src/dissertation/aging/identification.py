"""What a panel cannot tell, as far as counting shows it before the fit."""

import numpy as np

from dissertation.aging.panel import Panel
from dissertation.aging.parameters import Layout


def require_variation(layout: Layout, panel: Panel) -> None:
    """Each set of a measure's parameters needs two different values to be estimated from."""
    for m, name in enumerate(layout.measures):
        sets = layout.system[:, 0, m]
        for position in [None, *np.unique(sets[sets >= 0])]:
            cells = panel.values[:, m] if position is None else panel.values[sets == position, m]
            seen = cells[np.isfinite(cells)]
            if len(seen) and seen.min() < seen.max():
                continue
            problem = f"is constant at {seen[0]:g}" if len(seen) else "is never observed"
            if position is not None:
                period = layout.keys[position][1]
                problem += f" in period {period}. Leave that period out or make it invariant"
            raise ValueError(f"The measure {name!r} {problem}.")


def require_enough_answers(layout: Layout, panel: Panel) -> None:
    answers, parameters = np.isfinite(panel.values).sum(), layout.free.sum()
    if answers <= parameters:
        raise ValueError(
            f"The data has {answers:,} observed values, and the model {parameters:,} free "
            "parameters. It needs more values than parameters."
        )
    if layout.free[layout.steps].any() and not _is_followed(layout, panel).any():
        raise ValueError(
            "Nobody is measured twice, so the data cannot tell how the factors move. "
            "Check that a person has the same identifier in every period."
        )


def unfollowed(layout: Layout, panel: Panel) -> np.ndarray:
    """The free parameters of the stages across none of whose steps anyone is followed."""
    result = np.zeros(len(layout.keys), dtype=bool)
    result[layout.steps] = True
    result[layout.steps[_is_followed(layout, panel)]] = False
    return result & layout.free


def _is_followed(layout: Layout, panel: Panel) -> np.ndarray:
    """For each step, whether somebody is measured both before and after it."""
    n_measures = len(layout.measures) - (layout.model.survival is not None)
    so_far = np.isfinite(panel.values[:, :n_measures]).any(1).cumsum(0)
    return ((so_far[:-1] > 0) & (so_far[:-1] < so_far[-1])).any(1)

"""Panels that several figures share."""

from typing import Any

from dissertation.health import Fit
from dissertation.health.chapter.analysis.summaries import persistence_of
from dissertation.health.chapter.exhibits.labels import HEALTH


def persistence_lines(axes: Any, fit: Fit, label: str, color: str, *, band: bool = True) -> None:
    for state, panel in enumerate(axes):
        rows = persistence_of(fit).xs(state, level="state")
        ages = rows.index.get_level_values("at").astype(int)
        panel.plot(ages, rows["value"], color=color, label=label, lw=1.3 if band else 0.8)
        if band:
            panel.fill_between(ages, rows["lower"], rows["upper"], color=color, alpha=0.2, lw=0)
        panel.set(title=f"Staying in {HEALTH[state].lower()}", xlabel="Age")
    axes[0].set_ylabel("Probability over two years")

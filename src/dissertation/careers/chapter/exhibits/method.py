"""The method: our solver on the three models of Keane and Wolpin (1994)."""

from __future__ import annotations

from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter.analysis.subsidy import by_group
from dissertation.careers.chapter.config import (
    KW1994_EFFECTS,
    KW1994_PRINTED,
    KW1994_SUBSIDIES,
    STUDY,
)
from dissertation.careers.chapter.data.tables import Printed
from dissertation.careers.model import FIRST_AGE
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import PALETTE, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table

CHOICES = {"school": "School", "a": "Occupation A", "b": "Occupation B", "home": "Home"}


@exhibit(STUDY)
def kw1994(
    effects: Annotated[dict[int, careers.Effects], KW1994_EFFECTS],
    printed: Annotated[Printed, KW1994_PRINTED],
) -> Plot:
    """Choices in the models of Keane and Wolpin (1994)."""
    figure, panels = new_figure(1, 3, height=2.4, sharey=True)
    for axes, (number, found) in zip(panels, effects.items(), strict=True):
        rows = found.choice_shares[found.choice_shares["group"] == "general"]
        shares = 100 * rows.pivot(index="age", columns="choice", values="baseline")
        for (choice, label), color in zip(CHOICES.items(), PALETTE, strict=False):
            axes.plot(shares.index - FIRST_AGE + 1, shares[choice], color=color, label=label, lw=1)
            if number in printed.shares:
                axes.plot(100 * printed.shares[number][choice], "o", color=color, markersize=1.6)
        axes.set(title=f"Model {number}", xlabel="Period")
    panels[0].set_ylabel("Percent")
    legend_below(figure)
    note = "Lines are ours. Dots are the shares that the authors report for 1,000 people."
    if len(printed.shares) < len(effects):
        note += " This build lacked files with those shares."
    return Plot(figure, note)


@exhibit(STUDY)
def kw1994_effects(
    effects: Annotated[dict[int, careers.Effects], KW1994_EFFECTS],
    printed: Annotated[Printed, KW1994_PRINTED],
) -> Table:
    """Tuition subsidies in the models of Keane and Wolpin (1994)."""
    rows = []
    for number, found in effects.items():
        for choice in ("school", "a", "b"):
            row = {
                "Model": rf"Model {number}, subsidy of \${KW1994_SUBSIDIES[number]:,}",
                "Years in": CHOICES[choice],
                "Our effect": by_group(found, "effect").at["general", f"years_{choice}"],
                "Its error": by_group(found, "se").at["general", f"years_{choice}"],
            }
            if printed.effects is not None:
                row["Published"] = printed.effects.at["Exact Solution - Mean", (number, choice)]
                row["Its spread"] = printed.effects.at["Exact Solution - Std", (number, choice)]
            rows.append(row)
    source = "Published values are the mean and standard deviation over samples in their Table 6."
    if printed.effects is None:
        source = "This build lacked the file with the published effects."
    note = f"The error comes from simulating people. {source}"
    return Table(pd.DataFrame(rows), note, formats=".2f", panels="Model")

"""The solver on the three models of Keane and Wolpin (1994)."""

from pathlib import Path

import pandas as pd

from dissertation.careers.chapter.labels import KW1994_SUBSIDIES
from dissertation.careers.chapter.show_subsidy import outcome
from dissertation.careers.effects import Effects
from dissertation.careers.model import FIRST_AGE
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import PALETTE, legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.scores import Score, save_scores
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

# Our name of a choice, that in the published files, and its label.
CHOICES = (
    ("school", "edu", "School"),
    ("a", "a", "Occupation A"),
    ("b", "b", "Occupation B"),
    ("home", "home", "Home"),
)
COLUMNS = {1: "kw_94_one", 2: "kw_94_two", 3: "kw_94_three"}


def draw_shares(effects: dict[int, Effects], printed: dict[int, Path | None], files: Files) -> None:
    figure, panels = new_figure(1, 3, height=2.4, sharey=True)
    for axes, (number, found) in zip(panels, effects.items(), strict=True):
        rows = found.choice_shares[found.choice_shares["group"] == "general"]
        shares = 100 * rows.pivot(index="age", columns="choice", values="baseline")
        for (ours, theirs, label), color in zip(CHOICES, PALETTE, strict=False):
            axes.plot(shares.index - FIRST_AGE + 1, shares[ours], color=color, label=label, lw=1)
            if path := printed[number]:
                table = pd.read_csv(path, index_col="period")
                axes.plot(100 * table[theirs], "o", color=color, markersize=1.6)
        axes.set(title=f"Model {number}", xlabel="Period")
    panels[0].set_ylabel("Percent")
    legend_below(figure)
    note = "Lines are ours. Dots are the shares that the authors report for 1,000 people."
    save_figure(
        figure,
        files,
        caption="Choices in the models of Keane and Wolpin (1994)",
        note=note + " This build lacked files with those shares." * (not all(printed.values())),
        basis=Basis.MODEL,
    )


def tabulate_effects(effects: dict[int, Effects], printed: Path | None, files: Files) -> None:
    published = pd.read_csv(printed, header=[0, 1], index_col=0) if printed else None
    rows = []
    for number, found in effects.items():
        for ours, theirs, label in CHOICES[:3]:
            row = {
                "Model": rf"Model {number}, subsidy of \${KW1994_SUBSIDIES[number]:,}",
                "Years in": label,
                "Our effect": outcome(found, f"years_{ours}", "effect")["general"],
                "Its error": outcome(found, f"years_{ours}", "se")["general"],
            }
            if published is not None:
                column = published[COLUMNS[number], theirs]
                row["Published"] = column["Exact Solution - Mean"]
                row["Its spread"] = column["Exact Solution - Std"]
            rows.append(row)
    note = "Published values are the mean and standard deviation over samples in their Table 6."
    save_table(
        pd.DataFrame(rows),
        files,
        caption="Tuition subsidies in the models of Keane and Wolpin (1994)",
        note="The error comes from simulating people. "
        + (note if printed else "This build lacked the file with the published effects."),
        basis=Basis.MODEL,
        formats=".2f",
        panels="Model",
    )


def write_scores(effects: dict[int, Effects], path: Path) -> None:
    scores = [
        Score(f"kw1994_set_{number}_effect", found.schooling["general"], Basis.MODEL)
        for number, found in effects.items()
    ]
    save_scores(scores, path)

"""The sample, and how the model fits it."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.chapter import descriptives as describe
from dissertation.careers.chapter.labels import CHOICES, OCCUPATIONS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    PALETTE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scores import Score, save_scores
from dissertation.pipeline.study import Files

COLORS = dict(zip(CHOICES, PALETTE, strict=False))
WAGE_NOTE = f"Wages are in 1987 dollars; means of fewer than {describe.FEWEST_WAGES} are left out."


def _stack(axes: Any, table: pd.DataFrame) -> None:
    bottom = np.zeros(len(table))
    for choice, label in CHOICES.items():
        axes.bar(table.index, table[choice], bottom=bottom, color=COLORS[choice], label=label)
        bottom += table[choice].to_numpy()


def draw_overview(panel: pd.DataFrame, basis: Basis, files: Files) -> None:
    figure, (left, right) = new_figure(1, 2, height=2.6)
    wages = describe.mean_wages(panel) / 1000
    for job in OCCUPATIONS:
        right.plot(wages[job], "o-", color=COLORS[job])
    _stack(left, describe.choice_shares(panel))
    left.set(title="Choices", xlabel="Age", ylabel="Percent", ylim=(0, 100))
    right.set(title="Mean wages", xlabel="Age", ylabel="Thousand dollars")
    legend_below(figure, 5)
    caption = "Choices and wages by age"
    save_figure(
        figure, files, caption=caption, note=WAGE_NOTE, basis=basis, replicates="Figure 2.3.3"
    )


def draw_sample(panel: pd.DataFrame, basis: Basis, files: Files) -> None:
    figure, (sizes, starts, years) = new_figure(1, 3, height=2.4)
    counts = panel.groupby("age").size()
    sizes.bar(counts.index, counts, color="#555555")
    sizes.set(title="Sample size", xlabel="Age", ylabel="People", xticks=counts.index[::2])
    shares = 100 * describe.initial_schooling(panel).value_counts(normalize=True)
    starts.bar(shares.index, shares, color="#555555")
    _stack(years, describe.years_by_initial_schooling(panel))
    common = {"xlabel": "Years of school at age 16", "xticks": sorted(shares.index)}
    starts.set(title="Initial schooling", ylabel="Percent", **common)
    years.set(title="Time in each activity", ylabel="Mean years observed", **common)
    legend_below(figure, 5)
    save_figure(
        figure,
        files,
        caption="The sample by age and by initial schooling",
        basis=basis,
        replicates="Figures 2.A.1 to 2.A.3",
    )


def draw_transitions(panel: pd.DataFrame, basis: Basis, files: Files) -> None:
    figure, panels = new_figure(1, 2, height=2.7)
    views = {
        "last_choice": ("Where people go", "This year", "Next year"),
        "choice": ("Where people come from", "This year", "Last year"),
    }
    names = [label.replace("-collar", "") for label in CHOICES.values()]
    for axes, (given, (title, rows, columns)) in zip(panels, views.items(), strict=True):
        shares = describe.transitions(panel, given).to_numpy()
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
        for (row, column), share in np.ndenumerate(shares):
            color = "white" if share > 55 else BLACK
            axes.text(column, row, f"{share:.0f}", ha="center", va="center", color=color)
        axes.set_xticks(range(5), names)
        axes.set_yticks(range(5), names)
        axes.set(title=title, xlabel=columns, ylabel=rows)
        axes.grid(False)
    save_figure(
        figure,
        files,
        caption="Transitions between activities",
        note="Percent of each row, over all pairs of years from age 16 on.",
        basis=basis,
        replicates="Figure 2.A.4",
    )


def draw_fit(
    panel: pd.DataFrame, simulated: dict[str, pd.DataFrame], basis: Basis, files: Files
) -> None:
    """`simulated` has people from the `published` point and, if there is one, from the `fit`."""
    figure, grid = new_figure(3, 3, height=5.2, sharex=True)
    styles: dict[str, dict[str, Any]] = {
        "sample": {"label": "Sample", "color": BLACK, "marker": "o", "ls": "", "zorder": 3},
        "published": {"label": "Published estimates", "color": BLUE},
        "fit": {"label": "Our likelihood estimates", "color": ORANGE, "ls": "--"},
    }
    wage_titles = {"all": "All"} | {job: CHOICES[job] for job in OCCUPATIONS}
    for name, people in ({"sample": panel} | simulated).items():
        shares, wages = describe.choice_shares(people), describe.mean_wages(people) / 1000
        series = {f"{label}: share (%)": shares[choice] for choice, label in CHOICES.items()}
        series |= {f"{label}: wage (1,000s)": wages[job] for job, label in wage_titles.items()}
        for axes, (title, values) in zip(grid.flat, series.items(), strict=True):
            axes.plot(values, markersize=3, **styles[name])
            axes.set_title(title)
    for axes in grid[-1]:
        axes.set(xlabel="Age", xticks=range(16, 27, 2))
    legend_below(figure)
    n_persons = simulated["published"]["person"].nunique()
    save_figure(
        figure,
        files,
        caption="The model's fit",
        note=f"{n_persons:,} simulated people, whose wages have measurement error. {WAGE_NOTE}",
        basis=basis,
        replicates="Figures 2.3.4 and 2.A.5",
    )


def write_findings(
    panel: pd.DataFrame, simulated: pd.DataFrame, basis: Basis, numbers: Path, scores: Path
) -> None:
    shares, wages = describe.choice_shares(panel), describe.mean_wages(panel)
    moves, sizes = describe.transitions(panel), panel.groupby("age").size()
    scored = {
        "n_persons": sizes[16],
        "n_person_years": len(panel),
        "share_school_16": shares.at[16, "school"],
        "share_blue_26": shares.at[26, "blue"],
        "share_white_26": shares.at[26, "white"],
        "white_to_white": moves.at["white", "white"],
        "white_to_blue": moves.at["white", "blue"],
    }
    for job, age in (("blue", 16), ("white", 26), ("blue", 26)):  # however few there are
        cell = (panel["age"] == age) & (panel["choice"] == job)
        scored[f"wage_{job}_{age}"] = panel.loc[cell, "wage"].mean()
    save_scores([Score(name, float(value), basis) for name, value in scored.items()], scores)

    works = panel["choice"].isin(OCCUPATIONS)
    counts = {"n_at_26": sizes[26], "n_working": works.sum(), "n_wages": panel["wage"].count()}
    findings: dict[str, Number | Claim] = {
        name: Number(float(value), basis, ",.0f") for name, value in (scored | counts).items()
    }
    added = describe.years_by_initial_schooling(panel).at[7, "school"]
    gap = (describe.mean_wages(simulated) / wages - 1).abs().mean()
    findings |= {
        "school_added_h7": Number(added, basis, ".2f"),
        "share_error": Number(describe.share_error(panel, simulated), basis, ".1f"),
        **{f"wage_error_{job}": Number(100 * gap[job], basis, ".0f") for job in gap.index},
        "sample_is_real": Claim(basis == Basis.REAL_DATA, Basis.MODEL),
    }
    save_numbers(findings, numbers)

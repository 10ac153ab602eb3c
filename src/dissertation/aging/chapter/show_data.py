"""Figures of the panel and of its filtered factors."""

import itertools
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from scipy.ndimage import gaussian_filter

from dissertation.aging.chapter.labels import CAPACITIES, FACTORS, MEASURES, MEASURES_OF, SEXES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    GREY,
    PALETTE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.study import Files

SHOWN_AGES = (70, 80, 90)
SHORT = [name.capitalize() for name in FACTORS]


def draw_profiles(panel: pd.DataFrame, statistic: str, basis: Basis, files: Files) -> None:
    figure, axes = new_figure(4, 2, height=6.2, sharex=True, sharey="row")
    by_age = panel.groupby(["sex", "period"])[[*MEASURES, "alive"]].agg(statistic)
    for row, (factor, measures) in zip(axes, MEASURES_OF.items(), strict=True):
        shown = measures | ({"alive": "Alive"} if factor == "physical" else {})
        for ax, (sex, title) in zip(row, SEXES.items(), strict=True):
            for name, label in shown.items():
                ax.plot(by_age.loc[sex, name].iloc[int(name == "alive") :], label=label)
            ax.set_title(f"{FACTORS[factor]}, {title.lower()}")
        row[1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    for ax in axes[-1]:
        ax.set(xlabel="Age", xticks=range(68, 93, 4))
    word, number = ("Means", "1.2.1") if statistic == "mean" else ("Standard deviations", "1.A.1")
    save_figure(
        figure,
        files,
        caption=f"{word} of the measures by age",
        note="Among the living. Alive is the indicator of surviving the last two years.",
        basis=basis,
        replicates=f"Figure {number}",
    )


def draw_correlations(panel: pd.DataFrame, sex: str, basis: Basis, files: Files) -> None:
    figure, axes = new_figure(2, height=7.4, sharex=True)
    people, labels = panel[panel["sex"] == sex], list(MEASURES.values())
    groups = {"Below 80": people["period"] < 80, "80 and above": people["period"] >= 80}
    for ax, (title, rows) in zip(axes, groups.items(), strict=True):
        matrix = people.loc[rows, list(MEASURES)].corr().to_numpy()
        lower = np.where(np.tri(len(matrix), k=-1), matrix, np.nan)[1:, :-1]
        _heat(ax, lower, labels[1:], labels[:-1], title)
    save_figure(
        figure,
        files,
        caption=f"Correlations between the measures, {SEXES[sex].lower()}",
        basis=basis,
        replicates="Figure 1.2.2" if sex == "female" else "Figure 1.2.3",
    )


def draw_trajectories(filtered: pd.DataFrame, basis: Basis, files: Files) -> None:
    living = filtered[filtered["alive"] == 1]
    ids = living["id"].drop_duplicates()
    sample = living[living["id"].isin(ids.sample(min(500, len(ids)), random_state=0))]
    people = [rows for _, rows in sample.groupby("id")]
    ends = sample.groupby("id").tail(1)
    deaths = ends[ends["id"].isin(filtered.loc[filtered["alive"] == 0, "id"])]
    high = sample.groupby("id")["physical"].first().quantile(0.9)
    marked = sorted(people, key=lambda p: (len(p) < 6, abs(p["physical"].iloc[0] - high)))[:3]
    figure, axes = new_figure(1, 2, height=2.9)
    for ax, name in zip(axes, CAPACITIES, strict=True):
        lines = [rows[["period", name]].to_numpy() for rows in people]
        ax.add_collection(LineCollection(lines, color=GREY, alpha=0.25, linewidth=0.4))
        ax.plot(deaths["period"], deaths[name], ".", color=GREY, ms=2, label="Last before death")
        for colour, rows in zip(PALETTE, marked, strict=False):
            labels = ["Filtered", "Smoothed"] if colour == PALETTE[0] else [None, None]
            ax.plot(rows["period"], rows[name], color=colour, label=labels[0])
            ax.plot(rows["period"], rows[f"{name}_smoothed"], "--", color=colour, label=labels[1])
        ax.set(title=FACTORS[name], xlabel="Age", xticks=range(68, 93, 4))
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Filtered capacities of 500 persons",
        note="In colour: the three with six interviews or more whose first physical capacity is "
        "closest to the 90th percentile.",
        basis=basis,
        replicates="Figure 1.2.4",
    )


def draw_factor_correlations(filtered: pd.DataFrame, basis: Basis, files: Files) -> None:
    figure, axes = new_figure(2, 3, height=7.2, sharex=True, sharey=True)
    rows, living = FACTORS | MEASURES, filtered[filtered["alive"] == 1]
    for ax, (sex, age) in zip(axes.flat, itertools.product(SEXES, SHOWN_AGES), strict=True):
        people = living.loc[(living["sex"] == sex) & (living["period"] == age), list(rows)]
        matrix = people.corr()[list(FACTORS)].to_numpy()
        _heat(ax, matrix, list(rows.values()), SHORT, f"{SEXES[sex]} at {age}")
    save_figure(
        figure,
        files,
        caption="Correlations of the filtered factors with each other and with the measures",
        basis=basis,
        replicates="Figures 1.D.1–6",
    )


def draw_distributions(filtered: pd.DataFrame, sex: str, basis: Basis, files: Files) -> None:
    figure, axes = new_figure(4, 4, height=4.0, sharex="col")
    living = filtered[(filtered["alive"] == 1) & (filtered["sex"] == sex)]
    ends = living.loc[living["period"].isin(SHOWN_AGES), list(FACTORS)].quantile([0.002, 0.998])
    edges = {name: np.linspace(low - 0.5, high + 0.3, 61) for name, (low, high) in ends.items()}
    middle = {name: (edge[1:] + edge[:-1]) / 2 for name, edge in edges.items()}
    for (i, y), (j, x) in itertools.product(enumerate(FACTORS), repeat=2):
        ax = axes[i, j]
        if j > i:
            ax.remove()
            continue
        for colour, age in zip(PALETTE, SHOWN_AGES, strict=False):
            people = living[living["period"] == age]
            if people.empty:
                continue
            if i == j:
                density = gaussian_filter(np.histogram(people[x], edges[x], density=True)[0], 2)
                ax.plot(middle[x], density, color=colour, label=f"Age {age}")
                continue
            density = gaussian_filter(
                np.histogram2d(people[y], people[x], [edges[y], edges[x]])[0], 3
            )
            ordered = np.sort(density, axis=None)
            level = ordered[np.searchsorted(ordered.cumsum(), 0.25 * ordered.sum())]
            ax.contour(middle[x], middle[y], density, [level], colors=colour, linewidths=1)
        ax.set(xlabel=SHORT[j] * (i == 3), ylabel=(SHORT[i] if i else "Density") * (j == 0))
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption=f"Distributions of the filtered factors, {SEXES[sex].lower()}",
        note="Survivors. Smoothed densities on the diagonal; each contour holds three quarters.",
        basis=basis,
        replicates="Figures 1.D.7–9" if sex == "female" else "Figures 1.D.10–12",
    )


def _heat(ax: Any, matrix: np.ndarray, rows: list[str], columns: list[str], title: str) -> None:
    ax.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    for i, j in np.argwhere(np.isfinite(matrix)):
        style = {"size": 6, "color": "white" if abs(matrix[i, j]) > 0.6 else "black"}
        text = f"{matrix[i, j]:z.2f}".replace("-", "−")
        ax.text(j, i, text, ha="center", va="center", in_layout=False, **style)
    ax.set_xticks(range(len(columns)), columns, rotation=40, ha="right", rotation_mode="anchor")
    ax.set_yticks(range(len(rows)), rows)
    ax.set_title(title)
    ax.grid(False)

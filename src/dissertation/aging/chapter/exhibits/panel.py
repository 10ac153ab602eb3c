"""The panel's measures, and its filtered factors."""

import itertools
from typing import Annotated

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from scipy.ndimage import gaussian_filter

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.descriptives import Moments
from dissertation.aging.chapter.config import CROSS_SECTIONS, MOMENTS, SHOWN_AGES, STUDY
from dissertation.aging.chapter.exhibits.labels import FACTORS, MEASURES, SEXES
from dissertation.aging.chapter.exhibits.plots import heat_map
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import GREY, PALETTE, Plot, legend_below, new_figure

AGE_TICKS = range(68, 93, 4)


@exhibit(STUDY, "means", replicates="Figure 1.2.1", given={"statistic": "mean"})
@exhibit(STUDY, "sds", replicates="Figure 1.A.1", given={"statistic": "std"})
def profiles(moments: Annotated[dict[str, Moments], MOMENTS], statistic: str) -> Plot:
    figure, axes = new_figure(4, 2, height=6.2, sharex=True, sharey="row")
    for row, (factor, measures) in zip(axes, config.MEASURES_OF.items(), strict=True):
        for ax, (sex, title) in zip(row, SEXES.items(), strict=True):
            by_age = moments[sex].by_age[statistic]
            for name in measures:
                ax.plot(by_age[name], label=MEASURES[name])
            if factor == "physical":
                ax.plot(by_age["alive"].iloc[1:], label=MEASURES["alive"])
            ax.set_title(f"{FACTORS[factor]}, {title.lower()}")
        row[1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    for ax in axes[-1]:
        ax.set(xlabel="Age", xticks=AGE_TICKS)
    word = "Means" if statistic == "mean" else "Standard deviations"
    note = "Among the living. Alive is the indicator of surviving the last two years."
    return Plot(figure, note, caption=f"{word} of the measures by age")


@exhibit(STUDY, "correlations_female", replicates="Figure 1.2.2", given={"sex": "female"})
@exhibit(STUDY, "correlations_male", replicates="Figure 1.2.3", given={"sex": "male"})
def correlations(moments: Annotated[dict[str, Moments], MOMENTS], sex: str) -> Plot:
    figure, axes = new_figure(2, height=7.4, sharex=True)
    own = moments[sex]
    groups = {"Below 80": own.correlations_below_80, "80 and above": own.correlations_from_80}
    for ax, (title, matrix) in zip(axes, groups.items(), strict=True):
        heat_map(ax, matrix.where(np.tri(len(matrix), k=-1, dtype=bool)).iloc[1:, :-1], title)
    return Plot(figure, caption=f"Correlations between the measures, {SEXES[sex].lower()}")


@exhibit(STUDY, replicates="Figure 1.2.4")
def trajectories(sample: Annotated[pd.DataFrame, config.TRAJECTORIES]) -> Plot:
    """Filtered capacities of 500 persons."""
    people = [rows for _, rows in sample.groupby("id")]
    deaths = sample.groupby("id").tail(1).query("dies")
    high = sample.groupby("id")["physical"].first().quantile(0.9)
    marked = sorted(people, key=lambda p: (len(p) < 6, abs(p["physical"].iloc[0] - high)))[:3]
    figure, axes = new_figure(1, 2, height=2.9)
    for ax, name in zip(axes, config.CAPACITIES, strict=True):
        lines = [rows[["period", name]].to_numpy() for rows in people]
        ax.add_collection(LineCollection(lines, color=GREY, alpha=0.25, linewidth=0.4))
        ax.plot(deaths["period"], deaths[name], ".", color=GREY, ms=2, label="Last before death")
        for colour, rows in zip(PALETTE, marked, strict=False):
            labels = ["Filtered", "Smoothed"] if colour == PALETTE[0] else [None, None]
            ax.plot(rows["period"], rows[name], color=colour, label=labels[0])
            ax.plot(rows["period"], rows[f"{name}_smoothed"], "--", color=colour, label=labels[1])
        ax.set(title=FACTORS[name], xlabel="Age", xticks=AGE_TICKS)
    legend_below(figure)
    return Plot(
        figure,
        "In colour: the three with six interviews or more whose first physical capacity is "
        "closest to the 90th percentile.",
    )


@exhibit(STUDY, replicates="Figures 1.D.1–6")
def factor_correlations(living: Annotated[dict[str, pd.DataFrame], CROSS_SECTIONS]) -> Plot:
    """Correlations of the filtered factors with each other and with the measures."""
    figure, axes = new_figure(2, 3, height=7.2, sharex=True, sharey=True)
    for ax, (sex, age) in zip(axes.flat, itertools.product(SEXES, SHOWN_AGES), strict=True):
        people = living[sex].query(f"period == {age}").drop(columns="period")
        heat_map(ax, people.corr()[config.FACTORS], f"{SEXES[sex]} at {age}")
    return Plot(figure)


@exhibit(STUDY, "distributions_female", replicates="Figures 1.D.7–9", given={"sex": "female"})
@exhibit(STUDY, "distributions_male", replicates="Figures 1.D.10–12", given={"sex": "male"})
def distributions(living: Annotated[dict[str, pd.DataFrame], CROSS_SECTIONS], sex: str) -> Plot:
    figure, axes = new_figure(4, 4, height=4.0, sharex="col")
    ends = living[sex][config.FACTORS].quantile([0.002, 0.998])
    edges = {name: np.linspace(low - 0.5, high + 0.3, 61) for name, (low, high) in ends.items()}
    middle = {name: (edge[1:] + edge[:-1]) / 2 for name, edge in edges.items()}
    for (i, y), (j, x) in itertools.product(enumerate(FACTORS), repeat=2):
        ax = axes[i, j]
        if j > i:
            ax.remove()
            continue
        for age, people in living[sex].groupby("period"):
            colour = PALETTE[SHOWN_AGES.index(age)]
            if i == j:
                density = gaussian_filter(np.histogram(people[x], edges[x], density=True)[0], 2)
                ax.plot(middle[x], density, color=colour, label=f"Age {age}")
                continue
            counts = np.histogram2d(people[y], people[x], [edges[y], edges[x]])[0]
            density = gaussian_filter(counts, 3)
            ordered = np.sort(density, axis=None)
            level = ordered[np.searchsorted(ordered.cumsum(), 0.25 * ordered.sum())]
            ax.contour(middle[x], middle[y], density, [level], colors=colour, linewidths=1)
        ax.set_xlabel(x.capitalize() * (i == 3))
        ax.set_ylabel((y.capitalize() if i else "Density") * (j == 0))
    legend_below(figure)
    note = "Survivors. Smoothed densities on the diagonal; each contour holds three quarters."
    return Plot(figure, note, f"Distributions of the filtered factors, {SEXES[sex].lower()}")

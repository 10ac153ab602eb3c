"""The simulation beside the data."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dissertation.covid.chapter.country import RKI_AGES, STATES
from dissertation.covid.chapter.fit import FIT_PERIOD, Runs, error_of_mean, recorded, smooth
from dissertation.covid.chapter.labels import (
    SETTINGS,
    SPECIFICATION_LABELS,
    VARIANT_LABELS,
    age_label,
)
from dissertation.covid.chapter.plots import CASES, PERIOD, date_axis, finish
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, ORANGE, legend_below, new_figure


def plot_cases(runs: Runs, observed: pd.DataFrame) -> Figure:
    figure, axes = new_figure(height=3.1)
    _compare(axes, runs.cases(), recorded(observed), months=1)
    if (error := error_of_mean(runs, observed)) is not None:
        axes.set_title(f"RMS log error of the mean, from 1 October: {error:.2f}")
    axes.set_ylabel(CASES)
    legend_below(figure)
    return figure


def plot_cases_by_age(runs: Runs, observed: pd.DataFrame) -> Figure:
    return _by_group(runs, observed, {f"age/{a}": age_label(a) for a in RKI_AGES}, (2, 3), 3.9)


def plot_cases_by_state(runs: Runs, observed: pd.DataFrame) -> Figure:
    groups = {f"state/{code}": STATES[code] for code in sorted(STATES, key=STATES.__getitem__)}
    return _by_group(runs, observed, groups, (4, 4), 6.6)


def plot_spread(runs: Runs, observed: pd.DataFrame) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.7)
    _compare(
        left, runs["r_effective"][FIT_PERIOD], observed["reproduction_number"], from_zero=False
    )
    left.axhline(1, color=BLACK, linewidth=0.5)
    left.set_title("(a) Effective reproduction number")
    _compare(right, 100 * runs.b117_share(), 100 * observed["b117_share"], as_points=True)
    among_recorded = 100 * runs.b117_share("new_recorded").mean(axis=1)
    right.plot(among_recorded, "--", color=ORANGE, label="Among recorded cases")
    right.set_title("(b) B.1.1.7, percent of new infections")
    legend_below(figure, columns=5)
    return figure


def plot_other_outcomes(runs: Runs, observed: pd.DataFrame) -> Figure:
    figure, axes = new_figure(2, 2, height=4.4)
    _compare(axes[0, 0], smooth(1e6 * runs.share("new_deaths")), recorded(observed, "deaths"))
    _compare(axes[0, 1], 100 * runs.share("vaccinated"), 100 * observed["first_doses"])
    for panel, ours, theirs in zip(
        axes[1], ("tested_last_week", "ever_tested"), ("tested_weekly", "ever_tested"), strict=True
    ):
        _compare(panel, 100 * runs.share(ours), 100 * observed[theirs], as_points=True)
    titles = ["(a) Deaths per million and day", "(b) Percent with a first dose"]
    titles += ["(c) Percent with a rapid test in the last week", "(d) Percent ever tested"]
    for panel, title in zip(axes.flat, titles, strict=True):
        panel.set_title(title)
    legend_below(figure)
    return figure


def plot_settings(runs: Runs) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.6)
    rates = pd.DataFrame(
        {s: smooth(1e6 * runs.share(f"setting/new_infections/{s}")).mean(axis=1) for s in SETTINGS}
    )
    left.stackplot(rates.index, rates.T, labels=SETTINGS.values())
    right.stackplot(rates.index, 100 * (rates.T / rates.sum(axis=1)).fillna(0))
    right.set_ylim(top=100)
    finish((left, right), ("Per million and day", "Percent"))
    legend_below(figure, columns=len(SETTINGS))
    return figure


def plot_refit(specifications: Mapping[str, Runs], observed: pd.DataFrame) -> Figure:
    figure, (cases, deaths) = new_figure(1, 2, height=3.0)
    for name, label in SPECIFICATION_LABELS.items():
        runs, color = specifications[name], BLUE if name.endswith("published") else ORANGE
        style = {"color": color, "linestyle": "-" if name.startswith("refit") else ":"}
        cases.plot(runs.cases().mean(axis=1), label=label, **style)
        deaths.plot(smooth(1e6 * runs.share("new_deaths")).mean(axis=1), **style)
    for panel, series in ((cases, "cases"), (deaths, "deaths")):
        if (data := recorded(observed, series)) is not None:
            panel.plot(data[PERIOD], color=BLACK, linewidth=1, label="Data")
    finish((cases, deaths), (CASES, "Deaths per million and day"))
    legend_below(figure, columns=3)
    return figure


def plot_switches(variants: Mapping[str, Runs], observed: pd.DataFrame) -> Figure:
    figure, axes = new_figure(4, 2, height=6.4, sharex=True, sharey=True)
    baseline = variants["as_published"].cases().mean(axis=1)
    for panel, (name, label) in zip(axes.flat, [*VARIANT_LABELS.items()][1:], strict=True):
        panel.plot(baseline, color=BLUE, label="As published")
        panel.plot(variants[name].cases().mean(axis=1), color=ORANGE, label="As in the text")
        if (data := recorded(observed)) is not None:
            panel.plot(data[baseline.index], color=BLACK, linewidth=0.9, label="Data")
        panel.set_title(label)
        date_axis(panel, months=2)
    axes[0, 0].set_ylim(bottom=0)
    figure.supylabel(CASES)
    legend_below(figure)
    return figure


def _by_group(
    runs: Runs,
    observed: pd.DataFrame,
    groups: Mapping[str, str],
    shape: tuple[int, int],
    height: float,
) -> Figure:
    figure, axes = new_figure(*shape, height=height, sharex=True, sharey=True)
    highest = 0.0
    for panel, (group, title) in zip(axes.flat, groups.items(), strict=True):
        data = recorded(observed, group)
        _compare(panel, runs.cases(group), data, months=3, single_runs=False, from_zero=False)
        highest = max(highest, panel.dataLim.ymax)
        panel.set_title(title, fontsize=7)
        if (error := error_of_mean(runs, observed, group)) is not None:
            panel.text(
                0.03, 0.97, f"error {error:.2f}", transform=panel.transAxes, va="top", size=7
            )
    axes[0, 0].set_ylim(0, 1.25 * highest)  # room for the error above every curve
    figure.supylabel(CASES)
    legend_below(figure)
    return figure


def _compare(
    axes: Axes,
    simulated: pd.DataFrame,
    data: pd.Series | None,
    *,
    months: int = 2,
    as_points: bool = False,
    single_runs: bool = True,
    from_zero: bool = True,
) -> None:
    if single_runs:
        axes.plot(simulated, color=BLUE, alpha=0.25, linewidth=0.5)[0].set_label("Single runs")
    axes.plot(simulated.mean(axis=1), color=BLUE, label="Mean of the runs")
    if data is not None and len(shown := data[simulated.index].dropna()):
        if as_points:
            axes.plot(shown, "o", color=BLACK, markersize=2.5, label="Samples")
        else:
            axes.plot(shown, color=BLACK, linewidth=1, label="Data")
    if from_zero:
        axes.set_ylim(bottom=0)
    date_axis(axes, months)

"""The simulation at the published parameters, beside the data."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from dissertation.covid.chapter.analysis.fit import (
    FIT_PERIOD,
    Baseline,
    Observed,
    Runs,
    error_of_mean,
    recorded,
)
from dissertation.covid.chapter.config import STATES, STUDY
from dissertation.covid.chapter.data.series import smooth
from dissertation.covid.chapter.exhibits.labels import AGE_GROUPS, ERROR, SETTINGS, SMOOTHED
from dissertation.covid.chapter.exhibits.plots import CASES, date_axis, finish
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits import figures
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    Plot,
    new_figure,
)


@exhibit(STUDY, replicates="Figures 1.3.1a and 1.B.2a")
def cases(runs: Baseline, observed: Observed) -> Plot:
    """Recorded cases in Germany, simulated at the published parameters."""
    figure, axes = new_figure(height=3.1)
    _compare(axes, runs.cases(), recorded(observed), months=1)
    if (error := error_of_mean(runs, observed)) is not None:
        axes.set_title(f"RMS log error of the mean, from 1 October: {error:.2f}")
    axes.set_ylabel(CASES)
    figures.legend_below(figure)
    return Plot(figure, f"{SMOOTHED} Data: Robert Koch Institute (RKI), by report date.")


@exhibit(STUDY, replicates="Figure 1.B.3")
def cases_by_age(runs: Baseline, observed: Observed) -> Plot:
    """Recorded cases by age."""
    return _by_group(runs, observed, AGE_GROUPS, (2, 3), 3.9)


@exhibit(STUDY, replicates="Figure 1.B.4")
def cases_by_state(runs: Baseline, observed: Observed) -> Plot:
    """Recorded cases by state."""
    groups = {f"state/{code}": STATES[code] for code in sorted(STATES, key=STATES.__getitem__)}
    return _by_group(runs, observed, groups, (4, 4), 6.6)


@exhibit(STUDY, replicates="Figures 1.B.2b, 1.3.1c and 1.B.5a")
def spread(runs: Baseline, observed: Observed) -> Plot:
    """The reproduction number and the share of B.1.1.7."""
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
    figures.legend_below(figure, columns=5)
    return Plot(
        figure,
        "The simulated number is the mean offspring of those whose infectiousness has just ended; "
        "the RKI infers its number from cases by onset. Data: RKI.",
    )


@exhibit(STUDY, replicates="Figures 1.B.5b and 1.B.6; it has none of deaths")
def other_outcomes(runs: Baseline, observed: Observed) -> Plot:
    """Deaths, vaccinations and rapid tests."""
    figure, axes = new_figure(2, 2, height=4.4)
    _compare(axes[0, 0], runs.deaths(), recorded(observed, "deaths"))
    _compare(axes[0, 1], 100 * runs.share("vaccinated"), 100 * observed["first_doses"])
    surveyed = {"tested_last_week": "tested_weekly", "ever_tested": "ever_tested"}
    for panel, (ours, theirs) in zip(axes[1], surveyed.items(), strict=True):
        _compare(panel, 100 * runs.share(ours), 100 * observed[theirs], as_points=True)
    titles = ["(a) Deaths per million and day", "(b) Percent with a first dose"]
    titles += ["(c) Percent with a rapid test in the last week", "(d) Percent ever tested"]
    for panel, title in zip(axes.flat, titles, strict=True):
        panel.set_title(title)
    figures.legend_below(figure)
    return Plot(
        figure,
        "Deaths are means of the last seven days, and dated by publication in the data. The "
        "simulation leaves out the first doses, which went to nursing homes. Data: RKI; COSMO "
        "survey, whose share in (c) is of those who test at least weekly.",
    )


@exhibit(STUDY, replicates="Figure 1.A.9")
def settings(runs: Baseline) -> Plot:
    """Simulated infections by setting."""
    figure, (left, right) = new_figure(1, 2, height=2.6)
    rates = pd.DataFrame(
        {s: smooth(1e6 * runs.share(f"setting/new_infections/{s}")).mean(axis=1) for s in SETTINGS}
    )
    left.stackplot(rates.index, rates.T, labels=SETTINGS.values())
    right.stackplot(rates.index, 100 * (rates.T / rates.sum(axis=1)).fillna(0))
    right.set_ylim(top=100)
    finish((left, right), ("Per million and day", "Percent"))
    figures.legend_below(figure, columns=len(SETTINGS))
    return Plot(figure, f"{SMOOTHED} Imported cases are left out.")


def _by_group(
    runs: Runs,
    observed: pd.DataFrame,
    groups: Mapping[str, str],
    shape: tuple[int, int],
    height: float,
) -> Plot:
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
    figures.legend_below(figure)
    return Plot(figure, f"{SMOOTHED} {ERROR} Data: RKI.")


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

"""The decompositions, the scenarios and the forecasts, at the published parameters."""

from collections.abc import Iterable
from typing import Annotated

import pandas as pd
from matplotlib.axes import Axes

from dissertation.covid.chapter.analysis import experiments
from dissertation.covid.chapter.analysis.effects import COMPARED, EFFECT_OF_TARGET, Effects
from dissertation.covid.chapter.analysis.experiments import (
    FACTORS,
    MARCH_1,
    RANDOM_TESTS,
)
from dissertation.covid.chapter.analysis.fit import Observed
from dissertation.covid.chapter.config import AVERTED, EFFECTS, NEW_YEAR, PAPER_VALUES, PATHS, STUDY
from dissertation.covid.chapter.exhibits.labels import (
    ARMS,
    INTERVALS,
    PLAYERS,
    PROFILE_LABELS,
    SMOOTHED,
    bounds,
    with_bounds,
)
from dissertation.covid.chapter.exhibits.plots import data_line, finish, legend_inside
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits import figures
from dissertation.pipeline.exhibits.figures import (
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    Plot,
    new_figure,
)
from dissertation.pipeline.exhibits.tables import Table

COLORS = dict(zip(PLAYERS, (PURPLE, GREEN, ORANGE, figures.RED, BLUE, figures.SKY), strict=True))
ARM_COLORS = (BLUE, GREEN, PURPLE, ORANGE, figures.RED)
FLOWS = {"new_recorded": "Recorded cases", "new_infections": "Infections"}


def _players(game: str, players: Iterable[str]) -> dict[str, str]:
    return {f"{game}_{player}": PLAYERS[player] for player in players}


def _arms(names: Iterable[str], suffix: str = "") -> dict[str, str]:
    return {name + suffix: ARMS[name] for name in names}


# The tables' panels, with the labels of their effects.
MAIN = {
    "Shapley shares of the three factors": _players("factors", FACTORS),
    "Shapley shares of the channels of testing": _players("channels", experiments.CHANNELS),
    "Work: change in infections": _arms(experiments.WORK),
    "Schools and childcare: change in infections": _arms(experiments.SCHOOLS),
}
FURTHER = {
    **{f"{label}: Shapley shares": _players(p, FACTORS) for p, label in PROFILE_LABELS.items()},
    "Tests by lot: change in infections": _arms(RANDOM_TESTS),
    "Tests by lot: change in the number of tests": _arms(RANDOM_TESTS, "_tests"),
    "Forecasts: recorded cases per million on 31 May": _arms(experiments.FORECASTS),
}


@exhibit(STUDY, replicates="Figure 1.4.1")
def factors(
    paths: Annotated[pd.DataFrame, PATHS],
    averted: Annotated[dict[str, pd.DataFrame], AVERTED],
    shares: Annotated[Effects, EFFECTS["as_published"]],
) -> Plot:
    """Rapid tests, seasonality and vaccinations."""
    figure, axes = new_figure(2, 2, height=5.2)
    styles = [(figures.GREY, "None of the three")]
    styles += [(COLORS[factor], f"{PLAYERS[factor]} alone") for factor in FACTORS]
    styles += [(BLUE, "All three: the baseline")]
    for panel, flow in zip(axes[0], FLOWS, strict=True):
        for arm, style in zip(COMPARED["factors"], styles, strict=True):
            _line_with_band(panel, paths.loc["factors", flow, arm][NEW_YEAR:], *style)
    legend_inside(axes[0, 0], "upper left")
    for panel, game in zip(axes[1], ("factors", "channels"), strict=True):
        _stack(panel, game, averted[game], shares)
    titles = ["Infections averted, by factor", "Averted by rapid tests, by channel"]
    finish(axes.flat, [*FLOWS.values(), *titles], 1, NEW_YEAR)
    figure.supylabel("Per million and day")
    return Plot(
        figure,
        f"{SMOOTHED} Bands and brackets are 95% Monte Carlo intervals. The areas are Shapley "
        "values, and the legends give their shares of the whole period.",
    )


@exhibit(STUDY, replicates="Figure 1.B.10")
def profiles(
    averted: Annotated[dict[str, pd.DataFrame], AVERTED],
    shares: Annotated[Effects, EFFECTS["as_published"]],
) -> Plot:
    """The decomposition with other profiles of the tests' sensitivity."""
    figure, axes = new_figure(1, 2, height=2.6, sharey=True)
    for panel, profile in zip(axes, experiments.PROFILES, strict=True):
        _stack(panel, profile, averted[profile], shares)
    finish(axes, PROFILE_LABELS.values(), 1, NEW_YEAR)
    axes[0].set_ylabel("Infections averted per million and day")
    return Plot(figure, f"{SMOOTHED} {INTERVALS}. Nothing is re-estimated.")


@exhibit(STUDY, replicates="Figures 1.5.1 and 1.B.15 to 1.B.17")
def scenarios(paths: Annotated[pd.DataFrame, PATHS]) -> Plot:
    """Other policies from 6 April on."""
    figure, axes = new_figure(3, 2, height=6.9)
    families = {"work": "Work", "schools": "Schools", "random_tests": "Lots"}
    start = pd.Timestamp("2021-03-27")
    for row, family in zip(axes, families, strict=True):
        for panel, flow in zip(row, FLOWS, strict=True):
            _lines(panel, paths, family, flow, start)
        legend_inside(row[0], "lower left")
    titles = [f"{name}: {flow.lower()}" for name in families.values() for flow in FLOWS.values()]
    finish(axes.flat, titles, 1, start)
    figure.supylabel("Per million and day")
    return Plot(figure, f"{SMOOTHED} The lines of a panel are means over the same seeds.")


@exhibit(STUDY, replicates="Figures 1.B.7 and 1.B.8")
def forecasts(paths: Annotated[pd.DataFrame, PATHS], observed: Observed) -> Plot:
    """Forecasts with the inputs that were known on 1 March."""
    figure, axes = new_figure(1, 3, height=2.6)
    _lines(axes[0], 1e-4 * paths, "forecasts", "rapid_tests", MARCH_1)
    for panel, flow in zip(axes[1:], FLOWS, strict=True):
        _lines(panel, paths, "forecasts", flow, MARCH_1)
    data_line(axes[1], observed, start=MARCH_1)
    titles = ["Percent tested in a day", "Recorded cases per million", "Infections per million"]
    finish(axes, titles, 1, MARCH_1)
    figures.legend_below(figure, columns=5)
    return Plot(figure, f"{SMOOTHED} The baseline knows the later inputs. Data: RKI.")


@exhibit(STUDY, replicates="Figures 1.4.1, 1.5.1, 1.B.8, 1.B.10 and 1.B.17")
def effects(
    ours: Annotated[Effects, EFFECTS["as_published"]],
    targets: Annotated[dict[str, float], PAPER_VALUES],
) -> Table:
    """Decompositions and scenarios at the published parameters."""
    paper = {effect: targets[target] for target, effect in EFFECT_OF_TARGET.items()}
    rows = [
        (panel, label, paper.get(name), ours[name].value, bounds(ours[name]), ours[name].n_runs)
        for panel, labels in (MAIN | FURTHER).items()
        for name, label in labels.items()
    ]
    return Table(
        pd.DataFrame(rows, columns=["Kind", "Effect", "Paper", "Ours", "Interval", "Runs"]),
        "In percent, but for the forecasts. Shares are of the infections averted from 1 January; "
        "changes are against the baseline from 6 April to 31 May. Intervals are 95% Monte Carlo "
        "intervals.",
        formats={"Paper": "g", "Ours": ".1f"},
        panels="Kind",
    )


def _stack(axes: Axes, game: str, days: pd.DataFrame, shares: Effects) -> None:
    labels = [f"{PLAYERS[name]}: {with_bounds(shares[f'{game}_{name}'], '%')}" for name in days]
    axes.stackplot(days.index, days.T, labels=labels, colors=[COLORS[name] for name in days])
    axes.set_ylim(top=max(1.4 * days.sum(axis=1).max(), 1))  # room for the legend
    legend_inside(axes, "upper left")


def _lines(axes: Axes, paths: pd.DataFrame, family: str, flow: str, start: pd.Timestamp) -> None:
    for arm, color in zip(COMPARED[family], ARM_COLORS, strict=False):
        axes.plot(paths["value"].loc[family, flow, arm][start:], color=color, label=ARMS[arm])


def _line_with_band(axes: Axes, path: pd.DataFrame, color: str, label: str) -> None:
    """The band is the Monte Carlo interval. It leaves the limits to the line."""
    axes.plot(path["value"], color=color, label=label)
    limits = axes.dataLim.frozen()
    axes.fill_between(path.index, path["lower"], path["upper"], color=color, alpha=0.15, lw=0)
    axes.dataLim.set(limits)

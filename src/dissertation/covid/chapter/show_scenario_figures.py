"""The decompositions, the scenarios and the forecasts."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dissertation.covid.chapter.effects import GAMES, RANDOM_TESTS, SCHOOLS, WORK, Arms, Effect
from dissertation.covid.chapter.experiments import (
    BASELINE,
    FACTORS,
    FORECASTS,
    MARCH_1,
    PROFILES,
    factor_arm,
)
from dissertation.covid.chapter.fit import recorded, smooth
from dissertation.covid.chapter.germany import NEW_YEAR
from dissertation.covid.chapter.labels import ARMS, PLAYERS, PROFILE_LABELS, SPECIFICATION_LABELS
from dissertation.covid.chapter.plots import finish, legend_inside, mean_with_band
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    legend_below,
    new_figure,
)

COLORS = dict(zip(PLAYERS, (PURPLE, GREEN, ORANGE, RED, BLUE, SKY), strict=True))
ARM_COLORS = (BLUE, GREEN, PURPLE, ORANGE, RED)
FLOWS = {"new_recorded": "Recorded cases", "new_infections": "Infections"}


def plot_factors(arms: Arms) -> Figure:
    figure, axes = new_figure(2, 2, height=5.2)
    lines = {factor_arm([]): (GREY, "None of the three")}
    lines |= {factor_arm([f]): (COLORS[f], f"{PLAYERS[f]} alone") for f in FACTORS}
    lines |= {BASELINE: (BLUE, "All three: the baseline")}
    for panel, flow in zip(axes[0], FLOWS, strict=True):
        for rates, style in zip(arms.rates(*lines, flow=flow), lines.values(), strict=True):
            mean_with_band(panel, smooth(rates)[NEW_YEAR:], *style)
    legend_inside(axes[0, 0], "upper left")
    _stack(axes[1, 0], arms, "factors")
    _stack(axes[1, 1], arms, "channels")
    titles = [
        *FLOWS.values(),
        "Infections averted, by factor",
        "Averted by rapid tests, by channel",
    ]
    finish(axes.flat, titles, 1, NEW_YEAR)
    figure.supylabel("Per million and day")
    return figure


def plot_profiles(arms: Arms) -> Figure:
    figure, axes = new_figure(1, 2, height=2.6, sharey=True)
    for panel, profile in zip(axes, PROFILES, strict=True):
        _stack(panel, arms, profile)
    finish(axes, PROFILE_LABELS.values(), 1, NEW_YEAR)
    axes[0].set_ylabel("Infections averted per million and day")
    return figure


def plot_scenarios(arms: Arms) -> Figure:
    figure, axes = new_figure(3, 2, height=6.9)
    families, start = {"Work": WORK, "Schools": SCHOOLS, "Lots": RANDOM_TESTS}, "2021-03-27"
    for row, family in zip(axes, families.values(), strict=True):
        for panel, flow in zip(row, FLOWS, strict=True):
            _lines(panel, arms, (BASELINE, *family), flow, start)
        legend_inside(row[0], "lower left")
    titles = [f"{family}: {flow.lower()}" for family in families for flow in FLOWS.values()]
    finish(axes.flat, titles, 1, start)
    figure.supylabel("Per million and day")
    return figure


def plot_forecasts(arms: Arms, observed: pd.DataFrame) -> Figure:
    figure, axes = new_figure(1, 3, height=2.6)
    shown = (BASELINE, *(f"forecast_{timing}" for timing in FORECASTS))
    _lines(axes[0], arms, shown, "rapid_tests", MARCH_1, scale=1e-4)
    for panel, flow in zip(axes[1:], FLOWS, strict=True):
        _lines(panel, arms, shown, flow, MARCH_1)
    if (data := recorded(observed)) is not None:
        axes[1].plot(data[MARCH_1:], color=BLACK, linewidth=1, label="Data")
    titles = ["Percent tested in a day", "Recorded cases per million", "Infections per million"]
    finish(axes, titles, 1, MARCH_1)
    legend_below(figure, columns=5)
    return figure


def plot_survival(effects: Mapping[str, Mapping[str, Effect]]) -> Figure:
    figure, axes = new_figure(1, 2, height=2.9)
    panels = {
        "(a) Shapley share, percent": {f"factors_{f}": PLAYERS[f] for f in FACTORS},
        "(b) Change in infections, percent": {a: ARMS[a].replace(" a", "\na", 1) for a in WORK},
    }
    styles = {
        "as_published": (BLUE, "white", -0.2),
        "refit_as_published": (BLUE, BLUE, 0.0),
        "refit_as_described": (ORANGE, ORANGE, 0.2),
    }
    for panel, (title, rows) in zip(axes, panels.items(), strict=True):
        for name, (color, face, offset) in styles.items():
            points = [
                (k, *effects[name][r].interval) for k, r in enumerate(rows) if r in effects[name]
            ]
            if points:
                row, value, margin = np.transpose(points)
                marks = {"fmt": "o", "color": color, "mfc": face, "linewidth": 1}
                panel.errorbar(
                    value, row + offset, xerr=margin, label=SPECIFICATION_LABELS[name], **marks
                )
        panel.axvline(0, color=BLACK, linewidth=0.5)
        panel.set_yticks(range(len(rows)), list(rows.values()))
        panel.set_ylim(len(rows) - 0.5, -0.5)
        panel.set_title(title)
    legend_below(figure, columns=3)
    return figure


def _stack(axes: Axes, arms: Arms, game: str) -> None:
    averted, shares = arms.averted(GAMES[game]), arms.shares(GAMES[game])
    days = pd.DataFrame({player: smooth(rates).mean(axis=1) for player, rates in averted.items()})
    labels = [f"{PLAYERS[player]}: {shares[player].text(unit='%')}" for player in days]
    axes.stackplot(days.index, days.T, labels=labels, colors=[COLORS[player] for player in days])
    axes.set_ylim(top=max(1.4 * days.sum(axis=1).max(), 1))  # room for the legend
    legend_inside(axes, "upper left")


def _lines(
    axes: Axes,
    arms: Arms,
    shown: Sequence[str],
    flow: str,
    start: pd.Timestamp | str,
    scale: float = 1,
) -> None:
    for arm, rates, color in zip(shown, arms.rates(*shown, flow=flow), ARM_COLORS, strict=False):
        axes.plot(scale * smooth(rates)[start:].mean(axis=1), color=color, label=ARMS[arm])

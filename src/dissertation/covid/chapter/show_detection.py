"""Who is vaccinated, tested and found in the simulation."""

import pandas as pd
from matplotlib.figure import Figure

from dissertation.covid.chapter.country import RKI_AGES
from dissertation.covid.chapter.fit import Runs, smooth
from dissertation.covid.chapter.germany import NEW_YEAR
from dissertation.covid.chapter.labels import age_label
from dissertation.covid.chapter.plots import date_axis, finish
from dissertation.covid.state import TEST_COUNTS
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, RED, SKY, legend_below, new_figure

FIRST_DAY = pd.Timestamp("2021-03-08")  # before it, too few test privately to form rates
CHANNELS = {
    "any": ("All", BLACK),
    "work": ("Work", BLUE),
    "education": ("Education", SKY),
    "private": ("Private", RED),
}


def plot_ages(runs: Runs) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.8)
    for age in RKI_AGES:
        persons, doses, infected, known = (
            runs[f"age/{count}/{age}"].sum(axis=1)
            for count in ("persons", "vaccinated", "infected", "infected_and_known")
        )
        left.plot(100 * doses / persons, label=age_label(age))
        right.plot(100 * smooth(known) / smooth(infected))
    finish((left, right), ("Percent with a first dose", "Percent of the infected who are known"))
    date_axis(left, 1, NEW_YEAR)
    legend_below(figure, columns=3)
    return figure


def plot_rapid_tests(runs: Runs) -> Figure:
    figure, axes = new_figure(4, 2, height=6.8, sharex=True)
    for channel, (label, color) in CHANNELS.items():
        panels = _test_statistics(runs, channel)
        for panel, series in zip(axes.flat, panels.values(), strict=True):
            panel.plot(series[FIRST_DAY:], color=color, label=label)
    finish(axes.flat, panels, 1, FIRST_DAY)
    legend_below(figure)
    return figure


def _test_statistics(runs: Runs, channel: str) -> dict[str, pd.Series]:
    tests, positive, of_infected, found = (
        smooth(1e6 * runs.share(f"rapid/{count}/{channel}")).mean(axis=1) for count in TEST_COUNTS
    )
    negative, missed = tests - positive, of_infected - found
    return {
        "Percent of people tested in a day": tests / 1e4,
        "Positive tests per million": positive,
        "True positives per million": found,
        "False positives per million": positive - found,
        "True negatives per thousand": (negative - missed) / 1e3,
        "False negatives per million": missed,
        "Percent of positive tests that are false": 100 * (1 - found / positive),
        "Percent of negative tests that are false": 100 * missed / negative,
    }

"""Who is vaccinated, tested and found in the simulation."""

import pandas as pd

from dissertation.covid.chapter.analysis.fit import Baseline, Runs
from dissertation.covid.chapter.config import NEW_YEAR, RKI_AGES, STUDY
from dissertation.covid.chapter.data.series import smooth
from dissertation.covid.chapter.exhibits.labels import SMOOTHED, age_label
from dissertation.covid.chapter.exhibits.plots import date_axis, finish
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits import figures
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    RED,
    SKY,
    Plot,
    new_figure,
)

FIRST_DAY = pd.Timestamp("2021-03-08")  # before it, too few test privately to form rates
CHANNELS = {
    "any": ("All", BLACK),
    "work": ("Work", BLUE),
    "education": ("Education", SKY),
    "private": ("Private", RED),
}


@exhibit(STUDY, replicates="Figures 1.A.1 and 1.B.11")
def ages(runs: Baseline) -> Plot:
    """Vaccination and detection by age."""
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
    figures.legend_below(figure, columns=3)
    return Plot(figure, f"Simulated. Panel (b) divides stocks. {SMOOTHED}")


@exhibit(STUDY, replicates="Figures 1.B.12 to 1.B.14")
def rapid_tests(runs: Baseline) -> Plot:
    """Simulated rapid tests by channel."""
    figure, axes = new_figure(4, 2, height=6.8, sharex=True)
    for channel, (label, color) in CHANNELS.items():
        panels = _test_statistics(runs, channel)
        for panel, series in zip(axes.flat, panels.values(), strict=True):
            panel.plot(series[FIRST_DAY:], color=color, label=label)
    finish(axes.flat, panels, 1, FIRST_DAY)
    figures.legend_below(figure)
    return Plot(
        figure,
        f"{SMOOTHED} A test with two reasons counts in both channels, and once in all. The paper "
        "calls (g) and (h) the false positive and false negative rates.",
    )


def _test_statistics(runs: Runs, channel: str) -> dict[str, pd.Series]:
    tests, positive, of_infected, found = (
        smooth(1e6 * runs.share(f"rapid/{count}/{channel}")).mean(axis=1)
        for count in ("tests", "positive", "tests_of_infected", "positive_and_infected")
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

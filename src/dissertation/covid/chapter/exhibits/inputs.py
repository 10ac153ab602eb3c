"""What goes into the model: contacts, policies and tests."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter.analysis.inputs import PopulationSummary
from dissertation.covid.chapter.config import NEW_YEAR, POLICIES, POPULATION, PUBLISHED, STUDY
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.exhibits.labels import PROFILE_LABELS
from dissertation.covid.chapter.exhibits.plots import PERIOD, date_axis, finish, legend_inside
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits import figures
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    Plot,
    new_figure,
)

FREQUENCIES = {"non_recurrent": "random", "recurrent_daily": "daily", "recurrent_weekly": "weekly"}
TESTED = {
    "teacher_share": "Teachers",
    "pupil_share": "Pupils",
    "work_share": "Workers",
    "private_share": "Private",
}


@exhibit(STUDY, replicates="Figures 1.A.5, 1.A.10 and 1.B.1")
def policies(paths: Annotated[pd.DataFrame, POLICIES]) -> Plot:
    """Policies and seasonality."""
    figure, axes = new_figure(2, 2, height=4.1)
    panels = {
        "Share of pupils at school": {"school_in_term": "In term", "school": "With vacations"},
        "Share of workers at work": {"work": ""},
        "Multipliers, as published": {"other": "Other places", "hygiene": "Hygiene"},
        "Seasonal factors": {"strong": "Other places", "weak": "Home, work and education"},
    }
    for panel, lines in zip(axes.flat, panels.values(), strict=True):
        for column, label in lines.items():
            panel.plot(paths[column], label=label)
        panel.set_ylim(top=1.05)
        if len(lines) > 1:
            legend_inside(panel, "upper right" if "school" in lines else "lower left")
    finish(axes.flat, panels)
    return Plot(
        figure,
        "Pupils are averaged over ages 6 to 18, and states by their size. Data: Google's mobility "
        "reports, and the authors' tables.",
    )


@exhibit(STUDY, "test_inputs", replicates="Figures 1.A.6 to 1.A.8 and 1.B.9")
def testing(published: Annotated[Published, PUBLISHED]) -> Plot:
    """The inputs of testing."""
    figure, axes = new_figure(2, 2, height=4.3)
    offers, detected, symptomatic, accuracy = axes.flat
    for name, share in published.test_shares().items():
        offers.plot(100 * share[NEW_YEAR:], label=TESTED[name])
    detected.plot(100 * published.schedule("share_detected")[PERIOD])
    symptomatic.plot(100 * published.schedule("share_pcr_symptomatic")[PERIOD])
    symptomatic.set_ylim(top=100)
    titles = ["Percent who take a due rapid test"]
    titles += [r"Percent of infections found by PCR, $\psi$"]
    titles += [r"Percent of these with symptoms, $\chi$"]
    finish(axes.flat[:3], titles)
    date_axis(offers, 1, NEW_YEAR)
    legend_inside(offers, "upper left")

    profiles = published.tables["test_sensitivity"].set_index("days_since_infectious")
    calibrations = accuracy.plot(100 * profiles.filter(like="_ct_"), color=figures.GREY, lw=0.5)
    calibrations[0].set_label("Calibrations")
    accuracy.plot(
        100 * _mean_sensitivity(published, profiles.index), color=figures.GREEN, label="Baseline"
    )
    for (profile, label), color in zip(PROFILE_LABELS.items(), (BLUE, ORANGE), strict=True):
        accuracy.plot(100 * profiles[profile], color=color, label=label)
    accuracy.set(title="(d) Sensitivity of a rapid test, percent", ylim=(0, 135))
    accuracy.set_yticks(range(0, 101, 20))
    accuracy.set_xlabel("Days since the first infectious day")
    accuracy.locator_params("x", integer=True)
    legend_inside(accuracy, "upper right", columns=2)
    return Plot(
        figure,
        "In (d) the baseline is averaged over the lengths of the infectious period, and the two "
        "other profiles summarise four calibrations to studies of viral load.",
    )


@exhibit(STUDY, replicates="Figures 1.A.2 and 1.A.3")
def contacts(
    published: Annotated[Published, PUBLISHED], population: Annotated[PopulationSummary, POPULATION]
) -> Plot:
    """The numbers of contacts before the pandemic."""
    figure, axes = new_figure(2, 4, height=3.4, sharey=True)
    for row, setting in zip(axes, ("other", "work"), strict=True):
        for panel, (kind, label) in zip(row, FREQUENCIES.items(), strict=False):
            shares = pd.Series(published.n_contacts(f"{setting}_{kind}"))
            panel.bar(shares.index, 100 * shares)
            panel.set_title(f"{setting.capitalize()}, {label}")
    persons = population.households_by_size * population.households_by_size.index
    axes[0, 3].bar(persons.index - 1, 100 * persons / persons.sum(), color=ORANGE)
    axes[0, 3].set_title("Household")
    axes[1, 3].remove()
    for panel in figure.axes:
        panel.locator_params("x", integer=True, nbins=5)
    figure.supxlabel("Number of contacts")
    figure.supylabel("Percent of persons or workers")
    return Plot(
        figure,
        "Random and daily contacts are per day, weekly ones per week. They are from the POLYMOD "
        "diaries; household contacts are those of the simulated population.",
    )


@exhibit(STUDY, replicates="Figure 1.A.4")
def assortativity(published: Annotated[Published, PUBLISHED]) -> Plot:
    """The ages of the partners sought in random contacts."""
    figure, axes = new_figure(1, 2, height=2.9)
    for panel, letter, setting in zip(axes, "ab", ("other", "work"), strict=True):
        mixing = 100 * published.age_mixing(f"{setting}_non_recurrent")
        mixing = mixing[mixing.nunique(axis=1) > 1]
        panel.imshow(mixing, cmap="Blues", vmin=0, vmax=80, aspect="auto")
        for (row, column), share in np.ndenumerate(mixing.to_numpy()):
            color = "white" if share > 45 else BLACK
            panel.text(column, row, f"{share:.0f}", ha="center", va="center", size=7, color=color)
        panel.set_xticks(range(mixing.shape[1]), mixing.columns)
        panel.set_yticks(range(len(mixing)), mixing.index)
        panel.set(title=f"({letter}) {setting.capitalize()}", xlabel="Partner's age, from")
        panel.grid(False)
    axes[0].set_ylabel("Own age, from")
    return Plot(
        figure,
        "Percent of each row's contacts. Rows that only hold equal shares as placeholders are left "
        "out. Data: POLYMOD, as tabulated by the authors.",
    )


def _mean_sensitivity(published: Published, days: pd.Index) -> pd.Series:
    """The baseline's, averaged over the lengths of the infectious period."""
    lengths = pd.Series(published.durations("infectious_duration")[0])
    still = pd.Series([lengths[lengths.index > day].sum() for day in days], days)
    values = still * published["rapid_sens_infectious_authors"]
    values += (1 - still) * published["rapid_sens_after_infectious"]
    values[days < 0] = published["rapid_sens_before_infectious"]
    values[days == 0] = published["rapid_sens_first_day"]
    return values.where(
        days <= published["rapid_detectable_days"], 1 - published["rapid_specificity"]
    )

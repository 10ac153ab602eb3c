"""What goes into the simulation."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation.covid.chapter.country import END, STATES
from dissertation.covid.chapter.fit import Runs, smooth
from dissertation.covid.chapter.germany import NEW_YEAR
from dissertation.covid.chapter.labels import PROFILE_LABELS
from dissertation.covid.chapter.plots import PERIOD, date_axis, finish, legend_inside
from dissertation.covid.chapter.preparation import block
from dissertation.covid.chapter.published import DATES, Published
from dissertation.covid.schedule import seasonal_factor
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, GREEN, GREY, ORANGE, RED, new_figure

FREQUENCIES = {"non_recurrent": "random", "recurrent_daily": "daily", "recurrent_weekly": "weekly"}


def national_policies(published: Published, drivers: pd.DataFrame, runs: Runs) -> pd.DataFrame:
    """Attendance, multipliers and seasonal factors by date, with states weighted by their size."""
    sizes = pd.Series({state: runs[f"state/persons/{state}"].iloc[0, 0] for state in STATES})
    weights, ages = sizes / sizes.sum(), range(published["school_min_age"], 19)
    admitted = published.school_attendance().reindex(columns=range(20)).ffill(axis=1)
    pupils = (admitted + (1 - admitted) * published.school_rotation() / 2)[ages].mean(axis=1)
    paths = pd.DataFrame({"hygiene": 1.0, "other": 1.0}, DATES)
    for row in published.tables["estimated"].query("name.str.startswith('rho_')").itertuples():
        paths.loc[row.start : row.end, row.name.split("_")[1]] = row.value
    return paths.assign(
        work=block(drivers, "work") @ weights,
        school_in_term=pupils,
        school=pupils * (1 - published.vacations() @ weights),
        weak=seasonal_factor(DATES, published["kappa_weak"]),
        strong=seasonal_factor(DATES, published["kappa_strong"]),
    )[PERIOD]


def plot_drivers(policies: pd.DataFrame, runs: Runs, observed: pd.DataFrame) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.8)
    indoors = policies["hygiene"] * policies["weak"]
    products = {
        "Work": policies["work"] * indoors,
        "School": policies["school"] * indoors,
        "Other": policies["other"] * policies["strong"],
    }
    for label, product in products.items():
        left.plot(smooth(product / product.iloc[0]), label=label)
    if (stringency := observed["stringency"][PERIOD]).notna().any():
        left.plot(
            smooth(2 * (1 - stringency / 100)), color=BLACK, lw=1, label="Stringency, reversed"
        )
    shares = {"tested_last_week": "Rapid test in the last week", "vaccinated": "First dose"}
    for (column, label), color in zip(shares.items(), (RED, GREY), strict=True):
        right.plot(100 * runs.share(column).mean(axis=1), color=color, label=label)
    finish((left, right), ("Infectious contacts, 15 September = 1", "Percent of the population"))
    legend_inside(left, "upper right")
    legend_inside(right, "upper left")
    return figure


def plot_policies(policies: pd.DataFrame) -> Figure:
    figure, axes = new_figure(2, 2, height=4.1)
    panels = {
        "Share of pupils at school": {"school_in_term": "In term", "school": "With vacations"},
        "Share of workers at work": {"work": ""},
        "Multipliers, as published": {"other": "Other places", "hygiene": "Hygiene"},
        "Seasonal factors": {"strong": "Other places", "weak": "Home, work and education"},
    }
    for panel, lines in zip(axes.flat, panels.values(), strict=True):
        for column, label in lines.items():
            panel.plot(policies[column], label=label)
        panel.set_ylim(top=1.05)
        if len(lines) > 1:
            legend_inside(panel, "upper right" if "school" in lines else "lower left")
    finish(axes.flat, panels)
    return figure


def plot_test_inputs(published: Published) -> Figure:
    figure, axes = new_figure(2, 2, height=4.3)
    offers, detected, symptomatic, accuracy = axes.flat
    reached = {
        "Teachers": published.schedule("teacher"),
        "Pupils": published.schedule("student"),
        "Workers": published.schedule("work_offer") * published["work_test_acceptance"],
        "Private": published.schedule("private"),
    }
    for label, share in reached.items():
        offers.plot(100 * share[NEW_YEAR : pd.Timestamp(END)], label=label)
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
    accuracy.plot(100 * profiles.filter(like="_ct_"), color=GREY, lw=0.5)[0].set_label(
        "Calibrations"
    )
    accuracy.plot(100 * _mean_sensitivity(published, profiles.index), color=GREEN, label="Baseline")
    for (profile, label), color in zip(PROFILE_LABELS.items(), (BLUE, ORANGE), strict=True):
        accuracy.plot(100 * profiles[profile], color=color, label=label)
    accuracy.set(title="(d) Sensitivity of a rapid test, percent", ylim=(0, 135))
    accuracy.set_yticks(range(0, 101, 20))
    accuracy.set_xlabel("Days since the first infectious day")
    accuracy.locator_params("x", integer=True)
    legend_inside(accuracy, "upper right", columns=2)
    return figure


def plot_contacts(published: Published, household_sizes: pd.Series) -> Figure:
    figure, axes = new_figure(2, 4, height=3.4, sharey=True)
    for row, setting in zip(axes, ("other", "work"), strict=True):
        for panel, (kind, label) in zip(row, FREQUENCIES.items(), strict=False):
            shares = pd.Series(published.n_contacts(f"{setting}_{kind}"))
            panel.bar(shares.index, 100 * shares)
            panel.set_title(f"{setting.capitalize()}, {label}")
    persons = household_sizes.groupby(household_sizes - 1).sum()
    axes[0, 3].bar(persons.index, 100 * persons / persons.sum(), color=ORANGE)
    axes[0, 3].set_title("Household")
    axes[1, 3].remove()
    for panel in figure.axes:
        panel.locator_params("x", integer=True, nbins=5)
    figure.supxlabel("Number of contacts")
    figure.supylabel("Percent of persons or workers")
    return figure


def plot_assortativity(published: Published) -> Figure:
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
    return figure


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

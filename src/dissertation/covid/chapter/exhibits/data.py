"""The population and the series that drive the epidemic."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter.analysis.fit import Baseline, Observed
from dissertation.covid.chapter.analysis.inputs import PopulationSummary
from dissertation.covid.chapter.config import POLICIES, POPULATION, PUBLISHED, STUDY
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.data.series import smooth
from dissertation.covid.chapter.exhibits.plots import PERIOD, finish, legend_inside
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, GREY, RED, Plot, new_figure
from dissertation.pipeline.exhibits.tables import Table


@exhibit(STUDY)
def population(
    summary: Annotated[PopulationSummary, POPULATION], published: Annotated[Published, PUBLISHED]
) -> Table:
    """The simulated population."""
    per_household = summary.n_persons / summary.households_by_size.sum()
    rows = [
        ("Size", "Persons, thousands", summary.n_persons / 1000, np.nan),
        ("Size", "Persons per household", per_household, np.nan),
    ]
    for name, share in summary.occupations.items():
        rows.append(("Occupation, percent", name.capitalize(), 100 * share, np.nan))
    for kind, contacts in summary.contacts.items():
        label = kind.replace("_", ", ").capitalize()
        in_diaries = published.mean_contacts(kind.replace("_", "_recurrent_"))
        rows.append(("Recurrent contacts per worker or person", label, contacts, in_diaries))
    return Table(
        pd.DataFrame(rows, columns=["Kind", "Quantity", "Population", "Diaries"]),
        "The last column has the means of the contact distributions that the groups are built to "
        "match. Weekly contacts are counted per week.",
        formats=".2f",
        panels="Kind",
    )


@exhibit(STUDY, replicates="Figures 1.3.1b and 1.3.1d")
def drivers(
    policies: Annotated[pd.DataFrame, POLICIES], runs: Baseline, observed: Observed
) -> Plot:
    """The drivers of the epidemic."""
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
    return Plot(
        figure,
        "Panel (a) multiplies attendance, multiplier and season as the paper's text has them, in "
        "means of the last seven days. The Oxford stringency index $x$ is shown as $2(1 - x/100)$ "
        "and does not enter the model. Panel (b) is simulated.",
    )

"""The published estimates, their score test and, where the profile has it, our own fit."""

from __future__ import annotations

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.descriptives import (
    choice_shares,
    mean_wages,
    share_error,
)
from dissertation.careers.chapter.analysis.likelihood import ScoreTest
from dissertation.careers.chapter.config import STUDY
from dissertation.careers.chapter.exhibits.labels import CHOICES, GROUPS
from dissertation.careers.chapter.exhibits.sample import WAGE_NOTE
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    Plot,
    legend_below,
    new_figure,
)
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.tables import Table

_COVARIATES = {
    "delta": "Discount factor",
    "constant": "Constant",
    "schooling": "Years of school",
    "h_ge_12": "12 years of school or more",
    "h_ge_16": "16 years of school or more",
    "k_blue": "Blue-collar years",
    "k_white": "White-collar years",
    "k_military": "Military years",
    "k_own_sq_100": "Own years squared / 100",
    "k_own_gt_0": "Any own years",
    "k_own_eq_0": "First entry",
    "k_military_eq_1": "Exactly one military year",
    "period": "Age − 16",
    "minor": "Under 18",
    "stayer": "Same job as last year",
    "switch_back": "Return to the job",
    "reentry_h_lt_12": "Return to high school",
    "reentry_h_ge_12": "Return to college",
    "age_18_20": "Age 18 to 20",
    "age_21_plus": "Age 21 or more",
    "h16_le_9": "up to 9 years at 16",
    "h16_ge_10": "10 or more years at 16",
}
_WORDS = _COVARIATES | CHOICES | GROUPS | {"common": "All choices"}


@exhibit(STUDY, "fit", replicates="Figures 2.3.4 and 2.A.5")
def model_fit(
    panel: Annotated[pd.DataFrame, config.PANEL],
    simulated: Annotated[pd.DataFrame, config.SIMULATED],
    at_fit: Annotated[pd.DataFrame | None, config.FIT_SIMULATED],
) -> Plot:
    """The model's fit."""
    figure, grid = new_figure(3, 3, height=5.2, sharex=True)
    styles: dict[str, dict[str, object]] = {
        "sample": {"label": "Sample", "color": BLACK, "marker": "o", "ls": "", "zorder": 3},
        "published": {"label": "Published estimates", "color": BLUE},
        "fit": {"label": "Our likelihood estimates", "color": ORANGE, "ls": "--"},
    }
    wage_titles = {"all": "All"} | {job: CHOICES[job] for job in config.OCCUPATIONS}
    for name, people in {"sample": panel, "published": simulated, "fit": at_fit}.items():
        if people is None:
            continue
        shares = choice_shares(people)
        wages = mean_wages(people) / 1000
        series = {f"{label}: share (%)": shares[choice] for choice, label in CHOICES.items()}
        series |= {f"{label}: wage (1,000s)": wages[job] for job, label in wage_titles.items()}
        for axes, (title, values) in zip(grid.flat, series.items(), strict=True):
            axes.plot(values, markersize=3, **styles[name])
            axes.set_title(title)
    for axes in grid[-1]:
        axes.set(xlabel="Age", xticks=range(16, 27, 2))
    legend_below(figure)
    n_persons = simulated["person"].nunique()
    note = f"{n_persons:,} simulated people, whose wages have measurement error. {WAGE_NOTE}"
    return Plot(figure, note)


@exhibit(STUDY)
def likelihood(
    panel: Annotated[pd.DataFrame, config.PANEL],
    test: Annotated[ScoreTest, config.SCORE_TEST],
    effects: Annotated[careers.Effects, config.EFFECTS],
    simulated: Annotated[pd.DataFrame, config.SIMULATED],
    fit: Annotated[careers.Fit | None, config.FIT],
    fit_effects: Annotated[careers.Effects | None, config.FIT_EFFECTS],
    fit_simulated: Annotated[pd.DataFrame | None, config.FIT_SIMULATED],
) -> Table:
    """The likelihood, the fit and the predictions."""

    def column(
        point: ScoreTest | careers.Fit, effects: careers.Effects, people: pd.DataFrame
    ) -> dict[str, str]:
        return {
            "Log likelihood": format_number(point.log_likelihood, ",.1f"),
            "Score statistic": format_number(point.statistic, ",.1f"),
            "Error in the choice shares (points)": f"{share_error(panel, people):.1f}",
        } | {
            f"Effect of the subsidy: {GROUPS[group].lower()}": format_number(effect, ".2f")
            for group, effect in effects.schooling.items()
        }

    columns = {"Published estimates": column(test, effects, simulated)}
    note = (
        f"{test.n_points} integration points, fewer in late periods, and {test.n_points} draws "
        f"for each probability. The statistic has {test.degrees_of_freedom} degrees of freedom. "
        "The error in the shares is a root mean square over ages and choices."
    )
    if fit and fit_effects:
        columns["Our likelihood fit"] = column(fit, fit_effects, fit_simulated)
        note += f" The search: {fit.message}"
    return Table(pd.DataFrame(columns).rename_axis("Measure").reset_index(), note)


@exhibit(STUDY, replicates="Table 2.A.1")
def parameters(
    published: Annotated[pd.DataFrame, config.ESTIMATES],
    test: Annotated[ScoreTest, config.SCORE_TEST],
    fit: Annotated[careers.Fit | None, config.FIT],
) -> Table:
    """The parameters of the extended model."""
    columns = {
        ("Published", "Estimate"): published["estimate"],
        ("Published", "Error"): published["se"],
        ("Published", "Our error"): test.se,
    }
    if fit:
        columns["Our likelihood fit", "Estimate"] = fit.parameters["value"]
        columns["Our likelihood fit", "Error"] = fit.parameters["se"]
    names = published.index
    specs = [",.0f" if se > 10 else ".4f" for se in published["se"]]
    table = pd.DataFrame(map(_place, names), columns=[("", "Group"), ("", "Parameter")])
    for heading, values in columns.items():
        cells = zip(values[names], specs, strict=True)
        table[heading] = [format_number(v, spec) if np.isfinite(v) else "–" for v, spec in cells]
    note = (
        "Errors are standard errors from the outer product of the scores. The published figures "
        "come from the authors' replication files; the paper prints none."
    )
    if fit:
        note += " A column of the Cholesky factor can change its sign without effect."
        note += " An estimate on its bound has no error."
    return Table(table, note, panels=("", "Group"))


def _place(name: str) -> tuple[str, str]:
    """The heading under which a parameter stands, and its label."""
    group, *rest = name.split(".")
    first = _WORDS[rest[0]]
    last = _WORDS.get(rest[-1], "")
    return {
        "discount": ("Preferences", last),
        "wage": (f"{first}: log wage", last),
        "nonpec": (f"{first}: other rewards, in dollars", last),
        "chol": ("Cholesky factor of the shocks (row, column)", f"{first}, {last.lower()}"),
        "meas_error": ("Standard deviation of the error in log wages", first),
        "type_logit": ("Log odds against type 1", f"{first}, {last}"),
    }[group]

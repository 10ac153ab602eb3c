"""The parameters, the five policies and their gains."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import Optima, Printed
from dissertation.insurance.chapter.config import STUDY, TYPES
from dissertation.insurance.chapter.data.published import Published
from dissertation.insurance.chapter.exhibits.labels import LETTERS
from dissertation.insurance.chapter.exhibits.plots import (
    age_of,
    name_style,
    name_types,
    plot_periods,
)
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import Plot, new_figure
from dissertation.pipeline.exhibits.tables import Table

HEADINGS = [name.capitalize() for name in TYPES]
TITLES = {
    "A": "A: one rate",
    "B": "B: by age",
    "C": "C: by age and type",
    "D": "D: rate, floor and cap",
    "C_fixed": "C′: as C, budgets by type",
}


@exhibit(STUDY, replicates="Table 1.C.1")
def parameters(published: Annotated[Published, config.PUBLISHED]) -> Table:
    """Published parameters."""
    values = published.parameters
    labels = {
        "chi": "Share, χ",
        "h0": "Initial human capital, $h_0$",
        "lambda": "Learning, λ",
        "phi": "Curvature of learning, φ",
        "kappa": "Depreciation, κ",
        "gamma": "Slope of job finding, γ",
        "mu": "Job finding without effort, μ",
    }
    rows = [[label, *values.loc[symbol]] for symbol, label in labels.items()]
    rows += [[f"Separation at age {age_of(n)}, δ", *r] for n, r in published.separation.iterrows()]
    symbols = {
        "n_w": "N",
        "n_r": "N_r",
        "beta": r"\beta",
        "sigma_c": r"\sigma",
        "sigma_l": r"\sigma_l",
        "alpha": r"\alpha",
        "wage_level": "w",
        "a_min": r"\underline{a}",
        "tau_ss": r"\tau_p",
        "tau_i": r"\tau_i",
        "m_bar": r"\bar{m}",
    }
    common = ", ".join(f"${symbol} = {values['low'][key]:g}$" for key, symbol in symbols.items())
    return Table(
        pd.DataFrame(rows, columns=["Parameter", *HEADINGS]),
        f"Common to all types: {common}. A period is a quarter.",
        formats=".3f",
    )


@exhibit(STUDY, replicates="Tables 1.1 and 1.2")
def gains(
    published: Annotated[Published, config.PUBLISHED], printed: Printed, optima: Optima
) -> Table:
    """Gains over the baseline, in percent of consumption."""
    rows = []
    shares = published.economy.shares
    for reform, title in TITLES.items():
        *by_type, average = published.gains(reform)
        rows.append([title, "Published", *by_type, shares @ by_type, average, np.nan, np.nan])
        sources = {"Printed policy in our model": printed[reform], "Our optimum": optima[reform]}
        for label, ours in sources.items():
            source = label + " (not converged)" * (not ours.converged)
            means = (ours.population_weighted, ours.ex_ante)
            parts = ours.split[["consumption", "leisure"]]
            rows.append([title, source, *ours.by_type, *means, *parts])
    columns = [
        *(("By type", name) for name in HEADINGS),
        *(("All", name) for name in ("Weighted", "Ex ante")),
        *(("Ex ante, from", name) for name in ("consumption", "leisure")),
    ]
    return Table(
        pd.DataFrame(rows, columns=["Policy", "Source", *columns]),
        "“Weighted” is the population-weighted mean of the three types' gains, which we also "
        "compute from the published cells. The paper's “Average” stands under “Ex ante”.",
        formats=".2f",
        panels="Policy",
    )


@exhibit(STUDY, replicates="Tables 1.C.2 to 1.C.6")
def policies(published: Annotated[Published, config.PUBLISHED], optima: Optima) -> Table:
    """Replacement rates at the knots, and the floor and cap."""
    rows = []
    for reform, title in TITLES.items():
        ours = np.clip(optima[reform].knots, 0, 1)
        policy = optima[reform].policy
        if reform == "D":
            ours = np.full_like(ours, np.nan) if optima["D"].is_flat else ours
            floor, cap = (published.printed("D", name)[0, 0] for name in ("floor", "cap"))
            title += (
                f" (printed: {floor:.2f} to {cap:.2f}; "
                f"ours: {policy.floor:.2f} to {policy.cap:.2f})"
            )
        for k, name in enumerate(HEADINGS if reform.startswith("C") else ["All"]):
            rows.append([title, name, *published.printed(reform, "rho")[k], *ours[k]])
    ages = [f"{age_of(n):g}" for n in np.linspace(0, published.economy.working_periods, 5)]
    columns = [(source, age) for source in ("Printed, at age", "Ours, at age") for age in ages]
    return Table(
        pd.DataFrame(rows, columns=["Policy", "Type", *columns]),
        "Our knots are shown clipped to the interval from 0 to 1, since their size beyond it "
        "hardly matters. Where floor and cap coincide, the rate has no effect and is left out.",
        formats=".2f",
        panels="Policy",
    )


@exhibit(STUDY, replicates="Tables 1.C.1 to 1.C.6")
def taxes(
    published: Annotated[Published, config.PUBLISHED], printed: Printed, optima: Optima
) -> Table:
    """The insurance tax, pension and transfer that balance the budgets."""
    rows = []
    for scenario, label in ({"baseline": "Baseline"} | LETTERS).items():
        optimal = optima[scenario].fiscal if scenario in optima else np.full((3, 3), np.nan)
        table = np.hstack([published.fiscal(scenario), printed[scenario].fiscal, optimal])
        names = [f"{label}, {name}" for name in TYPES] if scenario == "C_fixed" else [label]
        rows += [[name, *row] for name, row in zip(names, table, strict=False)]
    groups = ("Published", "Printed policy in our model", "Our optimum")
    columns = [(group, name) for group in groups for name in ("Tax", "Pension", "Transfer")]
    formats = dict.fromkeys(columns, ".3f") | {(group, "Tax"): ".4f" for group in groups[1:]}
    return Table(pd.DataFrame(rows, columns=["Policy", *columns]), formats=formats)


@exhibit(STUDY, replicates="Figures 1.6 and 1.7")
def rates(printed: Printed, optima: Optima) -> Plot:
    """Effective replacement rates under the optimal policies."""
    figure, panels = new_figure(2, 3, height=4.2, sharey=True)
    for axes, (reform, title) in zip(panels.flat, TITLES.items(), strict=False):
        plot_periods(axes, optima[reform].effective_rates)
        plot_periods(axes, printed[reform].effective_rates, linestyle="--", linewidth=0.9)
        axes.set_title(title)
    key = panels[1, 2]
    name_types(key)
    name_style(key, "Our optimum")
    name_style(key, "Printed policy", linestyle="--", linewidth=0.9)
    key.legend(loc="center")
    key.set_axis_off()
    figure.supylabel("Effective replacement rate")
    return Plot(
        figure,
        "Benefit over the earlier wage, averaged over those who draw benefits. In A and B "
        "the three types lie on one line.",
    )

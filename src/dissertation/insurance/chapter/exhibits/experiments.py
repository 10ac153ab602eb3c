"""Other readings of the paper, and what goes beyond it."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import Optima, Unrestricted
from dissertation.insurance.chapter.config import REFORMS, STUDY
from dissertation.insurance.chapter.data.published import Published
from dissertation.insurance.chapter.exhibits.labels import GROUPS, LETTERS, READINGS
from dissertation.insurance.chapter.exhibits.plots import COLOURS, age_of, plot_periods
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, GREY, PURPLE, RED, Plot, new_figure
from dissertation.pipeline.exhibits.tables import Table

LIMITS = (-0.04, 1.18)  # of rates, with room for a legend above


@exhibit(STUDY)
def readings(results: Annotated[pd.DataFrame, config.READINGS]) -> Table:
    """What other readings of the paper do to the gains at its printed policies."""
    table = results.loc[[key for key in GROUPS if key in results.index]]
    keys = table.index.to_series()
    gains = table[REFORMS]
    changes = pd.concat([gains.head(1), gains.iloc[1:] - gains.iloc[0]])
    columns: dict[str | tuple[str, str], pd.Series] = {
        "Group": keys.map(GROUPS).replace("Our reading", "Our reading (gains as levels)"),
        "Reading": keys.map(lambda key: READINGS[GROUPS[key]][key]),
        ("Baseline", "Tax"): table["tax"],
        ("Baseline", "Pension"): table["pension"],
        **{("Change in the ex-ante gain", label): changes[k] for k, label in LETTERS.items()},
        ("Gap to paper", "Mean"): table["mean_gap"],
        ("Gap to paper", "RMS"): table["rms_gap"],
    }
    formats = {name: ".3f" for name in columns if isinstance(name, tuple)}
    formats |= {name: "+.3f" for name in formats if name[0].startswith("Change")}
    return Table(
        pd.DataFrame(columns),
        "In points of consumption; one change at a time, on the coarser grid. The mean gap "
        "is ours less the published gain over the five policies, and RMS the root mean square "
        "of the gaps in the fifteen gains by type. † Chosen for its fit to a published number.",
        formats=formats | {("Baseline", "Tax"): ".4f"},
        panels="Group",
    )


@exhibit(STUDY)
def grids(results: Annotated[pd.DataFrame, config.GRIDS]) -> Table:
    """Convergence with the grid, at the printed policies."""
    columns = {
        ("Nodes", "$h$"): (results["human_capital"], ".0f"),
        ("Nodes", "$a$"): (results["assets"], ".0f"),
        ("Baseline", "Value"): (results["value"], ".3f"),
        ("Baseline", "Tax"): (results["tax"], ".5f"),
        **{("Ex-ante gain", label): (results[name], ".3f") for name, label in LETTERS.items()},
        ("Mass at the end, %", "Top of $a$"): (100 * results["max_assets"], ".3f"),
        ("Mass at the end, %", "Bottom of $h$"): (100 * results["min_human_capital"], ".3f"),
    }
    return Table(
        pd.DataFrame({name: values for name, (values, _) in columns.items()}),
        "Mass is the largest share of any type in any quarter of the baseline.",
        formats={name: spec for name, (_, spec) in columns.items()},
    )


@exhibit(STUDY)
def durations(table: Annotated[pd.DataFrame, config.DURATIONS]) -> Table:
    """The duration of benefits as an instrument."""
    columns = {
        "Quarters": table["duration"],
        ("Baseline rate", "Gain"): table["gain"],
        ("Best rate", "Rate"): table["rate"],
        ("Best rate", "Gain"): table["rate_gain"],
        ("Best flat benefit", "Amount"): table["amount"],
        ("Best flat benefit", "Gain"): table["flat_gain"],
    }
    return Table(
        pd.DataFrame(columns),
        "Ex-ante gains over the baseline in percent of consumption, on the coarser grid."
        + " Not all searches converged." * (not table["converged"].all()),
        formats={name: ".2f" for name in columns if isinstance(name, tuple)},
    )


@exhibit(STUDY)
def extensions(
    welfare: Annotated[pd.DataFrame, config.SURFACE],
    exemptions: Annotated[pd.DataFrame, config.FINANCING],
    free: Unrestricted,
    spline: Optima,
    published: Annotated[Published, config.PUBLISHED],
) -> Plot:
    """Beyond the paper: floor and rate, financing, and unrestricted profiles."""
    figure, panels = new_figure(2, 2, height=5.0)
    surface, financing, common, by_type = panels.flat

    gains = welfare.pivot(index="floor", columns="rate", values="gain")
    levels = [-0.4, -0.2, -0.1, 0, 0.05, 0.1, 0.15, 0.2]
    filled = surface.contourf(gains.columns, gains.index, gains, levels=levels, extend="both")
    figure.colorbar(filled, ax=surface, ticks=levels)
    printed = published.policy("D")
    point = published.printed("D", "rho")[0, 0], printed.floor
    surface.plot(*point, marker="x", color=RED)
    surface.set(title="Gain without a cap, %", xlabel="Replacement rate", ylabel="Floor")
    surface.annotate("Printed D", point, xytext=(5, -2), textcoords="offset points")

    financing.plot(age_of(exemptions["tax_from"]), exemptions["gain"], marker="o", color=PURPLE)
    financing.set(title="Gain from exempting the young, %", xlabel="Age at which the tax starts")

    ages = age_of(np.arange(len(free["B"].rates[0])))
    common.plot(ages, free["B"].rates[0], color=BLACK, label="Free in each quarter")
    common.plot(ages, spline["B"].rates[0], color=GREY, linestyle="--", label="Five knots")
    common.set(title="Optimal rate by age", xlabel="Age", ylim=LIMITS)
    common.legend(loc="upper center", ncols=2, columnspacing=1)
    plot_periods(by_type, free["C"].rates)
    plot_periods(by_type, spline["C"].rates, linestyle="--", linewidth=0.9)
    for name, colour in COLOURS.items():
        by_type.plot([], [], color=colour, label=name.capitalize())
    by_type.set(title="Optimal rate by age and type", ylim=LIMITS)
    by_type.legend(loc="upper center", ncols=3, columnspacing=1)
    return Plot(
        figure,
        "Gains are ex ante, in percent of consumption. The upper panels use the coarser grid. "
        "In the lower panels, dashed lines are our optima B and C.",
    )

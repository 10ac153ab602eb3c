"""Other readings of the paper, and what goes beyond it."""

import numpy as np
import pandas as pd

from dissertation.insurance.chapter.inputs import REFORMS
from dissertation.insurance.chapter.plots import COLOURS, age_of, plot_periods
from dissertation.insurance.chapter.results import Results
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import BLACK, GREY, PURPLE, RED, new_figure, save_figure
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

LIMITS = (-0.04, 1.18)  # of rates, with room for a legend above


def tabulate_readings(results: Results, files: Files) -> None:
    readings = results.experiments["readings"]
    gains = readings[list(REFORMS)]
    changes = pd.concat([gains.head(1), gains.iloc[1:] - gains.iloc[0]])
    columns: dict[str | tuple[str, str], pd.Series] = {
        "Group": readings["group"].replace("Our reading", "Our reading (gains as levels)"),
        "Reading": readings["label"],
        ("Baseline", "Tax"): readings["tax"],
        ("Baseline", "Pension"): readings["pension"],
        **{("Change in the ex-ante gain", label): changes[k] for k, label in REFORMS.items()},
        ("Gap to paper", "Mean"): readings["mean_gap"],
        ("Gap to paper", "RMS"): readings["rms_gap"],
    }
    formats = {name: ".3f" for name in columns if isinstance(name, tuple)}
    formats |= {name: "+.3f" for name in formats if name[0].startswith("Change")}
    save_table(
        pd.DataFrame(columns),
        files,
        caption="What other readings of the paper do to the gains at its printed policies",
        note="In points of consumption; one change at a time, on the coarser grid. The mean gap "
        "is ours less the published gain over the five policies, and RMS the root mean square "
        "of the gaps in the fifteen gains by type. † Chosen for its fit to a published number.",
        basis=(Basis.MODEL, Basis.OTHER_DATA) if "unrounded" in readings.index else Basis.MODEL,
        formats=formats | {("Baseline", "Tax"): ".4f"},
        panels="Group",
    )


def tabulate_grids(results: Results, files: Files) -> None:
    grids = results.experiments["grids"]
    columns = {
        ("Nodes", "$h$"): (grids["human_capital"], ".0f"),
        ("Nodes", "$a$"): (grids["assets"], ".0f"),
        ("Baseline", "Value"): (grids["value"], ".3f"),
        ("Baseline", "Tax"): (grids["tax"], ".5f"),
        **{("Ex-ante gain", label): (grids[name], ".3f") for name, label in REFORMS.items()},
        ("Mass at the end, %", "Top of $a$"): (100 * grids["max_assets"], ".3f"),
        ("Mass at the end, %", "Bottom of $h$"): (100 * grids["min_human_capital"], ".3f"),
    }
    save_table(
        pd.DataFrame({name: values for name, (values, _) in columns.items()}),
        files,
        caption="Convergence with the grid, at the printed policies",
        note="Mass is the largest share of any type in any quarter of the baseline.",
        basis=Basis.MODEL,
        formats={name: spec for name, (_, spec) in columns.items()},
    )


def tabulate_durations(results: Results, files: Files) -> None:
    table = results.experiments["durations"]
    columns = {
        "Quarters": table["duration"],
        ("Baseline rate", "Gain"): table["gain"],
        ("Best rate", "Rate"): table["rate"],
        ("Best rate", "Gain"): table["rate_gain"],
        ("Best flat benefit", "Amount"): table["amount"],
        ("Best flat benefit", "Gain"): table["flat_gain"],
    }
    save_table(
        pd.DataFrame(columns),
        files,
        caption="The duration of benefits as an instrument",
        note="Ex-ante gains over the baseline in percent of consumption, on the coarser grid."
        + " Not all searches converged." * (not table["converged"].all()),
        basis=Basis.MODEL,
        formats={name: ".2f" for name in columns if isinstance(name, tuple)},
    )


def draw_extensions(results: Results, files: Files) -> None:
    figure, panels = new_figure(2, 2, height=5.0)
    surface, financing, common, by_type = panels.flat

    gains = results.experiments["surface"].pivot(index="floor", columns="rate", values="gain")
    levels = [-0.4, -0.2, -0.1, 0, 0.05, 0.1, 0.15, 0.2]
    filled = surface.contourf(gains.columns, gains.index, gains, levels=levels, extend="both")
    figure.colorbar(filled, ax=surface, ticks=levels)
    printed = results.published.policy("D")
    point = results.published.printed("D", "rho")[0, 0], printed.floor
    surface.plot(*point, marker="x", color=RED)
    surface.set(title="Gain without a cap, %", xlabel="Replacement rate", ylabel="Floor")
    surface.annotate("Printed D", point, xytext=(5, -2), textcoords="offset points")

    table = results.experiments["financing"]
    financing.plot(age_of(table["tax_from"]), table["gain"], marker="o", color=PURPLE)
    financing.set(title="Gain from exempting the young, %", xlabel="Age at which the tax starts")

    free, spline = results.unrestricted, results.optima
    ages = age_of(np.arange(len(free["B"]["rates"][0])))
    common.plot(ages, free["B"]["rates"][0], color=BLACK, label="Free in each quarter")
    common.plot(ages, spline["B"]["rates"][0], color=GREY, linestyle="--", label="Five knots")
    common.set(title="Optimal rate by age", xlabel="Age", ylim=LIMITS)
    common.legend(loc="upper center", ncols=2, columnspacing=1)
    plot_periods(by_type, free["C"]["rates"])
    plot_periods(by_type, spline["C"]["rates"], linestyle="--", linewidth=0.9)
    for name, colour in COLOURS.items():
        by_type.plot([], [], color=colour, label=name.capitalize())
    by_type.set(title="Optimal rate by age and type", ylim=LIMITS)
    by_type.legend(loc="upper center", ncols=3, columnspacing=1)
    save_figure(
        figure,
        files,
        caption="Beyond the paper: floor and rate, financing, and unrestricted profiles",
        note="Gains are ex ante, in percent of consumption. The upper panels use the coarser grid. "
        "In the lower panels, dashed lines are our optima B and C.",
        basis=Basis.MODEL,
    )

"""The empirical profiles, and the model beside them."""

from typing import Annotated

import pandas as pd

from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.calibration import Refit
from dissertation.insurance.chapter.analysis.evidence import Benefits
from dissertation.insurance.chapter.config import QUARTERS, STUDY, TYPES
from dissertation.insurance.chapter.data.published import Published, Unrounded
from dissertation.insurance.chapter.exhibits.plots import (
    COLOURS,
    DOTS,
    name_style,
    name_types,
    plot_groups,
    plot_periods,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, GREY, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table

EVIDENCE = [config.WAGES, config.LABOR_FORCE, config.WEALTH]
WEALTH_MEASURE = {
    Basis.REAL_DATA: "median assets over median yearly income in the SCF",
    Basis.OTHER_DATA: "the geometric mean of wealth over yearly permanent income among households "
    "with positive wealth, SCF 1995–2019 as summarized in econ-ark; not a ratio of medians",
    Basis.STAND_IN: "median assets over median yearly income of simulated households",
}


@exhibit(STUDY, replicates="Figures 1.1 and 1.A.1")
def labor_force(table: Annotated[pd.DataFrame, config.LABOR_FORCE]) -> Plot:
    """Unemployment and flows by age and education."""
    titles = {
        "unemployed": "Unemployed, %",
        "loss_3": "Job loss in three months, %",
        "loss_1": "Job loss in one month, %",
        "finding_1": "Job finding in one month, %",
    }
    figure, panels = new_figure(2, 2, height=3.9)
    for axes, (measure, title) in zip(panels.flat, titles.items(), strict=True):
        rows = table[table["measure"] == measure]
        plot_groups(axes, rows, 100 * rows["value"])
        axes.set(title=title, ylim=0)
    name_types(panels[0, 0])
    legend_below(figure)
    return Plot(
        figure, "Probit predictions, averaged over marital status, race, state, month and year."
    )


@exhibit(STUDY, replicates="Figures 1.2 and 1.3")
def wealth_and_tenure(
    wealth: Annotated[pd.DataFrame, config.WEALTH],
    tenure: Annotated[pd.DataFrame, config.TENURE],
    of_wealth: Annotated[Basis, config.WEALTH],
) -> Plot:
    """Wealth by age, and earnings by tenure."""
    figure, panels = new_figure(1, 1 + tenure["sample"].nunique(), height=2.5)
    plot_groups(panels[0], wealth, wealth["value"])
    panels[0].set(title="Wealth over yearly income", ylim=0)
    for axes, (sample, rows) in zip(panels[1:], tenure.groupby("sample"), strict=True):
        for name, colour in COLOURS.items():
            axes.plot("tenure", "value", data=rows[rows["type"] == name], color=colour, label="_")
        axes.set(title=sample, xlabel="Years of tenure", ylabel="Relative earnings")
    name_types(panels[0])
    legend_below(figure)
    return Plot(
        figure,
        f"Wealth is {WEALTH_MEASURE[of_wealth]}. Earnings are average predictions "
        "of the tenure regression, relative to a newly hired worker of the medium type.",
    )


@exhibit(STUDY, replicates="Figures 1.4, 1.A.2 and 1.A.3")
def benefits(paid: Annotated[Benefits, config.BENEFITS]) -> Plot:
    """What the states' benefit rules pay."""
    table, states = paid
    columns = {
        "earnings": ("Weekly earnings, dollars", 1),
        "benefit": ("Weekly benefit, dollars", 1),
        "rate": ("Replacement rate, %", 100),
        "at_floor": ("At the floor, %", 100),
        "at_cap": ("At the cap, %", 100),
    }
    figure, panels = new_figure(2, 3, height=4.1)
    for axes, (name, (title, unit)) in zip(panels.flat, columns.items(), strict=False):
        plot_groups(axes, table, unit * table[name])
        axes.set_title(title)
    check = panels[1, 2]
    ends = states["benefit"].agg(["min", "max"])
    check.plot(ends, ends, color=GREY, linewidth=0.8)
    check.plot(states["benefit"], states["simulated"], color=BLACK, **DOTS)
    check.set(title="Mean benefit by state", xlabel="Paid, dollars", ylabel="Simulated")
    name_types(panels[0, 0])
    legend_below(figure)
    return Plot(
        figure,
        "Each state's rule is applied to the imputed earnings of all workers, scaled to the "
        "mean of that state's claimants; states count equally. The last panel uses actual in place "
        "of imputed earnings and compares with the benefits that claimants received.",
    )


@exhibit(STUDY, replicates="Figure 1.5")
def fit(
    profiles: Annotated[pd.DataFrame, config.BASELINE],
    evidence: Annotated[list[pd.DataFrame], EVIDENCE],
    bases: Annotated[list[Basis], EVIDENCE],
    published: Annotated[Published, config.PUBLISHED],
    unrounded: Annotated[Unrounded | None, config.UNROUNDED],
) -> Plot:
    """The baseline at the published parameters."""

    def model(values: pd.Series) -> list[pd.Series]:
        return [values.loc[name] for name in TYPES]

    wages, labor, wealth = evidence
    of_wages, of_labor, of_wealth = bases
    jobless = labor[labor["measure"] == "unemployed"]
    economy = published.economy
    figure, panels = new_figure(2, 2, height=4.8)
    top_left, top_right, left, right = panels.flat
    plot_periods(top_left, model(profiles["wage"]))
    plot_groups(top_left, wages, wages["value"], **DOTS)
    plot_periods(top_right, model(100 * profiles["searching"]))
    plot_periods(top_right, model(100 * profiles["unemployed"]), linestyle=":")
    plot_groups(top_right, jobless, 100 * jobless["value"], **DOTS)
    plot_periods(left, model(profiles["median_assets"] / profiles["median_income"] / QUARTERS))
    plot_groups(left, wealth, wealth["value"], **DOTS)
    plot_periods(right, [100 * w.separation_rates(economy.working_periods) for w in economy.types])
    top_left.set_title(f"Wage (dots: {of_wages.label})")
    top_right.set(title=f"Unemployed, % (dots: {of_labor.label})", ylim=(0, 20))
    left.set_title("Assets over yearly income")
    right.set(title="Separation rate, %", ylim=0)
    name_types(top_left)
    name_style(top_left, "Data or stand-in", **DOTS)
    name_style(top_left, "After search", linestyle=":")
    if unrounded is not None:
        plot_periods(right, 100 * unrounded.separation.T.to_numpy(), linestyle="--")
        name_style(top_left, "Author's rates of 2021", linestyle="--")
    legend_below(figure, columns=3)
    return Plot(
        figure,
        "Solid lines are the model; unemployment there is the share that searches at the "
        "start of a quarter, which is one at entry. Assets in the model are the median over the "
        f"median income; the dots are {WEALTH_MEASURE[of_wealth]}.",
    )


@exhibit(STUDY)
def calibration(
    refits: Annotated[dict[str, Refit], config.CALIBRATIONS],
    bases: Annotated[dict[str, Basis], config.CALIBRATIONS],
    published: Annotated[Published, config.PUBLISHED],
) -> Table:
    """The calibration repeated on the targets at hand."""
    blocks = {
        "wages": ("From wages", {"h0": "$h_0$", "lambda": "λ", "kappa": "κ"}),
        "unemployment": ("From unemployment", {"gamma": "γ", "mu": "μ"}),
    }
    rows = []
    for moment, (heading, symbols) in blocks.items():
        refit = refits[moment]
        panel = f"{heading}: {bases[moment].label}" + " (not converged)" * (not refit.converged)
        for symbol, label in symbols.items():
            printed = published.parameters.loc[symbol]
            rows.append([panel, label, *printed, *refit.parameters.loc[symbol]])
    columns = [
        (source, name.capitalize()) for source in ("Published", "Refitted") for name in TYPES
    ]
    return Table(
        pd.DataFrame(rows, columns=["Targets", "Parameter", *columns]),
        "Each block is fitted with the other as published, and φ is held fixed. No welfare "
        "result uses the refitted values.",
        formats=".3f",
        panels="Targets",
    )

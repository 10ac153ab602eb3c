"""The empirical profiles, and the model beside them."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.insurance.chapter.inputs import QUARTERS, TYPES
from dissertation.insurance.chapter.plots import (
    COLOURS,
    DOTS,
    name_style,
    name_types,
    plot_groups,
    plot_periods,
)
from dissertation.insurance.chapter.published import Published
from dissertation.insurance.chapter.readings import read_author_file
from dissertation.insurance.chapter.results import Records, bases_of
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    GREY,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

Tables = dict[str, pd.DataFrame]
WEALTH_MEASURE = {
    Basis.REAL_DATA: "median assets over median yearly income in the SCF",
    Basis.OTHER_DATA: "the geometric mean of wealth over yearly permanent income among households "
    "with positive wealth, SCF 1995–2019 as summarized in econ-ark; not a ratio of medians",
    Basis.STAND_IN: "median assets over median yearly income of simulated households",
}


def draw_labor_force(evidence: Tables, files: Files) -> None:
    table = evidence["labor_force"]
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
    save_figure(
        figure,
        files,
        caption="Unemployment and flows by age and education",
        note="Probit predictions, averaged over marital status, race, state, month and year.",
        basis=bases_of(table),
        replicates="Figures 1.1 and 1.A.1",
    )


def draw_wealth_and_tenure(evidence: Tables, files: Files) -> None:
    wealth, tenure = evidence["wealth"], evidence["tenure"]
    figure, panels = new_figure(1, 1 + tenure["sample"].nunique(), height=2.5)
    plot_groups(panels[0], wealth, wealth["value"])
    panels[0].set(title="Wealth over yearly income", ylim=0)
    for axes, (sample, rows) in zip(panels[1:], tenure.groupby("sample"), strict=True):
        for name, colour in COLOURS.items():
            axes.plot("tenure", "value", data=rows[rows["type"] == name], color=colour, label="_")
        axes.set(title=sample, xlabel="Years of tenure", ylabel="Relative earnings")
    name_types(panels[0])
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Wealth by age, and earnings by tenure",
        note=f"Wealth is {WEALTH_MEASURE[bases_of(wealth)[0]]}. Earnings are average predictions "
        "of the tenure regression, relative to a newly hired worker of the medium type.",
        basis=bases_of(wealth, tenure),
        replicates="Figures 1.2 and 1.3",
    )


def draw_benefits(evidence: Tables, files: Files) -> None:
    table, states = evidence["benefits"], evidence["states"]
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
    check, ends = panels[1, 2], states["benefit"].agg(["min", "max"])
    check.plot(ends, ends, color=GREY, linewidth=0.8)
    check.plot(states["benefit"], states["simulated"], color=BLACK, **DOTS)
    check.set(title="Mean benefit by state", xlabel="Paid, dollars", ylabel="Simulated")
    name_types(panels[0, 0])
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="What the states' benefit rules pay",
        note="Each state's rule is applied to the imputed earnings of all workers, scaled to the "
        "mean of that state's claimants; states count equally. The last panel uses actual in place "
        "of imputed earnings and compares with the benefits that claimants received.",
        basis=bases_of(table),
        replicates="Figures 1.4, 1.A.2 and 1.A.3",
    )


def draw_fit(
    evidence: Tables,
    profiles: pd.DataFrame,
    published: Published,
    author_file: Path | None,
    files: Files,
) -> None:
    def model(values: pd.Series) -> list[pd.Series]:
        return [values.loc[name] for name in TYPES]

    wages, wealth, labor = (evidence[name] for name in ("wages", "wealth", "labor_force"))
    jobless, economy = labor[labor["measure"] == "unemployed"], published.economy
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
    top_left.set_title(f"Wage (dots: {bases_of(wages)[0].label})")
    top_right.set(title=f"Unemployed, % (dots: {bases_of(labor)[0].label})", ylim=(0, 20))
    left.set_title("Assets over yearly income")
    right.set(title="Separation rate, %", ylim=0)
    name_types(top_left)
    name_style(top_left, "Data or stand-in", **DOTS)
    name_style(top_left, "After search", linestyle=":")
    if author_file is not None:
        plot_periods(right, 100 * read_author_file(author_file)[1].T.to_numpy(), linestyle="--")
        name_style(top_left, "Author's rates of 2021", linestyle="--")
    legend_below(figure, columns=3)
    save_figure(
        figure,
        files,
        caption="The baseline at the published parameters",
        note="Solid lines are the model; unemployment there is the share that searches at the "
        "start of a quarter, which is one at entry. Assets in the model are the median over the "
        f"median income; the dots are {WEALTH_MEASURE[bases_of(wealth)[0]]}.",
        basis=(Basis.MODEL, *bases_of(wages, labor, wealth)),
        replicates="Figure 1.5",
    )


def tabulate_calibration(calibrations: Records, published: Published, files: Files) -> None:
    blocks = {
        "wages": ("From wages", {"h0": "$h_0$", "lambda": "λ", "kappa": "κ"}),
        "unemployment": ("From unemployment", {"gamma": "γ", "mu": "μ"}),
    }
    rows, bases = [], []
    for moment, (heading, symbols) in blocks.items():
        record = calibrations[moment]
        bases.append(Basis(record["basis"]))
        panel = f"{heading}: {bases[-1].label}" + " (not converged)" * (not record["converged"])
        for symbol, label in symbols.items():
            rows.append(
                [panel, label, *published.parameters.loc[symbol], *record["parameters"][symbol]]
            )
    columns = [
        (source, name.capitalize()) for source in ("Published", "Refitted") for name in TYPES
    ]
    save_table(
        pd.DataFrame(rows, columns=["Targets", "Parameter", *columns]),
        files,
        caption="The calibration repeated on the targets at hand",
        note="Each block is fitted with the other as published, and φ is held fixed. No welfare "
        "result uses the refitted values.",
        basis=tuple(dict.fromkeys(bases)),
        formats=".3f",
        panels="Targets",
    )


def write_numbers(
    evidence: Tables, calibrations: Records, profiles: pd.DataFrame, path: Path
) -> None:
    benefits, states = evidence["benefits"], evidence["states"]
    (rules,), (wages,), (labor,), (wealth,) = (
        bases_of(evidence[name]) for name in ("benefits", "wages", "labor_force", "wealth")
    )
    prime = benefits[benefits["age"] == 40].set_index("type")
    young = profiles.query("20 <= period < 40").groupby("type").mean()
    lifetime = evidence["wealth"].groupby("type")["value"].mean()[TYPES]
    findings: dict[str, Number | Claim] = {
        "has_panel": Claim(labor == Basis.REAL_DATA, labor),
        "has_wages": Claim(wages != Basis.STAND_IN, wages),
        "has_rules": Claim(rules != Basis.STAND_IN, rules),
        "wealth_rises_with_education": Claim(lifetime.is_monotonic_increasing, wealth),
        "cap_binds_more": Claim(benefits["at_cap"].mean() > benefits["at_floor"].mean(), rules),
        "most_at_floor": Number(100 * benefits["at_floor"].max(), rules, ".1f"),
        "state_correlation": Number(states["benefit"].corr(states["simulated"]), rules, ".2f"),
        "state_ratio": Number(np.mean(states["simulated"] / states["benefit"]), rules, ".2f"),
        "young_borrow": Claim(young["mean_assets"].max() < 0, Basis.MODEL),
    }
    for name in ("low", "high"):
        findings[f"replaced_{name}"] = Number(100 * prime.loc[name, "rate"], rules, ".0f")
        findings[f"capped_{name}"] = Number(100 * prime.loc[name, "at_cap"], rules, ".0f")
        for state in ("searching", "unemployed"):
            findings[f"{state}_{name}"] = Number(100 * young.loc[name, state], Basis.MODEL, ".1f")
    for moment, basis, unit in (("wages", wages, 1), ("unemployment", labor, 100)):
        for when, error in zip(("before", "after"), calibrations[moment]["rmse"], strict=True):
            findings[f"rmse_{moment}_{when}"] = Number(unit * error, basis, ".2f")
    save_numbers(findings, path)

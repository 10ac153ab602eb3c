"""The descriptive figures."""

from dissertation.demography.chapter.inputs import END_YEAR, FIRST_YEAR, WINDOWS
from dissertation.demography.chapter.plots import ASSET_TITLES, INDEX, draw_domains, panels
from dissertation.demography.chapter.summaries import (
    Bases,
    Tables,
    by_year,
    indexed,
    population_series,
    relative,
)
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    GREEN,
    GREY,
    PURPLE,
    SKY,
    legend_below,
    save_figure,
)
from dissertation.pipeline.study import Files


def population(tables: Tables, bases: Bases, files: Files) -> None:
    series = population_series(tables["population"])
    figure, (sizes, ages) = panels("Population, millions", "Mean age")
    groups = {"young": "Under 20", "working_age": "20 to 65", "old": "Over 65"}
    bands = series[list(groups)].T
    sizes.stackplot(series.index, bands, labels=groups.values(), colors=[SKY, GREEN, GREY])
    ages.plot(series["mean_age"], color=BLACK, label="Everyone")
    ages.plot(series["mean_working_age"], color=PURPLE, label="Ages 20 to 64")
    for axes in (sizes, ages):
        axes.axvline(END_YEAR, color=BLACK, linewidth=0.6, linestyle=":")
        axes.margins(x=0)
    legend_below(figure, 5)
    save_figure(
        figure,
        files,
        caption="The population by age",
        basis=bases["population"],
        note="Right of the dotted line is the medium projection. Age 40 counts as 40.5.",
        replicates="Figure 2.1",
    )


def workforce_age(tables: Tables, bases: Bases, files: Files) -> None:
    figure, (median, older) = panels("Median age", "Aged 55 or more, percent")
    draw_domains(median, by_year(tables["siab_ages"], "median_age"))
    draw_domains(older, 100 * by_year(tables["agency_ages"], "share_55"))
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The age of full-time workers",
        basis=(bases["siab_ages"], bases["agency_ages"]),
        replicates="Figure 2.2",
    )


def scarcity(tables: Tables, bases: Bases, files: Files) -> None:
    figure, (axes,) = panels("Scarcity index, from 0 to 3")
    draw_domains(axes, by_year(tables["scarcity"].query("units == 'cells'"), "scarcity"))
    axes.axvline(WINDOWS["kldb2010"][0] - 0.5, color=BLACK, linewidth=0.6, linestyle=":")
    axes.set_ylim(0, 3)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Labor scarcity by domain",
        basis=bases["domains"],
        note="Averages over regions and occupations with fixed employment weights. The "
        "classification of occupations changes at the dotted line.",
        replicates="Figure 2.3",
    )


def scarcity_units(tables: Tables, bases: Bases, files: Files) -> None:
    figure, axes = panels("Measured by occupation", "Measured by state", sharey=True)
    for panel, units in zip(axes, ("occupations", "states"), strict=True):
        averages = tables["scarcity"]
        draw_domains(panel, by_year(averages[averages["units"] == units], "scarcity"))
    axes[0].set(ylim=(0, 3), ylabel="Scarcity index")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Labor scarcity by domain, from other units",
        basis=bases["domains"],
        replicates="Figure 2.A.1",
    )


def vacancies(tables: Tables, bases: Bases, files: Files) -> None:
    figure, (axes,) = panels("Unemployed persons per registered vacancy")
    axes.plot(tables["vacancies"].set_index("year")["unemployed_per_vacancy"], color=BLACK)
    axes.set_ylim(bottom=0)
    figure.set_figheight(1.8)
    save_figure(
        figure,
        files,
        caption="A public sign of scarcity",
        basis=bases["vacancies"],
        note="A national counterpart of one of the index's five statistics. Low means scarce.",
    )


def observed_prices(tables: Tables, bases: Bases, files: Files) -> None:
    figure, (rate, jobs, wages, ratio) = panels(
        "Real short rate, percent",
        "Workers in production over services",
        f"Real pay per hour, {INDEX}",
        "Pay per hour, production over services",
        rows=2,
    )
    accounts, interest, employees = (
        tables[name][tables[name]["year"] >= FIRST_YEAR]
        for name in ("accounts", "interest", "employees")
    )
    rate.plot(interest.set_index("year")["real_rate"], color=BLACK)
    jobs.plot(relative(by_year(accounts, "workers")), color=GREEN, label="All employed persons")
    jobs.plot(relative(by_year(employees, "workers")), "--", color=PURPLE, label="Employees only")
    draw_domains(wages, indexed(by_year(accounts, "real_wage")))
    ratio.plot(relative(by_year(accounts, "real_wage")), color=BLACK)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Interest, employment and wages",
        basis=(bases["interest"], bases["accounts"], bases["employees"]),
        note="The rate is the money-market rate less inflation; the paper uses a deposit rate. "
        "Pay is compensation per employee hour, deflated by the price of total value added.",
        replicates="Figure 2.4",
    )


def observed_investment(tables: Tables, bases: Bases, files: Files) -> None:
    figure, axes = panels(*ASSET_TITLES.values(), sharey=True)
    accounts = tables["accounts"][tables["accounts"]["year"] >= FIRST_YEAR]
    for panel, asset in zip(axes, ASSET_TITLES, strict=True):
        draw_domains(panel, indexed(by_year(accounts, asset)))
        chained = indexed(by_year(accounts, f"{asset}_chained"))
        draw_domains(panel, chained, ", chain-linked", linestyle=":")
    axes[0].set_ylabel(INDEX)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Real investment per worker",
        basis=bases["accounts"],
        note="Technology is software, databases, research and other intellectual property, with "
        "cultivated assets. Solid lines sum the published volumes, which are not strictly "
        "additive. Dotted lines link sums at the previous year's prices.",
        replicates="Figure 2.5",
    )

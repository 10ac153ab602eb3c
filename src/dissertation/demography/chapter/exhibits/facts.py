"""The descriptive figures."""

from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis.summaries import (
    by_year,
    indexed,
    population_series,
    relative,
)
from dissertation.demography.chapter.config import END_YEAR, FIRST_YEAR, STUDY, WINDOWS
from dissertation.demography.chapter.exhibits.plots import ASSET_TITLES, INDEX, draw_domains, panels
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    GREEN,
    GREY,
    PURPLE,
    SKY,
    Plot,
    legend_below,
)


@exhibit(STUDY, replicates="Figure 2.1")
def population(people: Annotated[pd.DataFrame, config.POPULATION]) -> Plot:
    """The population by age."""
    series = population_series(people)
    figure, (sizes, ages) = panels("Population, millions", "Mean age")
    groups = {"young": "Under 20", "working_age": "20 to 64", "old": "65 and over"}
    bands = series[list(groups)].T
    sizes.stackplot(series.index, bands, labels=groups.values(), colors=[SKY, GREEN, GREY])
    ages.plot(series["mean_age"], color=BLACK, label="Everyone")
    ages.plot(series["mean_working_age"], color=PURPLE, label="Ages 20 to 64")
    for axes in (sizes, ages):
        axes.axvline(END_YEAR, color=BLACK, linewidth=0.6, linestyle=":")
        axes.margins(x=0)
    legend_below(figure, 5)
    return Plot(figure, "Right of the dotted line is the medium projection. Age 40 counts as 40.5.")


@exhibit(STUDY, replicates="Figure 2.2")
def workforce_age(ages: Annotated[dict[str, pd.DataFrame], config.AGES]) -> Plot:
    """The age of full-time workers."""
    figure, (median, older) = panels("Median age", "Aged 55 or more, percent")
    draw_domains(median, by_year(ages["siab_ages"], "median_age"))
    draw_domains(older, 100 * by_year(ages["agency_ages"], "share_55"))
    legend_below(figure)
    return Plot(figure)


@exhibit(STUDY, replicates="Figure 2.3")
def scarcity(averages: Annotated[pd.DataFrame, config.SCARCITY]) -> Plot:
    """Labor scarcity by domain."""
    figure, (axes,) = panels("Scarcity index, from 0 to 3")
    draw_domains(axes, by_year(averages.query("units == 'cells'"), "scarcity"))
    axes.axvline(WINDOWS["kldb2010"][0] - 0.5, color=BLACK, linewidth=0.6, linestyle=":")
    axes.set_ylim(0, 3)
    legend_below(figure)
    return Plot(
        figure,
        "Averages over regions and occupations with fixed employment weights. The "
        "classification of occupations changes at the dotted line.",
    )


@exhibit(STUDY, replicates="Figure 2.A.1")
def scarcity_units(averages: Annotated[pd.DataFrame, config.SCARCITY]) -> Plot:
    """Labor scarcity by domain, from other units."""
    figure, axes = panels("Measured by occupation", "Measured by state", sharey=True)
    for panel, units in zip(axes, ("occupations", "states"), strict=True):
        draw_domains(panel, by_year(averages[averages["units"] == units], "scarcity"))
    axes[0].set(ylim=(0, 3), ylabel="Scarcity index")
    legend_below(figure)
    return Plot(figure)


@exhibit(STUDY)
def vacancies(register: Annotated[pd.DataFrame, config.VACANCIES]) -> Plot:
    """A public sign of scarcity."""
    figure, (axes,) = panels("Unemployed persons per registered vacancy")
    axes.plot(register.set_index("year")["unemployed_per_vacancy"], color=BLACK)
    axes.set_ylim(bottom=0)
    figure.set_figheight(1.8)
    return Plot(
        figure, "A national counterpart of one of the index's five statistics. Low means scarce."
    )


@exhibit(STUDY, replicates="Figure 2.4")
def observed_prices(
    tables: Annotated[list[pd.DataFrame], [config.INTEREST, config.ACCOUNTS, config.EMPLOYEES]],
) -> Plot:
    """Interest, employment and wages."""
    figure, (rate, jobs, wages, ratio) = panels(
        "Real short rate, percent",
        "Workers in production over services",
        f"Real pay per hour, {INDEX}",
        "Pay per hour, production over services",
        rows=2,
    )
    interest, accounts, employees = (table[table["year"] >= FIRST_YEAR] for table in tables)
    rate.plot(interest.set_index("year")["real_rate"], color=BLACK)
    jobs.plot(relative(by_year(accounts, "workers")), color=GREEN, label="All employed persons")
    jobs.plot(relative(by_year(employees, "workers")), "--", color=PURPLE, label="Employees only")
    draw_domains(wages, indexed(by_year(accounts, "real_wage")))
    ratio.plot(relative(by_year(accounts, "real_wage")), color=BLACK)
    legend_below(figure)
    return Plot(
        figure,
        "The rate is the money-market rate less inflation; the paper uses a deposit rate. "
        "Pay is compensation per employee hour, deflated by the price of total value added.",
    )


@exhibit(STUDY, replicates="Figure 2.5")
def observed_investment(accounts: Annotated[pd.DataFrame, config.ACCOUNTS]) -> Plot:
    """Real investment per worker."""
    figure, axes = panels(*ASSET_TITLES.values(), sharey=True)
    accounts = accounts[accounts["year"] >= FIRST_YEAR]
    for panel, asset in zip(axes, ASSET_TITLES, strict=True):
        draw_domains(panel, indexed(by_year(accounts, asset)))
        chained = indexed(by_year(accounts, f"{asset}_chained"))
        draw_domains(panel, chained, ", chain-linked", linestyle=":")
    axes[0].set_ylabel(INDEX)
    legend_below(figure)
    return Plot(
        figure,
        "Technology is software, databases, research and other intellectual property, with "
        "cultivated assets. Solid lines sum the published volumes, which are not strictly "
        "additive. Dotted lines link sums at the previous year's prices.",
    )

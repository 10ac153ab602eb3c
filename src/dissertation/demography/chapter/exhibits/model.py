"""Figures of the model: against population growth, by year, and along transitions."""

from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis.model import SteadyStates, Transitions
from dissertation.demography.chapter.analysis.summaries import (
    INVESTMENT,
    by_year,
    indexed,
    of_domains,
    production_share,
    relative,
)
from dissertation.demography.chapter.config import (
    BASE_YEAR,
    COST_DECAYS,
    DOMAINS,
    END_YEAR,
    FIRST_YEAR,
    LAST_YEAR,
    STUDY,
)
from dissertation.demography.chapter.exhibits.plots import ASSET_TITLES, INDEX, draw_domains, panels
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    GREEN,
    GREY,
    PURPLE,
    RED,
    Plot,
    legend_below,
)

GROWTH = "Population growth, percent"
SWEEP_NOTE = f"Each point is a steady state with the survival rates of {FIRST_YEAR}."
YEARS_NOTE = "Each year is a steady state with its own survival rates and dependency ratio."
States = Annotated[SteadyStates, config.STEADY_STATES]
DECAY_STYLES = dict(zip(COST_DECAYS, ("-", "--", ":"), strict=True))


@exhibit(STUDY, replicates="Figure 2.6")
def sweep_prices(states: States) -> Plot:
    """Age structure and factor prices against population growth."""
    sweep = states.sweep
    figure, (old, rate, wages) = panels(
        "Retirees per worker", "Interest rate, percent", "Wages", xlabel=GROWTH
    )
    old.plot(sweep["old_age_dependency"], color=BLACK)
    rate.plot(100 * sweep["interest_rate"], color=BLACK)
    draw_domains(wages, of_domains(sweep, "wages"))
    legend_below(figure)
    return Plot(figure, SWEEP_NOTE)


@exhibit(STUDY, replicates="Figure 2.7")
def sweep_inputs(states: States) -> Plot:
    """The allocation of inputs against population growth."""
    sweep = states.sweep
    figure, (shares, workers) = panels(
        "Production's share of each input", "Workers in production over services", xlabel=GROWTH
    )
    for name, color in {"human_capital": GREEN, "machines": RED, "structures": PURPLE}.items():
        label = name.replace("_", " ").capitalize()
        shares.plot(production_share(sweep, name), color=color, label=label)
    workers.plot(relative(of_domains(sweep, "workers")), color=BLACK)
    legend_below(figure)
    return Plot(figure, SWEEP_NOTE)


@exhibit(STUDY, replicates="Figure 2.8")
def sweep_technology(states: States) -> Plot:
    """Technology against population growth."""
    technology = of_domains(states.sweep, "technology")
    figure, axes = panels("Production", "Services", "Production over services", xlabel=GROWTH)
    for panel, domain in zip(axes, DOMAINS, strict=False):
        draw_domains(panel, technology[[domain]])
    axes[2].plot(relative(technology), color=BLACK)
    axes[0].set_ylabel("Technology level")
    note = f"{SWEEP_NOTE} The panels have different scales."
    return Plot(figure, note)


@exhibit(STUDY, replicates="Figure 2.9")
def yearly_prices(states: States) -> Plot:
    """Fitted population growth and factor prices."""
    years = states.scenario().loc[:END_YEAR]
    figure, (growth, rate, wages) = panels(
        "Fitted growth, percent", f"Interest, points from {BASE_YEAR}", f"Wages, {INDEX}"
    )
    growth.plot(100 * years["growth"], color=BLACK)
    rate.plot(100 * (years["interest_rate"] - years["interest_rate"][BASE_YEAR]), color=BLACK)
    draw_domains(wages, indexed(of_domains(years, "wages")))
    legend_below(figure)
    return Plot(figure, YEARS_NOTE)


@exhibit(STUDY, replicates="Figure 2.10")
def yearly_technology(states: States) -> Plot:
    """Technology by year."""
    technology = of_domains(states.scenario().loc[:END_YEAR], "technology")
    figure, (levels, ratio) = panels(f"Technology, {INDEX}", "Production over services")
    draw_domains(levels, indexed(technology))
    ratio.plot(relative(technology), color=BLACK)
    legend_below(figure)
    return Plot(figure, YEARS_NOTE)


@exhibit(STUDY, replicates="Figure 2.11")
def yearly_investment(states: States) -> Plot:
    """The model's gross investment per worker."""
    years = states.scenario().loc[:END_YEAR]
    figure, axes = panels(*ASSET_TITLES.values(), sharey=True)
    for panel, name in zip(axes, INVESTMENT.values(), strict=True):
        draw_domains(panel, indexed(of_domains(years, name)))
    axes[0].set_ylabel(INDEX)
    legend_below(figure)
    return Plot(figure, YEARS_NOTE)


@exhibit(STUDY, replicates="Figure 2.12")
def investment_against_data(
    states: States, accounts: Annotated[pd.DataFrame, config.ACCOUNTS]
) -> Plot:
    """Investment per worker in the model and in the data."""
    titles = [f"{title}, {domain}" for domain in DOMAINS for title in ASSET_TITLES.values()]
    figure, axes = panels(*titles, rows=2, sharex=True, sharey=True)
    cells = [(domain, asset) for domain in DOMAINS for asset in ASSET_TITLES]
    for panel, (domain, asset) in zip(axes, cells, strict=True):
        observed = indexed(by_year(accounts, asset)[domain]).loc[FIRST_YEAR:]
        panel.plot(observed, color=GREY, marker=".", linewidth=0.8, label="National accounts")
        for decay, style in DECAY_STYLES.items():
            model = states.scenario(decay)[f"{INVESTMENT[asset]}_{domain}"]
            panel.plot(indexed(model).loc[:END_YEAR], style, color=BLACK, label=_decay_label(decay))
    for panel in axes[::3]:
        panel.set_ylabel(INDEX)
    legend_below(figure)
    return Plot(figure, "The black lines are the model under three paths of the cost of licenses.")


@exhibit(
    STUDY,
    replicates="Figure 2.13",
    caption=f"Technology to {LAST_YEAR} under three paths of the cost of licenses",
)
def projected_technology(states: States) -> Plot:
    figure, axes = panels("Production", "Services", sharey=True)
    for panel, domain in zip(axes, DOMAINS, strict=True):
        for decay, style in DECAY_STYLES.items():
            technology = indexed(states.scenario(decay)[f"technology_{domain}"])
            panel.plot(technology, style, color=BLACK, label=_decay_label(decay))
    axes[0].set_ylabel(f"Technology, {INDEX}")
    legend_below(figure)
    return Plot(figure, YEARS_NOTE)


@exhibit(STUDY)
def stylized_transition(paths: Annotated[Transitions, config.TRANSITIONS]) -> Plot:
    """A stylized transition under perfect foresight."""
    path = paths.stylized.loc[:150]
    figure, (rate, *levels) = panels(
        "Interest rate, percent",
        "Wages, start = 100",
        "Technology, start = 100",
        xlabel="Years after the news",
    )
    rate.plot(100 * path["interest_rate"], color=BLACK)
    for panel, name in zip(levels, ("wages", "technology"), strict=True):
        values = of_domains(path, name)
        draw_domains(panel, 100 * values / values.iloc[0])
    legend_below(figure)
    return Plot(
        figure,
        "From a steady state without growth, entrants fall by 1% a year for 30 years and the "
        "cost of licenses by 1.5% a year for 20. Survival stays as it is.",
    )


@exhibit(STUDY)
def projected_transition(states: States, paths: Annotated[Transitions, config.TRANSITIONS]) -> Plot:
    """The transition beside the yearly steady states."""
    figure, (old, rate, *levels) = panels(
        "Retirees per worker",
        f"Interest rate, points from {BASE_YEAR}",
        f"Technology in production, {INDEX}",
        f"Technology in services, {INDEX}",
        rows=2,
        sharex=True,
    )
    lines = [
        ("Steady states, pooled pensions", states.scenario(), BLACK, "-"),
        ("Steady states, cohorts' own pensions", states.scenario(0, "cohort"), GREY, "--"),
        ("Transition", paths.projected["full"], RED, "-"),
        ("Transition with constant survival", paths.projected["entrants"], GREEN, ":"),
    ]
    for label, table, color, style in lines:
        years = table.loc[FIRST_YEAR:LAST_YEAR]
        options = {"label": label, "color": color, "linestyle": style}
        old.plot(years["old_age_dependency"], **options)
        rate.plot(100 * (years["interest_rate"] - years["interest_rate"][BASE_YEAR]), **options)
        for panel, domain in zip(levels, DOMAINS, strict=True):
            panel.plot(indexed(years[f"technology_{domain}"]), **options)
    legend_below(figure, 2)
    start = paths.projected["full"].index[0]
    return Plot(
        figure,
        f"The transitions start in {start}, and their entrants are each year's 20-year-olds. "
        f"Constant survival is that of {start}. The cost of licenses does not change.",
    )


def _decay_label(decay: float) -> str:
    return f"Cost falls {100 * decay:g}% a year" if decay else "Constant cost"

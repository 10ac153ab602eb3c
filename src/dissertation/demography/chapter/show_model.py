"""Figures of the model: against population growth, by year, and along transitions."""

from dissertation.demography.chapter.inputs import (
    BASE_YEAR,
    COST_DECAYS,
    DOMAINS,
    END_YEAR,
    FIRST_YEAR,
    LAST_YEAR,
)
from dissertation.demography.chapter.plots import ASSET_TITLES, INDEX, draw_domains, panels
from dissertation.demography.chapter.summaries import (
    INVESTMENT,
    Bases,
    Tables,
    by_year,
    indexed,
    of_domains,
    production_share,
    relative,
    scenario,
    sweep_of,
    transition,
)
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    GREEN,
    GREY,
    PURPLE,
    RED,
    legend_below,
    save_figure,
)
from dissertation.pipeline.study import Files

GROWTH = "Population growth, percent"
SWEEP_NOTE = f"Each point is a steady state with the survival rates of {FIRST_YEAR}."
YEARS_NOTE = "Each year is a steady state with its own survival rates and dependency ratio."
DECAY_STYLES = dict(zip(COST_DECAYS, ("-", "--", ":"), strict=True))


def sweep_prices(tables: Tables, bases: Bases, files: Files) -> None:
    sweep = sweep_of(tables)
    figure, (old, rate, wages) = panels(
        "Retirees per worker", "Interest rate, percent", "Wages", xlabel=GROWTH
    )
    old.plot(sweep["old_age_dependency"], color=BLACK)
    rate.plot(100 * sweep["interest_rate"], color=BLACK)
    draw_domains(wages, of_domains(sweep, "wages"))
    legend_below(figure)
    caption = "Age structure and factor prices against population growth"
    save_figure(
        figure,
        files,
        caption=caption,
        basis=bases["model"],
        note=SWEEP_NOTE,
        replicates="Figure 2.6",
    )


def sweep_inputs(tables: Tables, bases: Bases, files: Files) -> None:
    sweep = sweep_of(tables)
    figure, (shares, workers) = panels(
        "Production's share of each input", "Workers in production over services", xlabel=GROWTH
    )
    for name, color in {"human_capital": GREEN, "machines": RED, "structures": PURPLE}.items():
        label = name.replace("_", " ").capitalize()
        shares.plot(production_share(sweep, name), color=color, label=label)
    workers.plot(relative(of_domains(sweep, "workers")), color=BLACK)
    legend_below(figure)
    caption = "The allocation of inputs against population growth"
    save_figure(
        figure,
        files,
        caption=caption,
        basis=bases["model"],
        note=SWEEP_NOTE,
        replicates="Figure 2.7",
    )


def sweep_technology(tables: Tables, bases: Bases, files: Files) -> None:
    technology = of_domains(sweep_of(tables), "technology")
    figure, axes = panels("Production", "Services", "Production over services", xlabel=GROWTH)
    for panel, domain in zip(axes, DOMAINS, strict=False):
        draw_domains(panel, technology[[domain]])
    axes[2].plot(relative(technology), color=BLACK)
    axes[0].set_ylabel("Technology level")
    caption = "Technology against population growth"
    note = f"{SWEEP_NOTE} The panels have different scales."
    save_figure(
        figure, files, caption=caption, basis=bases["model"], note=note, replicates="Figure 2.8"
    )


def yearly_prices(tables: Tables, bases: Bases, files: Files) -> None:
    years = scenario(tables["years"]).loc[:END_YEAR]
    figure, (growth, rate, wages) = panels(
        "Fitted growth, percent", f"Interest, points from {BASE_YEAR}", f"Wages, {INDEX}"
    )
    growth.plot(100 * years["growth"], color=BLACK)
    rate.plot(100 * (years["interest_rate"] - years["interest_rate"][BASE_YEAR]), color=BLACK)
    draw_domains(wages, indexed(of_domains(years, "wages")))
    legend_below(figure)
    caption = "Fitted population growth and factor prices"
    save_figure(
        figure,
        files,
        caption=caption,
        basis=bases["model"],
        note=YEARS_NOTE,
        replicates="Figure 2.9",
    )


def yearly_technology(tables: Tables, bases: Bases, files: Files) -> None:
    technology = of_domains(scenario(tables["years"]).loc[:END_YEAR], "technology")
    figure, (levels, ratio) = panels(f"Technology, {INDEX}", "Production over services")
    draw_domains(levels, indexed(technology))
    ratio.plot(relative(technology), color=BLACK)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Technology by year",
        basis=bases["model"],
        note=YEARS_NOTE,
        replicates="Figure 2.10",
    )


def yearly_investment(tables: Tables, bases: Bases, files: Files) -> None:
    years = scenario(tables["years"]).loc[:END_YEAR]
    figure, axes = panels(*ASSET_TITLES.values(), sharey=True)
    for panel, name in zip(axes, INVESTMENT.values(), strict=True):
        draw_domains(panel, indexed(of_domains(years, name)))
    axes[0].set_ylabel(INDEX)
    legend_below(figure)
    caption = "The model's gross investment per worker"
    save_figure(
        figure,
        files,
        caption=caption,
        basis=bases["model"],
        note=YEARS_NOTE,
        replicates="Figure 2.11",
    )


def investment_against_data(tables: Tables, bases: Bases, files: Files) -> None:
    titles = [f"{title}, {domain}" for domain in DOMAINS for title in ASSET_TITLES.values()]
    figure, axes = panels(*titles, rows=2, sharex=True, sharey=True)
    cells = [(domain, asset) for domain in DOMAINS for asset in ASSET_TITLES]
    for panel, (domain, asset) in zip(axes, cells, strict=True):
        observed = indexed(by_year(tables["accounts"], asset)[domain]).loc[FIRST_YEAR:]
        panel.plot(observed, color=GREY, marker=".", linewidth=0.8, label="National accounts")
        for decay, style in DECAY_STYLES.items():
            model = scenario(tables["years"], decay)[f"{INVESTMENT[asset]}_{domain}"]
            panel.plot(indexed(model).loc[:END_YEAR], style, color=BLACK, label=_decay_label(decay))
    for panel in axes[::3]:
        panel.set_ylabel(INDEX)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Investment per worker in the model and in the data",
        basis=(bases["model"], bases["accounts"]),
        note="The black lines are the model under three paths of the cost of licenses.",
        replicates="Figure 2.12",
    )


def projected_technology(tables: Tables, bases: Bases, files: Files) -> None:
    figure, axes = panels("Production", "Services", sharey=True)
    for panel, domain in zip(axes, DOMAINS, strict=True):
        for decay, style in DECAY_STYLES.items():
            technology = indexed(scenario(tables["years"], decay)[f"technology_{domain}"])
            panel.plot(technology, style, color=BLACK, label=_decay_label(decay))
    axes[0].set_ylabel(f"Technology, {INDEX}")
    legend_below(figure)
    caption = f"Technology to {LAST_YEAR} under three paths of the cost of licenses"
    save_figure(
        figure,
        files,
        caption=caption,
        basis=bases["model"],
        note=YEARS_NOTE,
        replicates="Figure 2.13",
    )


def stylized_transition(tables: Tables, bases: Bases, files: Files) -> None:
    path = tables["stylized"].set_index("year").loc[:150]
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
    save_figure(
        figure,
        files,
        caption="A stylized transition under perfect foresight",
        basis=bases["model"],
        note="From a steady state without growth, entrants fall by 1% a year for 30 years and the "
        "cost of licenses by 1.5% a year for 20. Survival stays as it is.",
    )


def projected_transition(tables: Tables, bases: Bases, files: Files) -> None:
    figure, (old, rate, *levels) = panels(
        "Retirees per worker",
        f"Interest rate, points from {BASE_YEAR}",
        f"Technology in production, {INDEX}",
        f"Technology in services, {INDEX}",
        rows=2,
        sharex=True,
    )
    lines = [
        ("Steady states, pooled pensions", scenario(tables["years"]), BLACK, "-"),
        (
            "Steady states, cohorts' own pensions",
            scenario(tables["years"], 0, "cohort"),
            GREY,
            "--",
        ),
        ("Transition", transition(tables["projected"], "full"), RED, "-"),
        (
            "Transition with constant survival",
            transition(tables["projected"], "entrants"),
            GREEN,
            ":",
        ),
    ]
    for label, states, color, style in lines:
        states = states.loc[FIRST_YEAR:LAST_YEAR]
        options = {"label": label, "color": color, "linestyle": style}
        old.plot(states["old_age_dependency"], **options)
        rate.plot(100 * (states["interest_rate"] - states["interest_rate"][BASE_YEAR]), **options)
        for panel, domain in zip(levels, DOMAINS, strict=True):
            panel.plot(indexed(states[f"technology_{domain}"]), **options)
    legend_below(figure, 2)
    start = tables["projected"]["year"].min()
    save_figure(
        figure,
        files,
        caption="The transition beside the yearly steady states",
        basis=bases["model"],
        note=f"The transitions start in {start}, and their entrants are each year's 20-year-olds. "
        f"Constant survival is that of {start}. The cost of licenses does not change.",
    )


def _decay_label(decay: float) -> str:
    return f"Cost falls {100 * decay:g}% a year" if decay else "Constant cost"

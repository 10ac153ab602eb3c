"""`dissertation demography`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation import demography
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.demography.economy import last_age
from dissertation.demography.population import dependency_ratio
from dissertation.demography.steady_state import Pensions
from dissertation.demography.years import by_model_age
from dissertation.reading.options import Column

HEADLINES = {
    "old_age_dependency": "Retirees per worker",
    "interest_rate": "Interest rate",
    "output": "Output per head",
}
ROWS_PRINTED = 12
LARGE_GAP = 1e-3

command = shared.engine_group("demography", "Population aging and the choice of technology.")


@dataclass(frozen=True)
class ModelFile:
    economy: demography.Economy = field(default_factory=demography.Economy)
    entry_age: int = 20
    cost_decay: float = 0.0
    base_year: int | None = None
    pensions: Pensions | None = None

    def __post_init__(self) -> None:
        if not self.cost_decay < 1:
            raise ValueError(f"cost_decay is {self.cost_decay}, but must be below 1.")


@command.command()
@shared.reports(reads_table=True)
@click.argument("table", type=shared.FILE)
@click.option("--model", type=shared.FILE, help="A TOML file; see `example`.")
@shared.column_option("year")
@shared.column_option("age")
@shared.column_option("population")
@shared.column_option("survival")
@click.option("--transition", is_flag=True, help="Solve the path under perfect foresight.")
@click.option("--final-growth", type=float, help="Of entrants after the last year; else 0.")
@click.option("--periods", type=click.IntRange(min=1), help="The length of the transition.")
def solve(run: Run, table: Path, model: Path | None, transition: bool, **options: Any) -> Report:
    """A steady state for each year of TABLE, or the transition through its years.

    TABLE has a row for each year and single age, with the population and its probability of
    survival to the next age.

    \b
    Examples:
      dissertation demography solve country.csv --out results
      dissertation demography solve country.xlsx --population Persons --transition
    """
    if not transition and (options["periods"] or options["final_growth"] is not None):
        raise click.UsageError("--periods and --final-growth belong to --transition.")
    declared = run.toml(model, ModelFile)
    country = _read(run, table, declared, options)
    run.progress("Solving")
    try:
        with blaming(table, model):
            if transition:
                growth = options["final_growth"] or 0.0
                path, values = _transition(run, declared, country, growth, options["periods"])
            else:
                path, values = _steady_states(declared, country)
    except demography.SolverError as error:
        raise shared.NotSolved(str(error)) from None
    sectors = declared.economy.sectors
    columns = ["year", *HEADLINES, *(f"technology_{sector}" for sector in sectors)]
    some = np.unique(np.linspace(0, len(path) - 1, ROWS_PRINTED).round().astype(int))
    title = "Transition" if transition else "Steady states"
    return Report(
        f"{title} from {path['year'].iloc[0]} to {path['year'].iloc[-1]}",
        as_text(path[columns].iloc[some]),
        values,
        {
            "headlines": Listing("Prices, output and technology", path[columns]),
            "equilibria": Listing("All variables, per head of the population", path, is_long=True),
        },
        {"paths": (f"{title} by year", lambda: _draw(path, sectors))},
    )


def _read(run: Run, path: Path, model: ModelFile, headings: dict[str, Any]) -> pd.DataFrame:
    def column(name: str, kind: Any, **limits: Any) -> Column:
        return Column(name, kind, heading=headings[name] or "", **limits)

    columns = [
        column("year", "integer"),
        column("age", "integer", min=0),
        column("population", "number", min=0, may_be_missing=True),
        column("survival", "number", min=0, max=1, may_be_missing=True),
    ]
    table = run.table(path, columns, key=("year", "age"))
    frame, first, last = table.frame, model.entry_age, model.entry_age + last_age(model.economy)
    is_used = frame["age"].between(first, last)
    table.refuse(is_used & frame["population"].isna(), "population", "is missing")
    is_at_risk = frame["age"].between(first + 1, last - 1)
    table.refuse(is_at_risk & frame["survival"].isna(), "survival", "is missing")
    table.refuse(is_at_risk & (frame["survival"] == 0), "survival", f"ends life before {last}")
    if not is_used.all():
        run.note(f"{(~is_used).sum():,} row(s) lie outside the model's ages, {first} to {last}.")
    return table.sorted(["year", "age"])


def _steady_states(model: ModelFile, country: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
    years = demography.steady_states_by_year(
        model.economy,
        country,
        entry_age=model.entry_age,
        cost_decay=model.cost_decay,
        base_year=model.base_year,
        pensions=model.pensions or "pooled",
    )
    return years.reset_index(), {"residual": years["residual"].max()}


def _transition(
    run: Run, model: ModelFile, country: pd.DataFrame, final_growth: float, periods: int | None
) -> tuple[pd.DataFrame, dict[str, Any]]:
    if model.pensions == "pooled":
        raise ValueError('A transition has no pooled pensions. Write pensions = "cohort".')
    economy = model.economy
    years, population, survival = by_model_age(economy, country, model.entry_age)
    if (gaps := np.diff(years) > 1).any():
        raise ValueError(
            f"A transition needs every year, but {years[gaps.argmax()] + 1} is absent."
        )
    ratio = dependency_ratio(economy, population[0])
    growth = float(demography.fit_growth(economy, survival[0], old_age_dependency=ratio))
    run.note(
        f"The path starts from a stable population with the dependency ratio of {years[0]}. Then "
        f"only survival and the entrants at age {model.entry_age} follow the table."
    )
    base_year = years[0] if model.base_year is None else model.base_year
    found = demography.solve_transition(
        economy,
        survival,
        entrants=population[:, 0],
        license_cost_factor=(1.0 - model.cost_decay) ** (years - base_year),
        initial_growth=growth,
        final_growth=final_growth,
        periods=periods,
    )
    if found.terminal_gap > LARGE_GAP:
        run.note(f"The path ends {found.terminal_gap:.1%} off its steady state. Raise --periods.")
    path = found.path.to_frame().reset_index(drop=True)
    path.insert(0, "year", years[0] + np.arange(len(path)))
    values = {"initial_growth": growth, "terminal_gap": found.terminal_gap}
    return path, values | {"residual": path["residual"].max()}


def _draw(path: pd.DataFrame, sectors: tuple[str, ...]) -> Figure:
    figure, grid = new_figure(2, 2, height=4.2, sharex=True)
    *panels, last = grid.flat
    marker = "o" if len(path) < 8 else None
    for axes, (column, title) in zip(panels, HEADLINES.items(), strict=True):
        axes.plot(path["year"], path[column], marker=marker)
        axes.set_title(title)
    for sector in sectors:
        level = path[f"technology_{sector}"]
        last.plot(path["year"], level, marker=marker, label=label(sector))
    last.set_title("Technology")
    last.locator_params("x", integer=True)
    last.legend()
    return figure


def _example() -> dict[str, str]:
    cells = pd.MultiIndex.from_product([range(2000, 2031), range(20, 101)], names=["year", "age"])
    table = cells.to_frame(index=False)
    since = table["year"] - 2000
    survival = np.exp(-5e-5 * np.exp(0.09 * table["age"] - 0.01 * since))
    alive = survival.groupby(table["year"]).cumprod() / survival
    cohort = since - (table["age"] - 20)  # growth of 0.5% until those who enter in 2000, then -1%
    entrants = 5e5 * np.exp(np.where(cohort < 0, 0.005, -0.01) * cohort)
    table = table.assign(population=(entrants * alive).astype(int), survival=survival.round(5))
    return {
        "model.toml": shared.example_text("demography.toml"),
        "synthetic_country.csv": table.to_csv(index=False, lineterminator="\n"),
    }


_SOLVE = "dissertation demography solve {synthetic_country.csv} --model {model.toml}"
shared.add_example(
    command, _example, _SOLVE + " --out {results}", _SOLVE + " --transition --out {transition}"
)

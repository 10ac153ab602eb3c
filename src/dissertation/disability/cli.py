"""`dissertation disability`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation import disability
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.reading.options import Column

RESERVED = ("probability", "density", "effective_size", "moving", "other")

command = shared.engine_group("disability", "The double-index estimator of Klein and Vella.")


@dataclass(frozen=True)
class Index:
    variables: list[str]
    sign: Literal[1, -1] = 1


@dataclass(frozen=True)
class ModelFile:
    outcome: str
    indices: dict[str, Index]

    def __post_init__(self) -> None:
        if len(self.indices) != 2:
            raise ValueError(f"There must be two indices, not {len(self.indices)}.")
        if taken := [name for name in self.indices if name in RESERVED]:
            raise ValueError(f"{taken[0]!r} cannot name an index: the results need that name.")


@command.command()
@shared.reports(reads_table=True)
@click.argument("data", type=shared.FILE)
@click.option("--model", type=shared.FILE, required=True, help="A TOML file; see `example`.")
@click.option("--starts", type=click.IntRange(1, 10_000), default=3, help="Starts of the search.")
@click.option("--max-iterations", type=click.IntRange(min=1), default=300, help="For each search.")
@click.option(
    "--bootstrap",
    type=click.IntRange(2, 1_000_000),
    metavar="DRAWS",
    help="Add bands and the test of interaction.",
)
@shared.level_option
@shared.seed_option
def fit(run: Run, data: Path, model: Path, **options: Any) -> Report:
    """Fit P(y = 1) = h(index 1, index 2), with h unknown, to DATA: a row for each person.

    \b
    Examples:
      dissertation disability fit people.csv --model model.toml --out results
      dissertation disability fit survey.dta --model model.toml --missing -8 --bootstrap 200
    """
    declared = run.toml(model, ModelFile)
    (first_name, first), (second_name, second) = declared.indices.items()
    names = list(dict.fromkeys([declared.outcome, *first.variables, *second.variables]))
    columns = [Column(names[0], "number", values=(0, 1), may_be_missing=True)]
    columns += [Column(name, "number", may_be_missing=True) for name in names[1:]]
    people = run.table(data, columns).sorted(names)
    seed, level = options["seed"], options["level"]
    with blaming(data, model):
        found = disability.DoubleIndex(
            people,
            declared.outcome,
            first.variables,
            second.variables,
            signs=(first.sign, second.sign),
            names=(first_name, second_name),
        ).fit(
            n_starts=options["starts"],
            seed=seed,
            max_iterations=options["max_iterations"],
            progress=run.progress,
        )
    parameters = found.parameters.assign(pvalue=found.pvalues).join(found.conf_int(1 - level))
    curves = {name: found.average_structural_function(name) for name in declared.indices}
    averages = pd.concat(curves, names=["index"])
    tables = {
        "parameters": ("Free coefficients", parameters),
        "partial_effects": ("Average partial effects", found.average_partial_effects()),
        "interaction": ("The fall from the 5th to the 95th percentile", found.interaction_table()),
    }
    summary = str(found.summary())
    if options["bootstrap"]:
        draws = found.bootstrap(n_draws=options["bootstrap"], seed=seed, progress=run.progress)
        bands = draws.average_structural_function(level=level)[["lower", "upper"]]
        averages = averages.join(bands)
        averages.loc[averages["probability"].isna(), ["lower", "upper"]] = np.nan
        test = draws.interaction_test(level=level).rename_axis("statistic")
        tables["interaction_test"] = "Double differences; judge by excess", test
        summary += f"\nDouble differences; judge by excess\n{as_text(test.reset_index())}"
    tables["structural_functions"] = "Average structural functions", averages
    surface = found.surface()
    return Report(
        f"Double index for {declared.outcome}",
        summary,
        {"log_likelihood": found.llf, "n_persons": found.nobs, "n_dropped": found.n_dropped},
        {name: Listing(text, frame.reset_index()) for name, (text, frame) in tables.items()}
        | {"surface": Listing("The link on a grid", surface, is_long=True)},
        {
            "link": (
                "The link, left blank where the data is thin",
                lambda: _draw_link(surface, declared.outcome),
            ),
            "structural_functions": (
                "The probability along each index, averaged over the other",
                lambda: _draw_averages(averages, declared.outcome),
            ),
        },
        bool(found.converged),
        lambda path: disability.save_fit(found, path),
    )


def _draw_link(surface: pd.DataFrame, outcome: str) -> Figure:
    first, second = surface.columns[:2]
    grid = surface.pivot(index=second, columns=first, values="probability")
    figure, axes = new_figure(height=4)
    mesh = axes.pcolormesh(grid.columns, grid.index, grid, rasterized=True)
    figure.colorbar(mesh, label=f"P({outcome} = 1)")
    axes.set(xlabel=first, ylabel=second)
    axes.grid(False)
    return figure


def _draw_averages(averages: pd.DataFrame, outcome: str) -> Figure:
    figure, panels = new_figure(1, 2, height=2.6, sharey=True)
    for axes, (name, curve) in zip(panels, averages.groupby("index", sort=False), strict=True):
        axes.plot(curve["at"], curve["probability"])
        if "lower" in curve:
            axes.fill_between(curve["at"], curve["lower"], curve["upper"], alpha=0.2, linewidth=0)
        axes.set_xlabel(name)
    panels[0].set_ylabel(f"P({outcome} = 1)")
    return figure


def _example() -> dict[str, str]:
    rng, n = np.random.default_rng(0), 3000
    people = pd.DataFrame(
        {
            "age": rng.uniform(50, 90, n).round(1),
            "grip": rng.normal(28, 7, n).round(1),
            "arthritis": rng.binomial(1, 0.3, n),
            "income_rank": rng.uniform(0, 100, n).round(1),
            "schooling": rng.integers(4, 19, n),
            "partner": rng.binomial(1, 0.6, n),
        }
    )
    capacity = (people.eval("-age + 1.5 * grip - 8 * arthritis") + 30) / 16
    environment = (people.eval("income_rank + 4 * schooling + 15 * partner") - 103) / 35
    risk = -0.5 - 0.9 * capacity - 0.6 * environment + 0.2 * capacity * environment
    people.insert(0, "disabled", (risk > rng.normal(size=n)).astype(int))
    return {
        "model.toml": shared.example_text("disability.toml"),
        "synthetic_people.csv": people.to_csv(index=False, lineterminator="\n"),
    }


shared.add_example(
    command,
    _example,
    "dissertation disability fit {synthetic_people.csv} --model {model.toml} --out {results}",
)

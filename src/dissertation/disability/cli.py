"""`dissertation disability`."""

from dataclasses import dataclass, replace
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
from dissertation.disability.terms import parse
from dissertation.reading.options import Column

RESERVED = ("probability", "density", "effective_size", "moving", "other")

command = shared.engine_group("disability", "Binary outcomes with one index or two.")


@dataclass(frozen=True)
class Index:
    variables: list[str]
    sign: Literal[1, -1] = 1


@dataclass(frozen=True)
class ModelFile:
    outcome: str
    indices: dict[str, Index]
    weights: str | None = None
    clusters: str | None = None

    def __post_init__(self) -> None:
        if len(self.indices) not in (1, 2):
            raise ValueError(f"There must be one index or two, not {len(self.indices)}.")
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
    help="Take bands and the test of interaction from a bootstrap.",
)
@click.option(
    "--smoother",
    type=click.Choice(["spline", "paper"]),
    default="spline",
    help="Of the link. The paper's flattens it.",
)
@shared.level_option
@shared.seed_option
def fit(run: Run, data: Path, model: Path, **options: Any) -> Report:
    """Fit P(y = 1) = h(index 1, index 2) or h(index), with h unknown, to DATA: a row a person.

    \b
    Examples:
      dissertation disability fit people.csv --model model.toml --out results
      dissertation disability fit survey.dta --model model.toml --missing -8 --bootstrap 200
    """
    declared = run.toml(model, ModelFile)
    if len(declared.indices) == 1 and (options["bootstrap"] or options["smoother"] == "paper"):
        raise click.UsageError("--bootstrap and --smoother paper need a model with two indices.")
    people = _read_people(run, data, declared)
    level = options["level"]
    with blaming(data, model):
        found = _estimate(run, people, declared, options)
    parameters = found.parameters.assign(pvalue=found.pvalues).join(found.conf_int(1 - level))
    effects = found.average_partial_effects(level=level)
    tables = {
        "parameters": Listing("Free coefficients", parameters.reset_index()),
        "partial_effects": Listing("Average partial effects", effects.reset_index()),
    }
    summary, figures = str(found.summary()), {}
    if isinstance(found, disability.SingleIndexResults):
        curves = {name: found.average_structural_function(level=level) for name in declared.indices}
        averages = pd.concat(curves, names=["index"])
    else:
        averages, test = _averages_and_test(run, found, options)
        falls = found.interaction_table().reset_index()
        tables["interaction"] = Listing("The fall from the 5th to the 95th percentile", falls)
        if test is not None:
            caption = "Double differences; judge by excess"
            test = test.rename_axis("statistic").reset_index()
            tables["interaction_test"] = Listing(caption, test)
            summary += f"\n{caption}\n{as_text(test)}"
        surface = found.surface()
        tables["surface"] = Listing("The link on a grid", surface, is_long=True)
        figures["link"] = (
            "The link, left blank where the data is thin",
            lambda: _draw_link(surface, declared.outcome),
        )
    tables["structural_functions"] = Listing("Average structural functions", averages.reset_index())
    figures["structural_functions"] = (
        "The probability along each index, averaged over any other",
        lambda: _draw_averages(averages, declared.outcome),
    )
    return Report(
        f"{'Single' if len(declared.indices) == 1 else 'Double'} index for {declared.outcome}",
        summary,
        {"log_likelihood": found.llf, "n_persons": found.nobs, "n_dropped": found.n_dropped},
        tables,
        figures,
        bool(found.converged),
        lambda path: disability.save_fit(found, path),
    )


def _read_people(run: Run, data: Path, declared: ModelFile) -> pd.DataFrame:
    texts = [text for index in declared.indices.values() for text in index.variables]
    sheet = run.sheet(data, [declared.outcome, *(parse(text).variable for text in texts)])
    columns = {name: Column(name, "number", values=(0, 1)) for name in [declared.outcome]}
    for term in (parse(text, sheet.headings) for text in texts):
        column = Column(term.variable, "text" if term.is_categorical else "number")
        columns.setdefault(term.variable, column)
    if declared.weights is not None:
        columns.setdefault(declared.weights, Column(declared.weights, "number", min=0))
    if declared.clusters is not None:
        columns.setdefault(declared.clusters, Column(declared.clusters, "text"))
    wanted = [replace(column, may_be_missing=True) for column in columns.values()]
    return run.table(sheet, wanted).sorted(list(columns))


def _estimate(
    run: Run, people: pd.DataFrame, declared: ModelFile, options: dict[str, Any]
) -> "disability.SingleIndexResults | disability.DoubleIndexResults":
    survey: dict[str, Any] = {"weights": declared.weights, "clusters": declared.clusters}
    search = {name: options[name] for name in ("seed", "max_iterations")}
    search |= {"n_starts": options["starts"], "progress": run.progress}
    (name, first), *others = declared.indices.items()
    given = people, declared.outcome, first.variables
    if not others:
        return disability.SingleIndex(*given, sign=first.sign, name=name, **survey).fit(**search)
    ((other, second),) = others
    model = disability.DoubleIndex(
        *given, second.variables, signs=(first.sign, second.sign), names=(name, other), **survey
    )
    return model.fit(smoother=options["smoother"], **search)


def _averages_and_test(
    run: Run, found: "disability.DoubleIndexResults", options: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    level = options["level"]
    curves = {k: found.average_structural_function(k, level=level) for k in found.indices()}
    averages = pd.concat(curves, names=["index"])
    if not options["bootstrap"]:
        return averages, found.interaction_test(level=level) if found.smoother == "spline" else None
    seed = options["seed"]
    draws = found.bootstrap(n_draws=options["bootstrap"], seed=seed, progress=run.progress)
    bands = draws.average_structural_function(level=level)[["lower", "upper"]]
    averages = averages[["at", "probability", "thin_share"]].join(bands)
    averages.loc[averages["probability"].isna(), ["lower", "upper"]] = np.nan
    return averages, draws.interaction_test(level=level)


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
    curves = averages.groupby("index", sort=False)
    figure, _ = new_figure(1, len(curves), height=2.6, sharey=True)
    panels = figure.axes
    for axes, (name, curve) in zip(panels, curves, strict=True):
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

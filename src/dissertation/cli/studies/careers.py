"""`dissertation careers`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click
import numpy as np
import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import published_model
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.cli.studies.careers_rank import example_draws, rank
from dissertation.numerics.plain import nearest
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.reading.options import Column

if TYPE_CHECKING:
    from matplotlib.figure import Figure

command = shared.engine_group(
    "careers", "The career model of Keane and Wolpin, and decision rules."
)
command.add_command(rank)


@dataclass(frozen=True)
class PolicyFile:
    tuition_subsidy: float = 0.0
    changes: dict[str, Any] = field(default_factory=dict)
    types: list[int] | None = None


@dataclass(frozen=True)
class Start:
    h16: int
    share: float
    p_school_at_15: float


@dataclass(frozen=True)
class ModelFile:
    published: Literal["extended", "kw1997", "kw1994_1", "kw1994_2", "kw1994_3"] = "extended"
    n_periods: int | None = None
    max_schooling: int | None = None
    initial_conditions: list[Start] | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    policy: PolicyFile = PolicyFile()


@command.command()
@shared.reports(reads_table=True)
@click.option("--model", type=shared.FILE, help="A TOML file; see `example`.")
@click.option("--subsidy", type=float, metavar="DOLLARS", help="Replaces the file's subsidy.")
@click.option("--parameters", type=shared.FILE, help="A table of name and value, to replace some.")
@click.option("--persons", type=click.IntRange(min=2), default=50_000, help="Of each type.")
@shared.seed_option
def simulate(run: Run, model: Path | None, parameters: Path | None, **options: Any) -> Report:
    """Solve and simulate the career model with and without a policy.

    \b
    Examples:
      dissertation careers simulate --subsidy 2000
      dissertation careers simulate --model model.toml --parameters mine.xlsx --out results
    """
    declared = run.toml(model, ModelFile)
    subsidy = declared.policy.tuition_subsidy if options["subsidy"] is None else options["subsidy"]
    with blaming(model):
        chosen = _model(declared)
        changes = _dotted(declared.policy.changes)
        policy = careers.Policy(
            tuition_subsidy=subsidy, changes=changes, types=declared.policy.types
        )
    if not (subsidy or changes or model or options["subsidy"] == 0):
        raise BuildError("There is no policy to simulate. Give --subsidy DOLLARS or --model M.")
    with blaming(model, parameters):
        chosen = chosen.with_parameters(_values(run, parameters, chosen) if parameters else {})
        found = careers.policy_effects(
            chosen,
            policy,
            n_persons=options["persons"],
            seed=options["seed"],
            progress=run.progress,
        )
    outcomes = found.outcomes
    everyone = outcomes[outcomes["group"] == "general"].drop(columns="group")
    by_type = outcomes.query("outcome == 'schooling' and group != 'general'")
    by_type = by_type.drop(columns="outcome").assign(share=found.type_shares.to_numpy())
    used = pd.DataFrame(chosen.parameters.items(), columns=["name", "value"])
    return Report(
        f"A policy in the career model {declared.published!r}, over {chosen.n_periods} years",
        f"{as_text(everyone, '.3f')}\nFinal schooling by type\n{as_text(by_type, '.3f')}\n"
        "The standard errors are those of the simulation. The parameters are taken as known.",
        {"schooling": found.schooling.to_dict(), "n_persons": found.n_persons},
        {
            "outcomes": Listing("Means with and without the policy", outcomes),
            "final_schooling": Listing("Shares by years of schooling", found.final_schooling),
            "choice_shares": Listing("Shares by age and choice", found.choice_shares, is_long=True),
            "parameters": Listing("The parameters without the policy", used),
        },
        {"careers": ("Choices by age, and final schooling", lambda: _draw(found))},
    )


def _model(declared: ModelFile) -> "careers.Model":
    changed: dict[str, Any] = {
        "n_periods": declared.n_periods,
        "max_schooling": declared.max_schooling,
        "initial_conditions": declared.initial_conditions
        and [vars(row) for row in declared.initial_conditions],
    }
    given = {name: value for name, value in changed.items() if value is not None}
    model = replace(published_model(declared.published), **given)
    return model.with_parameters(_dotted(declared.parameters))


def _dotted(table: Mapping[str, Any]) -> dict[str, Any]:
    """TOML reads discount.delta as a table within a table, unless it stands in quotes."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        is_table = isinstance(value, dict)
        inner = {f"{key}.{k}": v for k, v in _dotted(value).items()} if is_table else {key: value}
        if twice := flat.keys() & inner.keys():
            raise ValueError(f"The parameter {min(twice)} is given twice.")
        flat |= inner
    return flat


def _values(run: Run, path: Path, model: "careers.Model") -> dict[str, float]:
    table = run.table(path, [Column("name", "text"), Column("value", "number")], key=["name"])
    names = table.frame["name"]
    if (unknown := ~names.isin(model.parameters)).any():
        hint = nearest(names[unknown].iloc[0], model.parameters).partition(" Valid")[0]
        table.refuse(unknown, "name", f"is no parameter of this model. {hint.rstrip('.')}")
    return dict(zip(names, table.frame["value"], strict=True))


def _draw(found: "careers.Effects") -> "Figure":
    figure, (left, right) = new_figure(1, 2, height=3)
    shares, final = (
        t[t["group"] == "general"] for t in (found.choice_shares, found.final_schooling)
    )
    for choice, own in shares.groupby("choice", sort=False):
        (line,) = left.plot(own["age"], own["baseline"], linestyle="-", label=label(choice))
        left.plot(own["age"], own["policy"], linestyle=":", color=line.get_color())
    left.set(xlabel="Age", ylabel="Share (dotted: with the policy)", ylim=(0, 1))
    left.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1)
    for shift, arm in zip((-0.2, 0.2), ("baseline", "policy"), strict=True):
        right.bar(np.add(final["h"], shift), final[arm], width=0.4, label=arm.capitalize())
    right.set(xlabel="Years of schooling", ylabel="Share")
    right.locator_params(axis="x", integer=True)
    right.legend()
    return figure


shared.add_example(
    command,
    lambda: {"model.toml": shared.example_text("careers.toml"), **example_draws()},
    "dissertation careers simulate --model {model.toml} --out {results}",
    "dissertation careers rank {synthetic_draws.csv} --estimate {synthetic_estimate.csv} "
    "--out {ranking}",
)

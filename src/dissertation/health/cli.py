"""`dissertation health`."""

from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation import health
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.reading.options import Column
from dissertation.reading.tables import Table

CAPTIONS = {
    "emission": "The chance of each answer in each state",
    "persistence": "The chance of staying in a state, given survival",
    "transition": "The chance of each next state",
    "entry": "The chance of each state in a person's first row",
}
AGES_PRINTED = 8

command = shared.engine_group("health", "Hidden Markov models for panels of categorical answers.")


@command.command()
@shared.reports(reads_table=True)
@click.argument("panel", type=shared.FILE)
@click.option("--model", type=shared.FILE, required=True, help="A TOML file; see `example`.")
@click.option(
    "--method",
    type=click.Choice(["full", "two_step", "closed_form"]),
    default="full",
    help="The last two need three measures.",
)
@click.option("--starts", type=click.IntRange(1, 10_000), default=5, help="Starts of the search.")
@click.option("--max-iterations", type=click.IntRange(min=1), default=10_000, help="For each.")
@click.option(
    "--bootstrap",
    type=click.IntRange(2, 1_000_000),
    metavar="DRAWS",
    help="Add standard errors and intervals.",
)
@shared.level_option
@shared.seed_option
def fit(run: Run, panel: Path, model: Path, **options: Any) -> Report:
    """Fit a hidden Markov model to PANEL: a row for each person and wave.

    \b
    Examples:
      dissertation health fit panel.csv --model model.toml --out results
      dissertation health fit elsa.dta --model model.toml --bootstrap 200
    """
    declared = run.toml(model, health.Model)
    data = _read(run, panel, declared)
    with blaming(panel, model):
        found = health.fit(
            declared,
            data,
            method=options["method"],
            n_starts=options["starts"],
            n_draws=options["bootstrap"] or 0,
            level=options["level"],
            seed=options["seed"],
            max_iterations=options["max_iterations"],
            progress=run.progress,
        )
    estimates = found.parameters.dropna(axis=1, how="all").reset_index()
    parts = {kind: _part(estimates, kind) for kind in CAPTIONS}
    tables = {kind: Listing(CAPTIONS[kind], part) for kind, part in parts.items()}
    shares = found.shares.add_prefix("state_").rename_axis(index="age", columns=None).reset_index()
    tables["shares"] = Listing("The share of each state among the living", shares)
    if run.is_saved and np.isfinite(found.log_likelihood):
        states = health.state_probabilities(declared, found.chain, data).add_prefix("state_")
        who = data[[declared.person, declared.wave or declared.age]]
        caption = "The chance of each state, given the person's whole history"
        tables["states"] = Listing(caption, pd.concat([who, states], axis=1), is_long=True)
    ages = parts["persistence"]["age"].unique()
    few = parts["persistence"]["age"].isin(ages[:: -(-len(ages) // AGES_PRINTED)])
    summary = [found.message, f"Log likelihood: {found.log_likelihood:.3f}, BIC: {found.bic:.1f}"]
    summary += [CAPTIONS["emission"], as_text(parts["emission"], ".3f")]
    summary += [CAPTIONS["persistence"], as_text(parts["persistence"][few], ".3f")]
    names = ("log_likelihood", "bic", "n_persons", "n_parameters", "message")
    return Report(
        f"Hidden Markov model of {found.n_persons:,} persons with {declared.n_states} states",
        "\n".join(summary),
        {name: getattr(found, name) for name in names},
        tables,
        {
            "states": ("Persistence and shares of the states", lambda: _draw_states(found)),
            "answers": (CAPTIONS["emission"], lambda: _draw_answers(parts["emission"])),
        },
        found.converged,
        lambda path: health.save_fit(found, path),
    )


def _read(run: Run, path: Path, model: "health.Model") -> pd.DataFrame:
    columns = [
        Column(model.person, "text"),
        Column(model.age, "number", min=0, may_be_missing=model.wave is not None),
    ]
    columns += [Column(model.wave, "integer")] if model.wave else []
    columns += [Column(model.dead, "integer", values=(0, 1))] if model.dead else []
    columns += [Column(model.weight, "number", min=0)] if model.weight else []
    columns += [_answers(name, measure) for name, measure in model.measures.items()]
    key = [model.person, model.wave or model.age]
    table = run.table(path, columns, key=key)
    if model.dead:
        _refuse_rows_after_death(table, key, model.dead)
    return table.sorted(key)


def _answers(name: str, measure: "health.Measure") -> Column:
    codes: tuple[Any, ...] = (*(c for group in measure.groups for c in group), *measure.missing)
    if any(isinstance(code, str) for code in codes):
        return Column(name, "text", values=tuple(map(str, codes)), may_be_missing=True)
    return Column(name, "number", values=codes, may_be_missing=True)


def _refuse_rows_after_death(table: Table, key: list[str], dead: str) -> None:
    """The engine refuses them too, but knows no row of the file."""
    person, clock = (table.frame[name] for name in key)
    death = clock.where(table.frame[dead] == 1).groupby(person).transform("min")
    table.refuse(clock > death, key[1], "comes after that person's death")


def _part(estimates: pd.DataFrame, kind: str) -> pd.DataFrame:
    part = estimates[estimates["kind"] == kind].drop(columns="kind")
    if kind == "emission":
        return part.rename(columns={"at": "measure", "outcome": "answer"})
    part = part.rename(columns={"at": "age", "outcome": "next"})
    return part if kind == "transition" else part.drop(columns="next")


def _draw_states(found: "health.Fit") -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.8, sharex=True)
    ages, rows = found.chain.ages[:-1], found.parameters.xs("persistence")
    for state in range(found.model.n_states):
        own = rows.xs(state, level="state")
        value, lower, upper = (np.resize(own[c], len(ages)) for c in ("value", "lower", "upper"))
        left.plot(ages, value, label=f"State {state}")
        left.fill_between(ages, lower, upper, alpha=0.2, linewidth=0)
        right.plot(found.shares.index, found.shares[state])
    left.set(xlabel=found.model.age, ylabel="Chance of staying")
    right.set(xlabel=found.model.age, ylabel="Share of the living")
    left.legend()
    return figure


def _draw_answers(emission: pd.DataFrame) -> Figure:
    measures = emission.groupby("measure", sort=False)
    n_states = emission["state"].nunique()
    height = min(len(measures) * (0.7 + 0.25 * n_states), 100)
    figure, panels = new_figure(len(measures), height=max(height, 2), sharex=True, squeeze=False)
    for axes, (measure, rows) in zip(panels.flat, measures, strict=True):
        start = np.zeros(n_states)
        for answer, own in rows.groupby("answer", sort=False):
            states = [f"State {state}" for state in own["state"]]
            axes.barh(states, own["value"], left=start, label=label(answer))
            start = start + own["value"].to_numpy()
        axes.set(title=measure, xlim=(0, 1))
        axes.invert_yaxis()
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), ncols=-(-len(rows) // 8))
    panels[-1, 0].set_xlabel("Chance of the answer")
    return figure


def _example() -> dict[str, str]:
    ages = np.arange(50, 82, 2)
    older = (ages[:-1] - 50) / 30
    fall, death = 0.04 + 0.12 * older, np.outer(1 + 3 * older, [0.01, 0.04])
    living = np.stack([np.c_[1 - fall, fall], np.tile([0.1, 0.9], (len(fall), 1))], axis=1)
    emission = {
        "self_rating": np.array([[0.25, 0.4, 0.25, 0.08, 0.02], [0.02, 0.08, 0.25, 0.4, 0.25]]),
        "mobility": np.array([[0.9, 0.1], [0.2, 0.8]]),
        "pain": np.array([[0.8, 0.2], [0.3, 0.7]]),
    }
    codes: dict[str, list[Any]] = {"self_rating": [1, 2, 3, 4, 5], "mobility": ["good", "limited"]}
    measures = {name: health.Measure(codes.get(name, [0, 1])) for name in emission}
    model = health.Model(measures=measures, person="id", age_step=2, dead="dead")
    transition = np.dstack([living * (1 - death)[:, :, None], death])
    chain = health.Chain(ages.tolist(), np.array([0.75, 0.25]), transition, emission)
    panel = health.simulate(model, chain, n_persons=1500, n_waves=5, missing_share=0.03)
    refused = panel["self_rating"].isna() & (panel["dead"] == 0)
    panel = panel.drop(columns="true_state").assign(
        id=panel["id"].map(lambda number: f"{number + 1:04d}"),
        self_rating=panel["self_rating"].mask(refused, -8),
    )
    return {
        "model.toml": shared.example_text("health.toml"),
        "synthetic_panel.csv": panel.to_csv(index=False, lineterminator="\n"),
    }


shared.add_example(
    command,
    _example,
    "dissertation health fit {synthetic_panel.csv} --model {model.toml} --out {results}",
)

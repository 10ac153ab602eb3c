"""`dissertation insurance`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

import click
import pandas as pd
from matplotlib.figure import Figure

from dissertation import insurance
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.insurance.model import require_room
from dissertation.insurance.optimum import Choice
from dissertation.insurance.welfare import Budgets
from dissertation.numerics.plain import to_plain

PROFILES = {
    "replacement_rate": "Benefit over earlier wage",
    "unemployed": "Share unemployed",
    "consumption": "Mean consumption",
}

command = shared.engine_group("insurance", "Unemployment benefits over the life cycle.")
model_option = click.option("--model", type=shared.FILE, help="A TOML file; see `example`.")


@dataclass(frozen=True, kw_only=True)
class Economy(insurance.Economy):
    types: Sequence[insurance.WorkerType] = field(
        default_factory=lambda: insurance.us_economy().types
    )


@dataclass(frozen=True)
class ModelFile:
    policy: insurance.Policy | None = None
    baseline: insurance.Policy = field(default_factory=insurance.Policy)
    economy: Economy = field(default_factory=Economy)
    grid: insurance.Grid = field(default_factory=insurance.Grid)
    budgets: Budgets = "pooled"

    def __post_init__(self) -> None:
        for policy in filter(None, (self.policy, self.baseline)):
            require_room(self.economy, policy, self.grid)
            policy.rates(self.economy)

    @property
    def options(self) -> dict[str, Any]:
        return {"baseline": self.baseline, "grid": self.grid, "budgets": self.budgets}


@command.command()
@shared.reports(reads_table=False)
@model_option
@click.option("--rate", type=float, help="The share of the earlier wage that is paid.")
@click.option("--floor", type=float, help="The least benefit, in units of the wage level.")
@click.option("--cap", type=float, help="The largest benefit.")
@click.option("--duration", type=int, help="The periods for which it is paid.")
def evaluate(run: Run, model: Path | None, **changes: Any) -> Report:
    """The welfare gain of a benefit schedule over a baseline, with balanced budgets.

    The flags change the file's [policy], or else its baseline: half the wage for four quarters.

    \b
    Examples:
      dissertation insurance evaluate --rate 0.4 --duration 3
      dissertation insurance evaluate --model model.toml --out results
    """
    declared = run.toml(model, ModelFile)
    changes = {name: value for name, value in changes.items() if value is not None}
    if not changes and not declared.policy:
        raise click.UsageError("Give a policy: a flag such as --rate, or [policy] in --model.")
    policy = replace(declared.policy or declared.baseline, **changes)
    require_room(declared.economy, policy, declared.grid)
    run.progress("Solving the baseline and the reform")
    with blaming(model):
        found = insurance.evaluate_policy(declared.economy, policy, **declared.options)
    return _report("A benefit schedule against the baseline", found)


@command.command()
@shared.reports(reads_table=False)
@model_option
@click.option(
    "--choose",
    type=click.Choice(get_args(Choice)),
    default="rate",
    help="One rate, rates by age or type, a rate with floor and cap, or a flat amount.",
)
@click.option("--knots", type=click.IntRange(min=2), default=5, help="Of a rate by age.")
@click.option("--starts", type=click.IntRange(1, 3), default=1, help="Starts of the search.")
@click.option("--max-evaluations", type=click.IntRange(min=1), default=200, help="For each search.")
def optimize(run: Run, model: Path | None, choose: Choice, starts: int, **search: Any) -> Report:
    """The benefit schedule with the highest expected utility, within a class.

    \b
    Examples:
      dissertation insurance optimize --choose age --knots 3
      dissertation insurance optimize --model model.toml --choose floor_and_cap --out results
    """
    declared = run.toml(model, ModelFile)
    run.progress("Solving the baseline")
    with blaming(model):
        best = insurance.optimize_policy(
            declared.economy,
            choose,
            template=declared.policy,
            n_starts=starts,
            progress=run.progress,
            **declared.options | search,
        )
    report = _report(f"The best benefit schedule by {choose}", best.evaluation)
    counts = {"n_evaluations": best.n_evaluations, "gains_by_start": best.gains_by_start}
    return replace(report, values={**report.values, **counts}, converged=best.converged)


def _report(title: str, found: "insurance.Evaluation") -> Report:
    reform, baseline = found.reform, found.baseline
    gains = found.by_type.add_prefix("gain_").join(reform.fiscal).reset_index()
    profiles = pd.concat({"baseline": baseline.profiles, "reform": reform.profiles}, names=["arm"])
    rates = pd.DataFrame(reform.policy.rates(reform.economy).T, columns=reform.economy.names)
    rates.insert(0, "period", rates.index, allow_duplicates=True)
    summary = [
        f"Policy:   {_described(reform.policy)}",
        f"Baseline: {_described(baseline.policy)}",
        f"Gain in percent of consumption: {found.ex_ante:.3f} ex ante, "
        f"{found.population_weighted:.3f} population-weighted",
        as_text(gains),
    ]
    return Report(
        title,
        "\n".join(summary),
        {
            "ex_ante": found.ex_ante,
            "population_weighted": found.population_weighted,
            "policy": to_plain(reform.policy),
            "baseline": to_plain(baseline.policy),
        },
        {
            "gains": Listing("Gains in percent of consumption, and the reform's taxes", gains),
            "rates": Listing("Statutory replacement rates", rates, is_long=True),
            "profiles": Listing("Means by type and period", profiles.reset_index(), is_long=True),
        },
        {"profiles": ("Working life under the reform and the baseline", lambda: _draw(found))},
    )


def _described(policy: "insurance.Policy") -> str:
    def short(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{name}: {short(item)}" for name, item in value.items()) + "}"
        return f"[{', '.join(map(short, value))}]" if isinstance(value, list) else f"{value:.3g}"

    parts = {"rate": to_plain(policy.rate), "floor": policy.floor, "cap": policy.cap}
    listed = [f"{name} {short(value)}" for name, value in parts.items()]
    return ", ".join([*listed, f"{policy.duration} periods"]).replace("cap inf", "no cap")


def _draw(found: "insurance.Evaluation") -> Figure:
    figure, panels = new_figure(1, len(PROFILES), height=2.7)
    economy = found.reform.economy
    for axes, (column, title) in zip(panels, PROFILES.items(), strict=True):
        for name in economy.names:
            after, before = (
                arm.profiles.loc[name, column].iloc[: economy.working_periods]
                for arm in (found.reform, found.baseline)
            )
            (line,) = axes.plot(after, label=label(name))
            axes.plot(before, color=line.get_color(), linestyle=":")
        axes.set(title=title, xlabel="Period")
    panels[0].plot([], color="black", linestyle=":", label="Baseline")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


shared.add_example(
    command,
    lambda: {"model.toml": shared.example_text("insurance.toml")},
    "dissertation insurance evaluate --model {model.toml} --out {results}",
    "dissertation insurance optimize --model {model.toml} --choose floor_and_cap --out {optimum}",
)

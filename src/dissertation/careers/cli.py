"""`dissertation careers`."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation import careers
from dissertation.careers.chapter import published_model
from dissertation.careers.stray import stray_column, summary_row
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.errors import BuildError, shown
from dissertation.numerics.plain import nearest
from dissertation.numerics.utility import power_utility
from dissertation.reading.options import Column
from dissertation.reading.tables import position_of

WEIGHT = " weight"  # no heading can have this name
MOST_DIGITS = 290  # of a utility, before or after the point; floats end at 308
CAPTIONS = {
    "values": "What each rule looks at. Less regret is better",
    "ranks": "Ranks; 1 is best",
    "wins": "The share of resamples of the draws in which a policy is best",
}

command = shared.engine_group(
    "careers", "The career model of Keane and Wolpin, and decision rules."
)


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


def _draw(found: "careers.Effects") -> Figure:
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


@command.command()
@shared.reports(reads_table=True)
@click.argument("draws", type=shared.FILE)
@click.option("--policy", multiple=True, metavar="COLUMN", help="Rank these only. Repeatable.")
@click.option("--id", "id_", metavar="COLUMN", help="Names the draws. Default: draw, if present.")
@click.option("--weight", metavar="COLUMN", help="The prior of the Bayes rule. Default: equal.")
@click.option("--estimate", type=shared.FILE, help="One row at the point estimate; adds as_if.")
@click.option(
    "--risk-aversion",
    type=click.FloatRange(0, 100),
    default=0.0,
    help="R in the utility x^(1-R) / (1-R).",
)
@click.option("--costs", is_flag=True, help="Less is better.")
@click.option("--resamples", type=click.IntRange(0, 1_000_000), default=1000, help="For the wins.")
@shared.seed_option
def rank(run: Run, draws: Path, estimate: Path | None, **options: Any) -> Report:
    """Rank policies by four decision rules.

    DRAWS has a column for each policy, and a row of outcomes for each draw of the parameters.

    \b
    Examples:
      dissertation careers rank draws.csv --estimate point.csv --out ranking
      dissertation careers rank draws.xlsx --policy A --policy B --risk-aversion 2
    """
    if options["costs"] and options["risk_aversion"]:
        raise click.UsageError("--risk-aversion is for gains, so it cannot go with --costs.")
    table, columns = _read_draws(run, draws, options)
    point = None
    if estimate:
        rows = run.table(estimate, columns).frame
        if len(rows) != 1:
            raise BuildError(f"{shown(estimate)} must have one row, but has {len(rows):,}.")
        point = rows.iloc[0]
    outcomes = table.drop(columns=WEIGHT, errors="ignore")
    utility = np.negative if options["costs"] else _utility(run, options["risk_aversion"], outcomes)
    run.progress("Ranking")
    with blaming(draws, estimate), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "In the draws|The last row")  # judged as it was read
        found = careers.rank_policies(
            outcomes,
            estimate=point,
            utility=utility,
            weights=table.get(WEIGHT),
            n_resamples=options["resamples"],
            seed=options["seed"],
        )
    names = [name for name in CAPTIONS if name != "wins" or options["resamples"]]
    frames = {name: getattr(found, name).reset_index() for name in names}
    summary = [f"{rule}: {', '.join(best)}" for rule, best in found.best.items()]
    summary += [f"{CAPTIONS[name]}\n{as_text(frame)}" for name, frame in frames.items()]
    caption = "Outcomes: range, quartiles and mean of the draws, without weights"
    return Report(
        f"The best of {len(columns)} policies over {found.n_draws:,} draws",
        "\n".join(summary),
        {"best": found.best, "n_draws": found.n_draws},
        {name: Listing(CAPTIONS[name], frame) for name, frame in frames.items()},
        {"outcomes": (caption, lambda: _draw_outcomes(outcomes))},
    )


def _read_draws(run: Run, path: Path, options: dict[str, Any]) -> tuple[pd.DataFrame, list[Column]]:
    weight, named = options["weight"], options["policy"]
    identifier = options["id_"] or "draw"
    sheet = run.sheet(path, [*named, identifier, *filter(None, [weight])])
    others = [Column(" id", "text", heading=identifier, may_be_absent=not options["id_"])]
    others += [Column(WEIGHT, "number", min=0, heading=weight)] if weight else []
    taken = {position_of(sheet, column.heading) for column in others}
    rest = [name for place, name in enumerate(sheet.headings) if name and place not in taken]
    if not named and (unnamed := [p for p, name in enumerate(sheet.headings) if not name]):
        run.note(f"Column {unnamed[0] + 1} has no heading, and was left out.")
    columns = [Column(name, "number") for name in dict.fromkeys(named or rest)]
    if len(columns) < 2:
        raise BuildError(f"{shown(path)}: a ranking needs two policies or more, a column each.")
    try:
        table = run.table(sheet, [*columns, *others])
    except BuildError as error:
        hint = " If the column is no policy, name those with --policy."
        raise BuildError(f"{error}{hint * ('not a number' in str(error) and not named)}") from None
    if not named:
        _refuse_what_is_no_policy(table.frame[rest], path)
    policies = [column.name for column in columns]
    kind = summary_row(table.frame[policies].to_numpy(dtype=float))
    if kind == "sum":
        raise BuildError(
            f"{shown(path)}: the last row is the sum of the others. Delete it, or move it up if "
            "it is a draw."
        )
    if kind:
        run.note("The last row seems to be the mean of the others, but it counts as a draw.")
    kept = policies + [WEIGHT] * bool(weight)
    return table.sorted(kept)[kept], columns


def _refuse_what_is_no_policy(outcomes: pd.DataFrame, path: Path) -> None:
    """A counter or a seed would win every ranking, and a missing header would lose a draw."""
    advice = "Or name the policies with --policy."
    if pd.to_numeric(outcomes.columns.str.replace(",", "."), errors="coerce").notna().all():
        raise BuildError(f"{shown(path)}: the headings are numbers. Add a row of names. {advice}")
    for name, values in outcomes.items():
        if len(values) > 3 and values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all():
            raise BuildError(
                f"{shown(path)}: the column {name} seems to count the rows. Use --id. {advice}"
            )
    if stray := stray_column(outcomes):
        option = "--weight" if stray.endswith("weights") else "--id"
        raise BuildError(f"{shown(path)}: {stray}. Use {option}. {advice}")


def _utility(
    run: Run, aversion: float, outcomes: pd.DataFrame
) -> Callable[[np.ndarray], np.ndarray] | None:
    if aversion == 0:
        return None
    positive = outcomes.to_numpy(dtype=float)[outcomes > 0]
    unit = 1.0
    if (np.abs((1 - aversion) * np.log10(positive)) > MOST_DIGITS).any():
        unit = float(positive.min())  # the ranks are the same in any unit
        run.note(f"Utilities are those of the outcomes over {unit:g}, to keep them in range.")

    def utility(amounts: np.ndarray) -> np.ndarray:
        gains = np.where(amounts >= 0, amounts, np.nan)  # which the engine refuses
        return power_utility(gains / unit, aversion)

    return utility


def _draw_outcomes(outcomes: pd.DataFrame) -> Figure:
    figure, axes = new_figure(height=min(1.2 + 0.3 * outcomes.shape[1], 100))
    axes.boxplot(
        outcomes.to_numpy(),
        orientation="horizontal",
        tick_labels=list(outcomes),
        whis=(0, 100),
        showmeans=True,
    )
    axes.invert_yaxis()
    axes.set_xlabel("Outcome")
    return figure


def _example_draws() -> dict[str, str]:
    def outcomes(theta: np.ndarray) -> pd.DataFrame:
        table = {"bold": 1.2 + 0.5 * theta, "mixed": 1.15 + 0.2 * theta, "safe": 1 - 0.02 * theta}
        return pd.DataFrame(table).round(4)

    draws = outcomes(np.random.default_rng(0).uniform(-2, 1.5, 400)).rename_axis("draw")
    return {
        "synthetic_draws.csv": draws.to_csv(lineterminator="\n"),
        "synthetic_estimate.csv": outcomes(np.zeros(1)).to_csv(index=False, lineterminator="\n"),
    }


shared.add_example(
    command,
    lambda: {"model.toml": shared.example_text("careers.toml"), **_example_draws()},
    "dissertation careers simulate --model {model.toml} --out {results}",
    "dissertation careers rank {synthetic_draws.csv} --estimate {synthetic_estimate.csv} "
    "--out {ranking}",
)

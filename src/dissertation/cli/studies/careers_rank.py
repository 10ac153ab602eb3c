"""`dissertation careers rank`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np
import pandas as pd

from dissertation import careers
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.project import shown
from dissertation.pipeline.reading.options import Column
from dissertation.pipeline.reading.tables import position_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WEIGHT = " weight"  # no heading can have this name
CAPTIONS = {
    "values": "What each rule looks at. Less regret is better",
    "ranks": "Ranks; 1 is best",
    "wins": "The share of resamples of the draws in which a policy is best",
}


@click.command()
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
    table, columns = _read(run, draws, options)
    point = None
    if estimate:
        rows = run.table(estimate, columns).frame
        if len(rows) != 1:
            raise BuildError(f"{shown(estimate)} must have one row, but has {len(rows):,}.")
        point = rows.iloc[0]
    outcomes = table.drop(columns=WEIGHT, errors="ignore")
    run.progress("Ranking")
    with blaming(draws, estimate):
        found = careers.rank_policies(
            outcomes,
            estimate=point,
            utility=np.negative if options["costs"] else _utility(options["risk_aversion"]),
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
        {"outcomes": (caption, lambda: _draw(outcomes))},
    )


def _read(run: Run, path: Path, options: dict[str, Any]) -> tuple[pd.DataFrame, list[Column]]:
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
    kept = [column.name for column in columns] + [WEIGHT] * bool(weight)
    return table.sorted(kept)[kept], columns


def _refuse_what_is_no_policy(outcomes: pd.DataFrame, path: Path) -> None:
    """A counter would win every ranking, and a missing header would lose a draw."""
    advice = "Or name the policies with --policy."
    if pd.to_numeric(outcomes.columns.str.replace(",", "."), errors="coerce").notna().all():
        raise BuildError(f"{shown(path)}: the headings are numbers. Add a row of names. {advice}")
    for name, values in outcomes.items():
        if len(values) > 3 and values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all():
            raise BuildError(
                f"{shown(path)}: the column {name} seems to count the rows. Use --id. {advice}"
            )


def _utility(aversion: float) -> Callable[[np.ndarray], np.ndarray] | None:
    if aversion == 0:
        return None

    def utility(outcomes: np.ndarray) -> np.ndarray:
        gains = np.where(outcomes >= 0, outcomes, np.nan)  # which the engine refuses
        return np.log(gains) if aversion == 1 else gains ** (1 - aversion) / (1 - aversion)

    return utility


def _draw(outcomes: pd.DataFrame) -> "Figure":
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


def example_draws() -> dict[str, str]:
    def outcomes(theta: np.ndarray) -> pd.DataFrame:
        table = {"bold": 1.2 + 0.5 * theta, "mixed": 1.15 + 0.2 * theta, "safe": 1 - 0.02 * theta}
        return pd.DataFrame(table).round(4)

    draws = outcomes(np.random.default_rng(0).uniform(-2, 1.5, 400)).rename_axis("draw")
    return {
        "synthetic_draws.csv": draws.to_csv(lineterminator="\n"),
        "synthetic_estimate.csv": outcomes(np.zeros(1)).to_csv(index=False, lineterminator="\n"),
    }

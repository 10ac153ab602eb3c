"""`dissertation aging`."""

from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation import aging
from dissertation.aging.model import measures_of, periods_of
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.errors import BuildError
from dissertation.reading.options import Column
from dissertation.reading.sheets import Sheet
from dissertation.reading.tables import Table, position_of

WIDE_PATTERNS = ("{measure}_{period}", "{measure}{period}")
# Users' columns may have any name, so the engine's two get names that no heading can have.
PERSON, PERIOD = " person", " period"
CURVES = "Each factor's next value, with the other inputs at their medians"

command = shared.engine_group("aging", "Dynamic nonlinear latent factor models.")


@command.command()
@shared.reports(reads_table=True)
@click.argument("panel", type=shared.FILE)
@click.option("--model", type=shared.FILE, required=True, help="A TOML file; see `example`.")
@click.option(
    "--person", default="id", metavar="COLUMN", help="The column of persons; without id, person."
)
@click.option("--period", default="period", metavar="COLUMN", help="That of periods, if long.")
@click.option("--wide", metavar="PATTERN", help="A wide panel's headings: r{period}{measure}.")
@click.option(
    "--method",
    type=click.Choice(["unscented", "square_root", "exact_moments"]),
    default="unscented",
    help="The filter.",
)
@click.option("--start", type=shared.FILE, help="The fit.json of an earlier run, to go on from.")
@click.option(
    "--max-evaluations", type=click.IntRange(min=1), default=2000, help="For each step of the fit."
)
@shared.level_option
@shared.seed_option
def fit(run: Run, panel: Path, model: Path, start: Path | None, **options: Any) -> Report:
    """Fit a latent factor model to PANEL by Kalman filter.

    A long panel has a row for each person and period. A wide one has a row for each person, and
    headings such as math_6 or math6.

    \b
    Examples:
      dissertation aging fit panel.csv --model model.toml --out results
      dissertation aging fit hrs.dta --model model.toml --person hhidpn --wide "r{period}{measure}"
    """
    declared = run.toml(model, aging.Model)
    data, person = _read(
        run, panel, declared, options["person"], options["period"], options["wide"]
    )
    run.inputs += [start] if start else []
    values = aging.load_fit(start).parameters if start else None
    common = {"method": options["method"], "person": PERSON, "period": PERIOD}
    with blaming(panel, model, start):
        try:
            found = aging.fit(
                declared,
                data,
                start=values,
                max_evaluations=options["max_evaluations"],
                progress=run.progress,
                **common,
            )
        except FloatingPointError as error:
            raise ValueError(str(error)) from None
    parameters = found.parameters.drop(columns=["fixed", "se_outer_product"])
    tables, figures = {"parameters": Listing("Parameters", found.parameters)}, {}
    if run.is_saved:
        run.progress("Estimating each person's factors")
        try:
            people = aging.estimate_factors(
                declared, found.parameters, data, smoothed=True, **common
            )
            named = people.rename(columns={PERSON: person, PERIOD: options["period"]})
            tables["factors"] = Listing("Smoothed factors", named, is_long=True)
            if len(declared.periods) > 1:
                curves = _curves(found, people, options["seed"], options["level"])
                tables["transitions"] = Listing(CURVES, curves, is_long=True)
                figures["transitions"] = CURVES, partial(_draw_curves, curves)
        except (ValueError, ArithmeticError, LookupError, MemoryError, BuildError) as error:
            # The fit is printed and saved first; then the figure reports the failure.
            lost = "transition curves" if "factors" in tables else "persons' factors"
            figures["transitions"] = CURVES, partial(_fail, f"there are no {lost}. {error}")
    summary = f"{found.message}\nLog likelihood: {found.log_likelihood:.3f}\n{as_text(parameters)}"
    return Report(
        f"Latent factor model of {found.n_persons:,} persons",
        summary,
        {name: getattr(found, name) for name in ("log_likelihood", "n_persons", "message")},
        tables,
        figures,
        found.converged,
        lambda path: aging.save_fit(found, path),
    )


def _curves(fit: "aging.Fit", people: pd.DataFrame, seed: int, level: float) -> pd.DataFrame:
    assert fit.covariance is not None
    bands = aging.Bands(covariance=fit.covariance, seed=seed, level=level)
    return aging.transition_curves(fit.model, fit.parameters, people, bands=bands, period=PERIOD)


def _fail(reason: str) -> Figure:
    raise ValueError(reason)


def _read(
    run: Run, path: Path, model: "aging.Model", person: str, period: str, wide: str | None
) -> tuple[pd.DataFrame, str]:
    """The long panel, and the heading under which its persons were found."""
    if wide and not ("{measure}" in wide and "{period}" in wide):
        raise click.BadParameter("it needs {measure} and {period}.", param_hint="--wide")
    used = {measure.name: periods_of(model, measure) for _, measure in measures_of(model)}
    layouts = [
        {
            (name, when): pattern.replace("{period}", str(when)).replace("{measure}", name)
            for name in used
            for when in used[name]
        }
        for pattern in ([wide] if wide else WIDE_PATTERNS)
    ]
    spellings = ["id", "person"] if person == "id" else [person]
    sheet = run.sheet(path, [*spellings, period, *used, *(h for x in layouts for h in x.values())])
    person = next((name for name in spellings if position_of(sheet, name) is not None), person)
    hits = [sum(position_of(sheet, h) is not None for h in layout.values()) for layout in layouts]
    who = Column(PERSON, "text", heading=person)
    if wide or (position_of(sheet, period) is None and any(hits)):
        return _read_wide(run, sheet, model, who, layouts[int(np.argmax(hits))]), person
    columns = [who, Column(PERIOD, "integer", values=tuple(model.periods), heading=period)]
    columns += [_measure(model, name, name) for name in used]
    table = run.table(sheet, columns, key=(PERSON, PERIOD))
    frame = table.frame
    for name, periods in used.items():
        is_survival = model.survival and name == model.survival.name
        ignored = (frame[name].notna() & ~frame[PERIOD].isin(periods)).sum()
        if ignored and not is_survival:
            run.note(f"{ignored:,} value(s) of {name} lie outside its periods, and are not used.")
    if model.survival:
        alive = model.survival.name
        death = frame[PERIOD].where(frame[alive] == 0).groupby(frame[PERSON]).transform("min")
        for name in used:
            is_late = frame[PERIOD] > death if name == alive else frame[PERIOD] >= death
            table.refuse(is_late & frame[name].notna(), name, _after_death(alive))
    return table.sorted([PERSON, PERIOD]), person


def _read_wide(
    run: Run, sheet: Sheet, model: "aging.Model", who: Column, headings: dict[tuple[str, int], str]
) -> pd.DataFrame:
    if len(set(headings.values())) < len(headings):
        raise BuildError(f"{sheet.origin.name}: two measures would share a heading. Use --wide.")
    columns = [_measure(model, name, heading) for (name, _), heading in headings.items()]
    table = run.table(sheet, [who, *columns], key=(PERSON,))
    if model.survival:
        _refuse_wide_after_death(table, model.survival.name, headings)
    frame = table.sorted([PERSON])
    waves = [
        pd.DataFrame({name: frame[h] for (name, t), h in headings.items() if t == when})
        .reindex(frame.index)
        .assign(**{PERSON: frame[PERSON], PERIOD: when})
        for when in model.periods
    ]
    return pd.concat(waves).sort_index(kind="stable").reset_index(drop=True)


def _refuse_wide_after_death(
    table: Table, alive: str, headings: dict[tuple[str, int], str]
) -> None:
    death = pd.Series(np.inf, table.frame.index)
    for (name, when), heading in headings.items():
        if name == alive:
            death = death.mask((table.frame[heading] == 0) & (when < death), when)
    for (name, when), heading in headings.items():
        is_late = when > death if name == alive else when >= death
        table.refuse(is_late & table.frame[heading].notna(), heading, _after_death(alive))


def _measure(model: "aging.Model", name: str, heading: str) -> Column:
    values = (0, 1) if model.survival and name == model.survival.name else ()
    return Column(heading, "number", values=values, may_be_missing=True)


def _after_death(alive: str) -> str:
    return f"must be empty, since this person's {alive} has been 0"


def _draw_curves(curves: pd.DataFrame) -> Figure:
    names = list(curves["factor"].unique())
    figure, grid = new_figure(
        len(names),
        len(names),
        height=min(1 + 1.7 * len(names), 8),
        squeeze=False,
        sharex="col",
        sharey="row",
    )
    for (factor, source, stage), curve in curves.groupby(["factor", "input", "stage"]):
        axes = grid[names.index(factor), names.index(source)]
        axes.plot(curve["x"], curve["value"], label=label(f"From period {stage}"))
        axes.fill_between(curve["x"], curve["lower"], curve["upper"], alpha=0.2, linewidth=0)
        axes.set(xlabel=source, ylabel=f"Next {factor}")
        axes.label_outer()
    if curves["stage"].nunique() > 1:
        figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _example() -> dict[str, str]:
    rng, n_persons = np.random.default_rng(0), 600
    skill, effort = rng.normal(size=(2, n_persons))
    ids, waves = [f"{number:04d}" for number in range(1, n_persons + 1)], []
    for age in (6, 8, 10, 12):
        truth = {"math": skill, "words": 0.8 * skill, "books": effort, "trips": 1.2 * effort}
        wave = pd.DataFrame(truth) + rng.normal(0, 0.5, (n_persons, len(truth)))
        wave = wave.mask(rng.random(wave.shape) < 0.05).round(2)
        waves.append(
            wave.set_axis(pd.MultiIndex.from_product([ids, [age]], names=["id", "period"]))
        )
        skill = 0.7 * skill + 0.2 * effort + 0.1 * skill * effort + rng.normal(0, 0.3, n_persons)
        effort = 0.8 * effort + rng.normal(0, 0.4, n_persons)
    long = pd.concat(waves).sort_index()
    wide = long.unstack()
    wide.columns = [f"{name}_{age}" for name, age in wide.columns]
    return {
        "model.toml": shared.example_text("aging.toml"),
        "synthetic_panel.csv": long.to_csv(lineterminator="\n"),
        "synthetic_wide.csv": wide.to_csv(lineterminator="\n"),
    }


shared.add_example(
    command,
    _example,
    "dissertation aging fit {synthetic_panel.csv} --model {model.toml} --out {results}",
)

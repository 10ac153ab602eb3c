"""`dissertation covid`."""

from pathlib import Path
from typing import Any

import click
import pandas as pd
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.figure import Figure

from dissertation import covid
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, label, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.covid import chapter
from dissertation.errors import shown

PANELS = {"new_infections": "Infections", "new_recorded": "Recorded cases", "new_deaths": "Deaths"}
COUNTS = ["baseline", "changed", "difference", "lower", "upper"]
PER = 100_000
FEW_HOUSEHOLDS = 100_000
DAYS_SHOWN_BEFORE = 60

command = shared.engine_group("covid", "An agent-based epidemic in Germany, 2020 to 2021.")


@command.command()
@shared.reports(reads_table=False)
@click.option("--scenario", type=shared.FILE, required=True, help="A TOML file; see `example`.")
@shared.data_option
@click.option("--households", type=int, help="Of the population. Default: the paper's 1,150,000.")
@click.option("--runs", type=click.IntRange(min=2), default=10, help="Each has a seed of its own.")
@shared.level_option
@shared.seed_option
def simulate(run: Run, scenario: Path, data: Path | None, **options: Any) -> Report:
    """A scenario against the baseline, at the published estimates and with common random numbers.

    It needs the public files that `dissertation data -k covid` lists, and that
    `dissertation build . -k covid` downloads. Without them it runs on labelled stand-ins.

    \b
    Examples:
      dissertation covid simulate --scenario scenario.toml --out results
      dissertation covid simulate --scenario scenario.toml --households 200000 --runs 30
    """
    declared = run.toml(scenario, covid.Scenario)
    germany = _germany(run, data, options["households"])
    first, level = options["seed"], options["level"]
    with blaming(scenario):
        found = covid.compare(
            germany.model(),
            declared,
            seeds=range(first, first + options["runs"]),
            level=level,
            progress=run.progress,
        )
    effects = found.effects.copy()
    effects[COUNTS] *= PER / found.n_persons
    caption = (
        f"Sums from {declared.start} on, per {PER:,} persons. "
        f"The {100 * level:g}% intervals cover chance alone"
    )
    days = pd.concat({"baseline": found.baseline, "scenario": found.changed}, names=["arm"])
    return Report(
        f"{declared.name}: {options['runs']:,} runs of {found.n_persons:,} persons",
        f"{caption}\n{as_text(effects.reset_index())}",
        {"n_persons": found.n_persons, "percent": effects["percent"].to_dict()},
        {
            "effects": Listing(caption, effects.reset_index()),
            "days": Listing("Counts of simulated persons", days.reset_index(), is_long=True),
        },
        {"paths": ("Seven-day means, with the range of the runs", lambda: _draw(found))},
        on_stand_ins=germany.basis == "stand_in",
    )


def _germany(run: Run, data: Path | None, n_households: int | None) -> "chapter.Germany":
    folder = shared.data_folder(data)
    own = folder / "covid" if (folder / "covid").is_dir() else data
    run.progress("Preparing the population")
    germany = chapter.Germany.from_files(own, n_households=n_households)
    if germany.basis == "stand_in":
        run.note(
            f"Public files are missing from {shown(own or folder / 'covid')}, so the inputs are "
            "invented and say nothing about Germany. See `dissertation data -k covid`."
        )
    if n_households and n_households < FEW_HOUSEHOLDS:
        run.note(f"Below {FEW_HOUSEHOLDS:,} households, chance decides when the waves come.")
    return germany


def _draw(found: "covid.Comparison") -> Figure:
    figure, panels = new_figure(1, len(PANELS), height=2.7)
    start = pd.Timestamp(found.scenario.start)
    arms = [("Baseline", found.baseline), (label(found.scenario.name), found.changed)]
    for axes, (column, title) in zip(panels, PANELS.items(), strict=True):
        for name, days in arms:
            runs = days[column].unstack("seed").rolling(7, min_periods=1).mean()
            runs = runs.loc[start - pd.Timedelta(days=DAYS_SHOWN_BEFORE) :] * PER / found.n_persons
            axes.plot(runs.mean(axis=1), label=name)
            axes.fill_between(runs.index, runs.min(axis=1), runs.max(axis=1), alpha=0.2, lw=0)
        axes.axvline(start, color="black", linestyle=":", linewidth=0.8)
        axes.set(title=title, ylim=(0, None))
        axes.xaxis.set_major_locator(MonthLocator(interval=1 + len(runs) // 150))
        axes.xaxis.set_major_formatter(DateFormatter("%b"))
    panels[0].set_ylabel(f"A day, per {PER:,} persons")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


shared.add_example(
    command,
    lambda: {"scenario.toml": shared.example_text("covid.toml")},
    "dissertation covid simulate --scenario {scenario.toml} --households 100000 --runs 4 "
    "--out {results}",
)

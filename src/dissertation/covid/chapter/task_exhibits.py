"""Figures, tables, numbers and scores."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.covid.chapter.declarations import (
    COVID,
    OBSERVED,
    SOCIETY,
    simulation_basis,
    tables,
)
from dissertation.covid.chapter.design import RUNS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.findings import Claim, save_numbers
from dissertation.pipeline.scorecard import save_scores
from dissertation.pipeline.study import Files

SMOOTHED = "Means of the last seven days."
ERROR = "The error is the root mean square of the log differences from 1 October on."

# By the name of the plotting function: caption, note, and the paper's number for it.
FIT_FIGURES = {
    "cases": (
        "Recorded cases in Germany, simulated at the published parameters",
        f"{SMOOTHED} Data: Robert Koch Institute (RKI), by report date.",
        "Figures 1.3.1a and 1.B.2a",
    ),
    "cases_by_age": ("Recorded cases by age", f"{SMOOTHED} {ERROR} Data: RKI.", "Figure 1.B.3"),
    "cases_by_state": ("Recorded cases by state", f"{SMOOTHED} {ERROR} Data: RKI.", "Figure 1.B.4"),
    "spread": (
        "The reproduction number and the share of B.1.1.7",
        "The simulated number is the mean offspring of those whose infectiousness has just ended; "
        "the RKI infers its number from cases by onset. Data: RKI.",
        "Figures 1.B.2b, 1.3.1c and 1.B.5a",
    ),
    "other_outcomes": (
        "Deaths, vaccinations and rapid tests",
        "Deaths are means of the last seven days, and dated by publication in the data. The "
        "simulation leaves out the first doses, which went to nursing homes. Data: RKI; COSMO "
        "survey, whose share in (c) is of those who test at least weekly.",
        "Figures 1.B.5b and 1.B.6; it has none of deaths",
    ),
}

for name, texts in FIT_FIGURES.items():

    @task(id=name)
    def task_fit_figure(
        name: str = name,
        texts: tuple[str, str, str] = texts,
        runs: list[Path] = RUNS["as_published"],
        observed: Path = OBSERVED,
        basis: Basis = simulation_basis(),
        produces: Files = COVID.figure(name),
    ) -> None:
        import pandas as pd

        from dissertation.covid.chapter import figures
        from dissertation.covid.chapter.fit import Runs
        from dissertation.pipeline.figures import save_figure

        figure = getattr(figures, f"plot_{name}")(Runs(runs), pd.read_parquet(observed))
        caption, note, number = texts
        save_figure(figure, produces, caption=caption, note=note, replicates=number, basis=basis)


def task_settings_figure(
    runs: list[Path] = RUNS["as_published"],
    basis: Basis = simulation_basis(),
    produces: Files = COVID.figure("settings"),
) -> None:
    from dissertation.covid.chapter.figures import plot_settings
    from dissertation.covid.chapter.fit import Runs
    from dissertation.pipeline.figures import save_figure

    save_figure(
        plot_settings(Runs(runs)),
        produces,
        caption="Simulated infections by setting",
        note=f"{SMOOTHED} Imported cases are left out.",
        replicates="Figure 1.A.9, as shares",
        basis=basis,
    )


def task_switches(
    runs: dict[str, list[Path]] = RUNS,
    observed: Path = OBSERVED,
    basis: Basis = simulation_basis(),
    produces: dict[str, Files] = {
        "figure": COVID.figure("switches"),
        "table": COVID.table("switches"),
    },
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.figures import plot_switches
    from dissertation.covid.chapter.fit import with_common_seeds
    from dissertation.covid.chapter.tables import switch_table
    from dissertation.pipeline.figures import save_figure
    from dissertation.pipeline.tables import save_table

    variants, data = with_common_seeds(runs), pd.read_parquet(observed)
    save_figure(
        plot_switches(variants, data),
        produces["figure"],
        caption="Recorded cases when the model follows the paper's text",
        note=f"{SMOOTHED} All lines are means over runs at the published parameters.",
        basis=basis,
    )
    table = switch_table(variants, data)
    decimals = {"Error": ".2f", "Change": "+.1f", "s.e.": ".1f"}
    save_table(
        table,
        produces["table"],
        caption="The effect of each difference between text and program, without re-estimation",
        note=f"{SMOOTHED} {ERROR} All variants have the same seeds. The change in all infections "
        "is against the published variant, with its Monte Carlo standard error.",
        formats={column: decimals.get(column[1], ".0f") for column in table},
        basis=basis,
    )


def task_parameters(
    parameters: dict[str, Path] = tables("estimated", "scalars", "disease"),
    produces: dict[str, Any] = {
        "table": COVID.table("parameters"),
        "numbers": COVID.numbers("parameters"),
        "scores": COVID.scores("parameters"),
    },
) -> None:
    from dissertation.covid.chapter.findings import parameter_findings, seasonality_scores
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.tables import parameter_table
    from dissertation.pipeline.tables import save_table

    published = Published(parameters)
    save_table(
        parameter_table(published),
        produces["table"],
        caption="The published estimates, at which the model is simulated",
        note="Imports rise linearly from zero on 1 January and stop after their last day.",
        replicates="Table 1.A.1",
        formats="g",
        panels="Kind",
        basis=Basis.MODEL,
    )
    save_numbers(parameter_findings(published), produces["numbers"])
    save_scores(seasonality_scores(published), produces["scores"])


def task_population_table(
    data: dict[str, Path] = SOCIETY,
    parameters: dict[str, Path] = tables("n_contacts"),
    basis: Basis = COVID.basis(COVID.slot("microcensus")),
    produces: dict[str, Any] = {
        "table": COVID.table("population"),
        "numbers": COVID.numbers("population"),
        "scores": COVID.scores("population"),
    },
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.findings import population_scores
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.tables import population_table
    from dissertation.pipeline.tables import save_table

    persons = pd.read_parquet(data["persons"], columns=["household", "occupation"])
    memberships = pd.read_parquet(data["memberships"], columns=["network", "group"])
    save_table(
        population_table(persons, memberships, Published(parameters)),
        produces["table"],
        caption="The simulated population",
        note="The last column has the means of the contact distributions that the groups are built "
        "to match. Weekly contacts are counted per week.",
        formats=".2f",
        panels="Kind",
        basis=basis,
    )
    save_numbers({"microcensus": Claim(basis == Basis.REAL_DATA, basis)}, produces["numbers"])
    save_scores(population_scores(persons["occupation"], basis), produces["scores"])


def task_findings(
    runs: dict[str, list[Path]] = RUNS,
    observed: Path = OBSERVED,
    basis: Basis = simulation_basis(),
    produces: dict[str, Path] = {"numbers": COVID.numbers("fit"), "scores": COVID.scores("fit")},
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.findings import data_scores, fit_findings, simulation_scores
    from dissertation.covid.chapter.fit import Runs, with_common_seeds

    baseline, data = Runs(runs["as_published"]), pd.read_parquet(observed)
    save_numbers(fit_findings(baseline, with_common_seeds(runs), data, basis), produces["numbers"])
    scores = simulation_scores(baseline, basis) + data_scores(data)
    save_scores(scores, produces["scores"])

"""Figures, tables, numbers for the text, and scores."""

from pathlib import Path
from typing import Any

from dissertation.disability.chapter.inputs import CUTOFFS, EXPERIMENTS, RUNS, STUDY, RunInputs

SAGE_FIGURES = {
    name: STUDY.figure(name) for name in ("rates", "densities", "surfaces", "slices", "asf")
}
SAGE_TABLES = {
    name: STUDY.table(name)
    for name in (
        "moments",
        "drops",
        *(f"{kind}_{c}" for kind in ("intrinsic", "environmental", "effects") for c in CUTOFFS),
    )
}


def task_draw_sage(
    inputs: RunInputs = RUNS,
    produces: dict[str, Any] = SAGE_FIGURES,
) -> None:
    from dissertation.disability.chapter import show_sage_figures as show
    from dissertation.disability.chapter.runs import Runs

    runs = Runs.read(**inputs)
    show.draw_rates(runs, produces["rates"])
    show.draw_densities(runs, produces["densities"])
    show.draw_surfaces(runs, produces["surfaces"])
    show.draw_slices(runs, produces["slices"])
    show.draw_asf(runs, produces["asf"])


def task_tabulate_sage(
    inputs: RunInputs = RUNS,
    produces: dict[str, Any] = SAGE_TABLES,
) -> None:
    from dissertation.disability.chapter import show_sage_tables as show
    from dissertation.disability.chapter.runs import Runs
    from dissertation.disability.chapter.specifications import INDICES

    runs = Runs.read(**inputs)
    show.tabulate_moments(runs, produces["moments"])
    show.tabulate_drops(runs, produces["drops"])
    for cutoff in CUTOFFS:
        show.tabulate_effects(runs, cutoff, produces[f"effects_{cutoff}"])
        for index in INDICES:
            show.tabulate_coefficients(runs, cutoff, index, produces[f"{index}_{cutoff}"])


def task_show_surveys(
    inputs: RunInputs = RUNS,
    produces: dict[str, Any] = {
        "surfaces": STUDY.figure("us_surfaces"),
        "curves": STUDY.figure("us_curves"),
        "estimates": STUDY.table("us_estimates"),
        "fifths": STUDY.table("us_fifths"),
        "numbers": STUDY.numbers("surveys"),
    },
) -> None:
    from dissertation.disability.chapter import show_surveys as show
    from dissertation.disability.chapter.runs import Runs

    runs = Runs.read(**inputs)
    show.draw_surfaces(runs, produces["surfaces"])
    show.draw_curves(runs, produces["curves"])
    show.tabulate_estimates(runs, produces["estimates"])
    show.tabulate_fifths(runs, produces["fifths"])
    show.write_numbers(runs, produces["numbers"])


def task_show_checks(
    inputs: RunInputs = RUNS,
    experiments: list[Path] = [*EXPERIMENTS.values()],
    produces: dict[str, Any] = {
        "test": STUDY.table("test"),
        "starts": STUDY.table("starts"),
        "monte_carlo": STUDY.table("monte_carlo"),
        "numbers": STUDY.numbers("checks"),
    },
) -> None:
    import pandas as pd

    from dissertation.disability.chapter import show_checks as show
    from dissertation.disability.chapter.runs import Runs

    runs = Runs.read(**inputs)
    samples = pd.concat(map(pd.read_parquet, experiments), ignore_index=True)
    show.tabulate_test(runs, produces["test"])
    show.tabulate_starts(runs, produces["starts"])
    show.tabulate_experiment(samples, produces["monte_carlo"])
    show.write_numbers(runs, samples, produces["numbers"])


def task_score(
    inputs: RunInputs = RUNS,
    targets: Path = STUDY.published("targets.csv"),
    produces: Path = STUDY.scores("all"),
) -> None:
    from dissertation.disability.chapter.runs import Runs
    from dissertation.disability.chapter.scores import score
    from dissertation.pipeline.exhibits.scorecard import read_scorecard, save_scores

    names = [row["id"] for row in read_scorecard(targets)]
    save_scores(score(Runs.read(**inputs), names), produces)

"""Figures, tables, numbers and scores."""

from pathlib import Path

from dissertation.optimizer.chapter.inputs import NIST, RUNS, STUDY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Files

NIST_BASIS = STUDY.basis(NIST)
PROFILES = {
    name: STUDY.figure(name)
    for name in ("least_squares", "scalar", "together", "batches", "noise", "data_profiles")
}
ILLUSTRATIONS = {
    name: STUDY.figure(name)
    for name in ("samples", "idle_cores", "parallel_step", "noise_and_slope")
}
TABLES = {
    name: STUDY.table(name)
    for name in ("more_wild", "other_suites", "batches", "noise", "ablation", "overhead")
}
NOTATION = {name: STUDY.table(name) for name in ("constants", "components")}


def task_draw_profiles(
    runs: Path = RUNS,
    produces: dict[str, Files] = PROFILES,
) -> None:
    import pandas as pd

    from dissertation.optimizer.chapter.show_profiles import draw_profiles

    draw_profiles(pd.read_parquet(runs), produces)


def task_draw_illustrations(
    n_tries: int = by_profile(smoke=1, default=10, paper=50),
    produces: dict[str, Files] = ILLUSTRATIONS,
) -> None:
    from dissertation.optimizer.chapter.show_illustrations import draw_illustrations

    draw_illustrations(produces, n_tries)


def task_write_tables(
    runs: Path = RUNS,
    nist_basis: Basis = NIST_BASIS,
    produces: dict[str, Files] = TABLES,
) -> None:
    import pandas as pd

    from dissertation.optimizer.chapter.show_tables import write_tables

    write_tables(pd.read_parquet(runs), produces, nist_basis)


def task_write_notation(
    published: Path = STUDY.published("params_algorithm.csv"),
    unpublished: Path = STUDY.published("params_unpublished.csv"),
    produces: dict[str, Files] = NOTATION,
) -> None:
    from dissertation.optimizer.chapter.show_tables import write_notation

    write_notation(published, unpublished, produces)


def task_score(
    runs: Path = RUNS,
    nist_basis: Basis = NIST_BASIS,
    check_values: Path | None = STUDY.source("testout.dat"),
    produces: dict[str, Path] = {"scores": STUDY.scores("main"), "numbers": STUDY.numbers("main")},
) -> None:
    import pandas as pd

    from dissertation.optimizer.chapter.findings import findings, start_value_check
    from dissertation.optimizer.chapter.scores import score
    from dissertation.pipeline.exhibits.findings import save_numbers
    from dissertation.pipeline.exhibits.scorecard import save_scores

    table = pd.read_parquet(runs)
    scores = score(table)
    save_scores(scores, produces["scores"])
    numbers = findings(table, scores, nist_basis) | start_value_check(check_values)
    save_numbers(numbers, produces["numbers"])

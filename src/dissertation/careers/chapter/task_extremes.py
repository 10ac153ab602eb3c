"""A check of the bootstrap's shortcuts where they matter most."""

from pathlib import Path

from dissertation.careers.chapter import results
from dissertation.careers.chapter.inputs import ESTIMATES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.settings import by_profile


def task_solve_extremes(
    estimates: dict[str, Path] = ESTIMATES,
    draws: dict[str, list[Path]] = results.DRAWS,
    panel: Path = results.PANEL,
    basis: Basis = results.PANEL_BASIS,
    n_persons: int = by_profile(smoke=500, default=5_000, paper=5_000),  # as in the draws
    n_points: int = by_profile(smoke=4, default=256, paper=256),
    n_each: int = by_profile(smoke=1, default=1, paper=3),
    produces: Path = results.EXTREMES,
) -> None:
    from dissertation.careers.chapter.parameters import read_estimates
    from dissertation.careers.chapter.sets import Sets, solve_extremes

    sets, sizes = Sets.read(draws, panel, basis), {"n_persons": n_persons, "n_points": n_points}
    write_parquet(solve_extremes(*read_estimates(**estimates), sets, sizes, n_each), produces)

"""The costly solves. They need only the published parameters."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.insurance.chapter.inputs import (
    AUTHOR_FILE,
    BASELINE,
    EXPERIMENTS,
    MAIN_GRID,
    OPTIMA,
    PRINTED,
    PUBLISHED,
    SIDE_GRID,
    UNRESTRICTED,
    Nodes,
)
from dissertation.pipeline.files import write_json, write_parquet
from dissertation.pipeline.settings import by_profile

MOST_EVALUATIONS = by_profile(smoke=1, default=200, paper=400)
STARTS = by_profile(smoke=1, default=2, paper=3)
SEARCHES = {name: (name, {"n_starts": STARTS}, path) for name, path in OPTIMA.items()} | {
    f"unrestricted_{name}": (name, {"knots": 181}, path) for name, path in UNRESTRICTED.items()
}


def task_evaluate_printed(
    files: dict[str, Path] = PUBLISHED,
    nodes: Nodes = MAIN_GRID,
    produces: dict[str, Path] = {"profiles": BASELINE, "records": PRINTED},
) -> None:
    from dissertation.insurance.chapter import runs
    from dissertation.insurance.chapter.published import Published

    published = Published.read(files)
    with runs.quiet_if_tiny(nodes):
        baseline = runs.solve_baseline(published, nodes)
        write_json(runs.evaluate_printed(published, baseline), produces["records"])
    write_parquet(baseline.profiles, produces["profiles"])


for name, (reform, options, path) in SEARCHES.items():

    @task(id=name)
    def task_optimize(
        files: dict[str, Path] = PUBLISHED,
        reform: str = reform,
        nodes: Nodes = MAIN_GRID,
        options: dict[str, int] = options | {"max_evaluations": MOST_EVALUATIONS},
        produces: Path = path,
    ) -> None:
        from dissertation.insurance.chapter.published import Published
        from dissertation.insurance.chapter.runs import find_optimum, quiet_if_tiny

        with quiet_if_tiny(nodes):
            write_json(find_optimum(Published.read(files), reform, nodes, **options), produces)


def task_compare_readings(
    files: dict[str, Path] = PUBLISHED,
    author_file: Path | None = AUTHOR_FILE,
    nodes: Nodes = SIDE_GRID,
    produces: Path = EXPERIMENTS["readings"],
) -> None:
    from dissertation.insurance.chapter.published import Published
    from dissertation.insurance.chapter.readings import compare_readings
    from dissertation.insurance.chapter.runs import grid_of, quiet_if_tiny

    with quiet_if_tiny(nodes):
        readings = compare_readings(Published.read(files), author_file, grid_of(nodes))
    write_parquet(readings, produces)


def task_refine_grid(
    files: dict[str, Path] = PUBLISHED,
    sizes: list[Nodes] = by_profile(
        smoke=[(3, 12), MAIN_GRID],
        default=[(5, 18), SIDE_GRID, MAIN_GRID, (32, 120)],
        paper=[(5, 18), SIDE_GRID, (20, 60), MAIN_GRID, (48, 300)],
    ),
    produces: Path = EXPERIMENTS["grids"],
) -> None:
    from dissertation.insurance.chapter.experiments import refine_grid
    from dissertation.insurance.chapter.published import Published

    write_parquet(refine_grid(Published.read(files), sizes), produces)


EXTENSIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "surface": ("map_welfare", {"points": by_profile(smoke=2, default=8, paper=12)}),
    "durations": (
        "vary_duration",
        {
            "durations": by_profile(smoke=[1, 2], default=[1, 2, 3, 4, 6], paper=[*range(1, 9)]),
            "most": MOST_EVALUATIONS,
        },
    ),
    "financing": (
        "exempt_the_young",
        {"first_periods": [*range(0, 121, by_profile(smoke=120, default=20, paper=10))]},
    ),
}

for name, (function, sizes) in EXTENSIONS.items():

    @task(id=name)
    def task_extend(
        files: dict[str, Path] = PUBLISHED,
        function: str = function,
        sizes: dict[str, Any] = sizes,
        nodes: Nodes = SIDE_GRID,
        produces: Path = EXPERIMENTS[name],
    ) -> None:
        from dissertation.insurance.chapter import experiments
        from dissertation.insurance.chapter.published import Published
        from dissertation.insurance.chapter.runs import quiet_if_tiny, solve_baseline

        with quiet_if_tiny(nodes):
            # Generous benefits make spells long, and human capital falls further.
            baseline = solve_baseline(Published.read(files), nodes, min_human_capital=0.35)
            write_parquet(getattr(experiments, function)(baseline, **sizes), produces)

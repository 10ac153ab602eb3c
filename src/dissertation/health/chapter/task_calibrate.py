"""Solutions at given parameters."""

from pathlib import Path
from typing import Any

from dissertation.health.chapter.inputs import (
    FIRST_STAGES,
    FRAMES,
    RUNS,
    SIZES,
    TABLES,
    WORLD,
    WorldInputs,
)
from dissertation.pipeline.files import write_parquet


def task_vary_assumptions(
    world: WorldInputs = WORLD,
    sizes: dict[str, Any] = SIZES,
    produces: Path = FRAMES["sensitivity"],
) -> None:
    from dissertation.health.chapter.calibration import vary_assumptions
    from dissertation.health.chapter.world import World
    from dissertation.health.life.grids import Grid

    grid = Grid(**sizes["grid"])
    write_parquet(vary_assumptions(World.read(**world), grid, sizes["n_persons"]), produces)


def task_read_otherwise(
    world: WorldInputs = WORLD,
    sizes: dict[str, Any] = SIZES,
    produces: Path = FRAMES["readings"],
) -> None:
    from dissertation.health.chapter.calibration import read_otherwise
    from dissertation.health.chapter.world import World
    from dissertation.health.life.grids import Grid

    grid = Grid(**sizes["grid"])
    write_parquet(read_otherwise(World.read(**world), grid, sizes["n_persons"]), produces)


def task_measure_accuracy(
    world: WorldInputs = WORLD,
    sizes: dict[str, Any] = SIZES,
    produces: Path = FRAMES["accuracy"],
) -> None:
    from dissertation.health.chapter.calibration import measure_accuracy
    from dissertation.health.chapter.world import World
    from dissertation.health.life.grids import Grid

    grids = Grid(**sizes["grid"]), Grid(**sizes["search_grid"])
    write_parquet(measure_accuracy(World.read(**world), *grids, sizes["n_persons"]), produces)


def task_split_gap(
    runs: dict[str, Path] = RUNS,
    first_stages: dict[str, Path] = FIRST_STAGES,
    sizes: dict[str, Any] = SIZES,
    produces: Path = FRAMES["channels"],
) -> None:
    from dissertation.health.chapter.calibration import split_gap
    from dissertation.health.chapter.first_stage import FirstStage
    from dissertation.health.chapter.records import load
    from dissertation.health.chapter.second_stage import Run
    from dissertation.health.life.grids import Grid

    models = {variant: load(Run, path).fit.model for variant, path in runs.items()}
    persons = {variant: load(FirstStage, path).persons for variant, path in first_stages.items()}
    write_parquet(split_gap(models, persons, Grid(**sizes["grid"])), produces)


def task_simulate_wage_profiles(
    tables: dict[str, Path] = TABLES,
    first_stages: dict[str, Path] = FIRST_STAGES,
    sizes: dict[str, Any] = SIZES,
    produces: Path = FRAMES["wage_profiles"],
) -> None:
    from dissertation.health.chapter.calibration import simulate_wage_profiles
    from dissertation.health.chapter.first_stage import FirstStage
    from dissertation.health.chapter.records import load
    from dissertation.health.chapter.samples import Samples
    from dissertation.health.life.grids import Grid

    stages = {variant: load(FirstStage, path) for variant, path in first_stages.items()}
    grid = Grid(**sizes["grid"])
    write_parquet(simulate_wage_profiles(Samples.read(tables), stages, grid), produces)

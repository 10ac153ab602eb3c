"""The estimators on real panels."""

from pathlib import Path

from dissertation.health.chapter.inputs import (
    HRS_SOURCE,
    PAQUID_SOURCE,
    RDATASETS,
    SURVEYS,
    WORLD,
    WorldInputs,
)
from dissertation.pipeline.settings import by_profile

N_DRAWS = by_profile(smoke=2, default=30, paper=200)


def task_study_hrs(
    file: Path | None = HRS_SOURCE,
    world: WorldInputs = WORLD,
    n_draws: int = N_DRAWS,
    produces: Path = SURVEYS["hrs"],
) -> None:
    from dissertation.health.chapter import surveys
    from dissertation.health.chapter.records import save
    from dissertation.health.chapter.world import World

    panel = surveys.read_r_table(file) if file else surveys.simulate_hrs(World.read(**world))
    save(surveys.study_hrs(panel, n_draws), produces)


def task_study_paquid(
    file: Path | None = PAQUID_SOURCE,
    world: WorldInputs = WORLD,
    n_draws: int = N_DRAWS,
    produces: Path = SURVEYS["paquid"],
) -> None:
    from dissertation.health.chapter import surveys
    from dissertation.health.chapter.records import save
    from dissertation.health.chapter.world import World

    if file:
        visits = surveys.read_paquid(file)
    else:
        visits = surveys.simulate_survivors(World.read(**world), surveys.PAQUID, 500, 5)
    save(surveys.study_paquid(visits, n_draws), produces)


def task_study_psid(
    rdatasets: str | None = RDATASETS,
    world: WorldInputs = WORLD,
    n_draws: int = by_profile(smoke=2, default=100, paper=100),
    produces: Path = SURVEYS["psid"],
) -> None:
    from dissertation.health.chapter import surveys
    from dissertation.health.chapter.records import save
    from dissertation.health.chapter.world import World
    from dissertation.health.first_stage.wages import fit_wage_process

    panel = surveys.read_psid() if rdatasets else surveys.simulate_psid(World.read(**world))
    save(fit_wage_process(panel, n_draws=n_draws), produces)

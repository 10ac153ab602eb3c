"""The bootstrap, in blocks that run in parallel and resume."""

from pathlib import Path

from pytask import task

from dissertation.careers.chapter.blocks import NORMAL_BLOCKS, UNIFORM_BLOCKS, Block
from dissertation.careers.chapter.inputs import ESTIMATES, LEVEL
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.settings import by_profile

for block in [*NORMAL_BLOCKS, *UNIFORM_BLOCKS]:

    @task(id=block.name)
    def task_draw(
        estimates: dict[str, Path] = ESTIMATES,
        block: Block = block,
        n_persons: int = by_profile(smoke=500, default=5_000, paper=5_000),
        produces: Path = block.path,
    ) -> None:
        from dataclasses import asdict

        from dissertation.careers.chapter.parameters import SUBSIDY, read_estimates
        from dissertation.careers.draws import bootstrap

        draws = bootstrap(
            *read_estimates(**estimates), SUBSIDY, level=LEVEL, n_persons=n_persons, **asdict(block)
        )
        write_parquet(draws, produces)

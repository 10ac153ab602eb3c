"""The fourteen fits and their bootstraps."""

from pathlib import Path

from pytask import task

from dissertation.disability.chapter.inputs import CASES, DRAWS, DRAWS_IN_A_BLOCK, FITS, PEOPLE
from dissertation.pipeline.files import read_json, write_json
from dissertation.pipeline.settings import by_profile

for case in CASES:

    @task(id=case)
    def task_fit(
        people: Path = PEOPLE[case],
        case: str = case,
        starts: int = by_profile(smoke=1, default=3, paper=20),
        produces: Path = FITS[case],
    ) -> None:
        import pandas as pd

        from dissertation.disability.chapter.estimation import estimate

        write_json(estimate(case, pd.read_parquet(people), starts), produces)

    for block, path in enumerate(DRAWS[case]):

        @task(id=f"{case}_{block}")
        def task_bootstrap(
            people: Path = PEOPLE[case],
            fit: Path = FITS[case],
            case: str = case,
            draws: int = DRAWS_IN_A_BLOCK[case],
            seed: int = block,
            produces: Path = path,
        ) -> None:
            import pandas as pd

            from dissertation.disability.chapter.estimation import draw

            write_json(draw(case, pd.read_parquet(people), read_json(fit), draws, seed), produces)

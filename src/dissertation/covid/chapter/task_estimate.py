"""Simulated moments under both presets, and the recovery of known parameters."""

from pathlib import Path

import pytask
from pytask import task

from dissertation.covid.chapter.budgets import BUDGETS, N_RUNS_TO_JUDGE, RECOVERY, TARGET
from dissertation.covid.chapter.design import PRESETS, RUNS
from dissertation.covid.chapter.inputs import MODEL_DATA, MODEL_TABLES, OBSERVED, estimate
from dissertation.covid.chapter.switches import Switches
from dissertation.pipeline.files import write_json, write_parquet


def task_moments(
    data: dict[str, Path] = MODEL_DATA,
    tables: dict[str, Path] = MODEL_TABLES,
    observed: Path = OBSERVED,
    produces: Path = TARGET,
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.loading import kept_germany
    from dissertation.covid.chapter.reestimation import target_moments

    write_parquet(target_moments(kept_germany(data, tables), pd.read_parquet(observed)), produces)


for name, switches in PRESETS.items():

    @pytask.mark.try_first  # the longest tasks, and others wait for them
    @task(id=name)
    def task_estimate(
        data: dict[str, Path] = MODEL_DATA,
        tables: dict[str, Path] = MODEL_TABLES,
        target: Path = TARGET,
        switches: Switches = switches,
        budgets: dict[str, int] = BUDGETS[name],
        produces: Path = estimate(name),
    ) -> None:
        import pandas as pd

        from dissertation.covid.chapter import reestimation
        from dissertation.covid.chapter.loading import kept_germany

        germany, checkpoints = kept_germany(data, tables), produces.with_suffix("")
        moments, start = pd.read_parquet(target), germany.published_estimates
        write_parquet(
            reestimation.estimate(germany, switches, moments, start, budgets, checkpoints), produces
        )


@pytask.mark.try_first
def task_recovery(
    data: dict[str, Path] = MODEL_DATA,
    tables: dict[str, Path] = MODEL_TABLES,
    runs: list[Path] = RUNS["as_published"],
    budgets: dict[str, int] = BUDGETS["recovery"],
    n_runs: int = N_RUNS_TO_JUDGE,
    produces: dict[str, Path] = RECOVERY,
) -> None:
    from dissertation.covid.chapter.loading import kept_germany
    from dissertation.covid.chapter.reestimation import mean_moments, recover

    germany, checkpoints = kept_germany(data, tables), produces["values"].with_suffix("")
    values, criteria = recover(germany, mean_moments(runs), budgets, n_runs, checkpoints)
    write_parquet(values, produces["values"])
    write_json(criteria, produces["criteria"])

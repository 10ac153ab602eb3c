"""The runs behind the standard errors. Each round of them is aimed by the earlier ones."""

from pathlib import Path

import pytask
from pytask import task

from dissertation.covid.chapter.budgets import INFERENCE_STAGE, ROUNDS, TARGET
from dissertation.covid.chapter.design import PRESETS
from dissertation.covid.chapter.inputs import MODEL_DATA, MODEL_TABLES, estimate
from dissertation.covid.chapter.switches import Switches
from dissertation.pipeline.files import write_parquet

for name, switches in PRESETS.items():
    for number, path in enumerate(ROUNDS[name]):

        @pytask.mark.try_first  # the rounds cannot run side by side
        @task(id=f"{name}-{number}")
        def task_slopes(
            data: dict[str, Path] = MODEL_DATA,
            tables: dict[str, Path] = MODEL_TABLES,
            target: Path = TARGET,
            switches: Switches = switches,
            fitted: Path = estimate(name),
            stage: str = INFERENCE_STAGE,
            earlier: list[Path] = ROUNDS[name][:number],
            produces: Path = path,
        ) -> None:
            import pandas as pd

            from dissertation.covid.chapter.loading import kept_germany
            from dissertation.covid.chapter.secants import next_round

            germany, moments = kept_germany(data, tables), pd.read_parquet(target)
            values = pd.read_parquet(fitted)["value"].to_dict()
            rounds = [pd.read_parquet(file) for file in earlier]
            write_parquet(next_round(germany, switches, moments, values, stage, rounds), produces)

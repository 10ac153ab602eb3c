"""The estimation sample."""

from pathlib import Path

from dissertation.careers.chapter.inputs import PARAMETERS, STARTS
from dissertation.careers.chapter.results import PANEL, SOURCE
from dissertation.pipeline.files import write_parquet


def task_prepare_sample(
    source: Path | None = SOURCE,
    parameters: Path = PARAMETERS,
    starts: Path = STARTS,
    produces: Path = PANEL,
) -> None:
    from dissertation.careers.chapter.parameters import read_extended
    from dissertation.careers.chapter.sample import prepare_sample

    write_parquet(prepare_sample(source, read_extended(parameters, starts)), produces)

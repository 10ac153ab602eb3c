"""The steps that draw samples, apart from the figures that show them."""

from pathlib import Path

from dissertation.mismatch.chapter.inputs import RUNS, SAMPLING, RunInputs
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.settings import by_profile


def task_bootstrap_us_index(
    inputs: RunInputs = RUNS,
    draws: int = by_profile(smoke=20, default=400, paper=5000),
    produces: Path = SAMPLING["us_bands"],
) -> None:
    from dissertation.mismatch.chapter.runs import Runs
    from dissertation.mismatch.chapter.sampling import us_index_bands

    write_parquet(us_index_bands(Runs.read(**inputs), draws), produces)


def task_bootstrap_siab(
    inputs: RunInputs = RUNS,
    draws: int = by_profile(smoke=2, default=10, paper=200),
    produces: Path = SAMPLING["siab_corrected"],
) -> None:
    from dissertation.mismatch.chapter.runs import Runs
    from dissertation.mismatch.chapter.sampling import corrected_shares_moved

    write_parquet(corrected_shares_moved(Runs.read(**inputs), draws), produces)


def task_noise_experiment(
    inputs: RunInputs = RUNS,
    samples: int = by_profile(smoke=3, default=40, paper=1000),
    produces: Path = SAMPLING["noise"],
) -> None:
    from dissertation.mismatch.chapter.runs import Runs
    from dissertation.mismatch.chapter.sampling import noise_experiment

    write_parquet(noise_experiment(Runs.read(**inputs), samples), produces)

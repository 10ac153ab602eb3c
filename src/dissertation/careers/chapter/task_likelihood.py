"""The likelihood at the published point, and its maximum."""

from pathlib import Path

import pytask

from dissertation.careers.chapter.inputs import PARAMETERS, STARTS
from dissertation.careers.chapter.results import FIT, HAS_FIT, PANEL, SCORE_TEST
from dissertation.pipeline.files import write_json
from dissertation.pipeline.settings import by_profile

N_PERIODS = by_profile(smoke=12, default=50, paper=50)
SIZES = dict.fromkeys(("n_points", "n_draws"), by_profile(smoke=8, default=256, paper=256))


def task_test_scores(
    panel: Path = PANEL,
    parameters: Path = PARAMETERS,
    starts: Path = STARTS,
    n_periods: int = N_PERIODS,
    sizes: dict[str, int] = SIZES,
    produces: Path = SCORE_TEST,
) -> None:
    from dissertation.careers.chapter.fits import read_problem, score_test

    write_json(score_test(*read_problem(parameters, starts, panel, n_periods), sizes), produces)


if HAS_FIT:

    @pytask.mark.try_first
    def task_fit(
        panel: Path = PANEL,
        parameters: Path = PARAMETERS,
        starts: Path = STARTS,
        n_periods: int = N_PERIODS,
        sizes: dict[str, int] = SIZES,
        max_evaluations: int = by_profile(smoke=3, default=0, paper=400),
        produces: Path = FIT,
    ) -> None:
        from dissertation.careers.chapter.fits import maximize, read_problem
        from dissertation.careers.estimation import save_fit

        problem = read_problem(parameters, starts, panel, n_periods)
        save_fit(maximize(*problem, sizes, max_evaluations), produces)

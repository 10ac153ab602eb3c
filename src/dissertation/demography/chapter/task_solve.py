"""Steady states, transitions and regressions."""

from pathlib import Path

from dissertation.demography.chapter.inputs import PANEL_FILES, STUDY
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.settings import by_profile

PARAMETERS = STUDY.published("params_model.csv")
THRESHOLDS = STUDY.published("params_scarcity_thresholds.csv")
DEMOGRAPHY = STUDY.data("demography.parquet")


def _results(*names: str) -> dict[str, Path]:
    return {name: STUDY.result(f"{name}.parquet") for name in names}


def task_solve_steady_states(
    parameters: Path = PARAMETERS,
    demography: Path = DEMOGRAPHY,
    smooth: Path = STUDY.data("demography_smooth.parquet"),
    produces: dict[str, Path] = _results("sweep", "roots", "years", "variants", "elasticities"),
) -> None:
    import pandas as pd

    from dissertation.demography.chapter import simulations
    from dissertation.demography.chapter.published import read_economy, read_value

    economy, table = read_economy(parameters), pd.read_parquet(demography)
    survival = simulations.survival_in(economy, table, int(read_value(parameters, "survival_year")))
    printed_scale = read_value(parameters, "lambda")
    results = {
        "sweep": simulations.growth_sweep(economy, survival),
        "roots": simulations.all_steady_states(economy, survival),
        "years": simulations.yearly_states(economy, table),
        "variants": simulations.variants(economy, table, pd.read_parquet(smooth), printed_scale),
        "elasticities": simulations.headline_elasticities(economy, table),
    }
    for name, result in results.items():
        write_parquet(result, produces[name])


def task_solve_transitions(
    parameters: Path = PARAMETERS,
    demography: Path = DEMOGRAPHY,
    periods: int = by_profile(smoke=150, default=300, paper=450),
    produces: dict[str, Path] = _results("stylized", "projected"),
) -> None:
    import pandas as pd

    from dissertation.demography.chapter import simulations
    from dissertation.demography.chapter.published import read_economy, read_value

    economy, table = read_economy(parameters), pd.read_parquet(demography)
    survival = simulations.survival_in(economy, table, int(read_value(parameters, "survival_year")))
    write_parquet(simulations.stylized_transition(economy, survival, periods), produces["stylized"])
    write_parquet(simulations.projected_transitions(economy, table, periods), produces["projected"])


def task_average_scarcity(
    cells: Path = STUDY.data("siab_cells.parquet"),
    employment: Path = STUDY.data("siab_employment.parquet"),
    thresholds: Path = THRESHOLDS,
    produces: Path = STUDY.result("scarcity.parquet"),
) -> None:
    import pandas as pd

    from dissertation.demography.chapter.panels import by_domain
    from dissertation.demography.chapter.published import read_thresholds

    tables = pd.read_parquet(cells), pd.read_parquet(employment)
    write_parquet(by_domain(*tables, read_thresholds(thresholds)), produces)


def task_run_regressions(
    panels: dict[str, Path] = PANEL_FILES,
    regions: Path = STUDY.published("params_regions.csv"),
    thresholds: Path = THRESHOLDS,
    draws: int = by_profile(smoke=99, default=9_999, paper=99_999),
    seed: int = 0,
    produces: Path = STUDY.result("regressions.parquet"),
) -> None:
    import pandas as pd

    from dissertation.demography.chapter.published import read_thresholds
    from dissertation.demography.chapter.regressions import Bootstrap, all_regressions

    tables = {name: pd.read_parquet(path) for name, path in panels.items()}
    limits = read_thresholds(thresholds)
    fits = all_regressions(tables, pd.read_csv(regions), limits, Bootstrap(draws, seed))
    write_parquet(fits.assign(draws=draws), produces)

"""Figures, tables and findings. Each is made by the function of its name."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.demography.chapter import inputs
from dissertation.demography.chapter.inputs import STUDY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.study import Files

PREPARED = ("population", "accounts", "interest", "employees", "vacancies", *inputs.AGE_SLOTS)
RESULTS = (
    "sweep",
    "roots",
    "years",
    "variants",
    "elasticities",
    "stylized",
    "projected",
    "scarcity",
    "regressions",
)
PUBLISHED = (
    "params_model",
    "params_regions",
    "params_scarcity_thresholds",
    "published_regressions",
    "targets",
)
FILES = (
    {name: STUDY.data(f"{name}.parquet") for name in PREPARED}
    | {name: STUDY.result(f"{name}.parquet") for name in RESULTS}
    | {name: STUDY.published(f"{name}.csv") for name in PUBLISHED}
)

# By module, each exhibit with the tables that it reads.
FIGURES = {
    "show_data": {
        "population": ["population"],
        "workforce_age": ["siab_ages", "agency_ages"],
        "scarcity": ["scarcity"],
        "scarcity_units": ["scarcity"],
        "vacancies": ["vacancies"],
        "observed_prices": ["accounts", "interest", "employees"],
        "observed_investment": ["accounts"],
    },
    "show_model": {
        "sweep_prices": ["sweep"],
        "sweep_inputs": ["sweep"],
        "sweep_technology": ["sweep"],
        "yearly_prices": ["years"],
        "yearly_technology": ["years"],
        "yearly_investment": ["years"],
        "investment_against_data": ["years", "accounts"],
        "projected_technology": ["years"],
        "stylized_transition": ["stylized"],
        "projected_transition": ["years", "projected"],
    },
}
TABLES = {
    "parameters": ["params_model"],
    "thresholds": ["params_scarcity_thresholds"],
    "regions": ["params_regions"],
    "variants": ["variants", "projected"],
    "elasticities": ["elasticities"],
}
REGRESSION_TABLES = (
    "retirement",
    "retirement_sources",
    "retirement_units",
    "retirement_indicators",
    "responses",
    "responses_predicted",
    "responses_lagged",
)


def _read(files: dict[str, Path]) -> dict[str, Any]:
    import pandas as pd

    readers = {".csv": pd.read_csv, ".parquet": pd.read_parquet}
    return {name: readers[path.suffix](path) for name, path in files.items()}


for module, figures in FIGURES.items():
    for name, needs in figures.items():

        @task(id=name)
        def task_draw(
            module: str = module,
            name: str = name,
            files: dict[str, Path] = {need: FILES[need] for need in needs},
            bases: dict[str, Basis] = inputs.BASES,
            produces: Files = STUDY.figure(name),
        ) -> None:
            from dissertation.demography.chapter import show_data, show_model

            modules = {"show_data": show_data, "show_model": show_model}
            getattr(modules[module], name)(_read(files), bases, produces)


for name, needs in TABLES.items():

    @task(id=name)
    def task_tabulate(
        name: str = name,
        files: dict[str, Path] = {need: FILES[need] for need in needs},
        bases: dict[str, Basis] = inputs.BASES,
        produces: Files = STUDY.table(name),
    ) -> None:
        from dissertation.demography.chapter import show_tables

        getattr(show_tables, name)(_read(files), bases, produces)


for name in REGRESSION_TABLES:

    @task(id=name)
    def task_tabulate_regressions(
        name: str = name,
        files: dict[str, Path] = {n: FILES[n] for n in ("regressions", "published_regressions")},
        bases: dict[str, Basis] = inputs.BASES,
        produces: Files = STUDY.table(name),
    ) -> None:
        from dissertation.demography.chapter.show_tables import regression_table

        regression_table(name, _read(files), bases, produces)


def task_report(
    files: dict[str, Path] = FILES,
    bases: dict[str, Basis] = inputs.BASES,
    produces: dict[str, Path] = {"numbers": STUDY.numbers("main"), "scores": STUDY.scores("main")},
) -> None:
    from dissertation.demography.chapter.findings import report
    from dissertation.demography.chapter.published import read_economy

    report(read_economy(files["params_model"]), _read(files), bases, **produces)

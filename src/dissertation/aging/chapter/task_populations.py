"""Cohorts drawn from the published model, and the filtered factors of the panel."""

from pathlib import Path

from pytask import task

from dissertation.aging.chapter import inputs
from dissertation.aging.chapter.labels import SEXES
from dissertation.pipeline.files import write_parquet

for sex in SEXES:

    @task(id=sex)
    def task_draw_cohort(
        published: dict[str, Path] = inputs.PUBLISHED,
        sex: str = sex,
        size: int = inputs.COHORT_SIZE,
        produces: Path = inputs.COHORTS[sex],
    ) -> None:
        from dissertation.aging.chapter.populations import draw_populations
        from dissertation.aging.chapter.published import published_parameters

        parameters = published_parameters(published, sex, "nonlinear")
        write_parquet(draw_populations(parameters, size), produces)

    @task(id=sex)
    def task_filter_panel(
        panel: Path = inputs.PANEL,
        fitted: Path = inputs.FITS[sex]["nonlinear"],
        sex: str = sex,
        produces: Path = inputs.FILTERED[sex],
    ) -> None:
        import pandas as pd

        from dissertation.aging.chapter.fits import model_of, read_fit
        from dissertation.aging.chapter.populations import filter_panel

        data = pd.read_parquet(panel, filters=[("sex", "==", sex)])
        parameters = read_fit(model_of("nonlinear"), fitted).parameters
        write_parquet(filter_panel(parameters, data), produces)

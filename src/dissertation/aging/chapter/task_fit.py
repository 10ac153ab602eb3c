"""The panels and every fit."""

from pathlib import Path

from pytask import task

from dissertation.aging.chapter import inputs
from dissertation.aging.chapter.labels import FORMS, SEXES
from dissertation.errors import BuildError
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_parquet


def task_prepare_panel(
    slot: Slot = inputs.HRS,
    published: dict[str, Path] = inputs.PUBLISHED,
    sizes: dict[str, int] = inputs.PANEL_SIZES,
    produces: Path = inputs.PANEL,
) -> None:
    from dissertation.aging.chapter.hrs import prepare, stand_in
    from dissertation.aging.chapter.published import published_parameters

    truth = {sex: published_parameters(published, sex, "nonlinear") for sex in SEXES}
    interviews = slot.read() if slot.path else slot.check(stand_in(truth, sizes))
    try:
        write_parquet(prepare(interviews, raw_scores=slot.path is not None), produces)
    except ValueError as error:
        raise BuildError(f"The slot aging/hrs: {error}") from None


for sex in SEXES:
    for form in FORMS:

        @task(id=f"{sex}-{form}")
        def task_fit(
            panel: Path = inputs.PANEL,
            sex: str = sex,
            form: str = form,
            limit: int = inputs.MAX_EVALUATIONS,
            produces: Path = inputs.FITS[sex][form],
        ) -> None:
            import pandas as pd

            from dissertation.aging.chapter.fits import fit_and_save, model_of

            data = pd.read_parquet(panel, filters=[("sex", "==", sex)])
            fit_and_save(model_of(form), data, produces, max_evaluations=limit)

    for variant in inputs.VARIANTS:

        @task(id=f"{sex}-{variant}")
        def task_refit(
            panel: Path = inputs.PANEL,
            main: Path = inputs.FITS[sex]["nonlinear"],
            sex: str = sex,
            variant: str = variant,
            limit: int = inputs.MAX_EVALUATIONS,
            produces: Path = inputs.FITS[sex][variant],
        ) -> None:
            import pandas as pd

            from dissertation.aging.chapter import fits

            start = fits.read_fit(fits.model_of("nonlinear"), main).parameters
            fits.fit_and_save(
                fits.model_of(variant),
                pd.read_parquet(panel, filters=[("sex", "==", sex)]),
                produces,
                start=fits.probit_start(start) if variant == "probit" else start,
                method="unscented" if variant == "probit" else variant,
                standard_errors=False,
                max_evaluations=limit,
            )


for name, forms in inputs.OTHER_FORMS.items():

    @task(id=name)
    def task_prepare_other(
        source: Path | None = inputs.SOURCES[name],
        name: str = name,
        produces: Path = inputs.OTHER_PANELS[name],
    ) -> None:
        from dissertation.aging.chapter.other_panels import cnlsy_panel, paquid_panel

        write_parquet((paquid_panel if name == "paquid" else cnlsy_panel)(source), produces)

    for form in forms:

        @task(id=f"{name}-{form}")
        def task_fit_other(
            panel: Path = inputs.OTHER_PANELS[name],
            name: str = name,
            form: str = form,
            limit: int = inputs.MAX_EVALUATIONS,
            produces: Path = inputs.OTHER_FITS[name][form],
        ) -> None:
            import pandas as pd

            from dissertation.aging.chapter.fits import fit_and_save
            from dissertation.aging.chapter.other_panels import other_model

            data = pd.read_parquet(panel)
            fit_and_save(other_model(name, form), data, produces, max_evaluations=limit)

"""Figures, tables, numbers for the text, and scores."""

from pathlib import Path
from typing import Any

from dissertation.aging.chapter import inputs
from dissertation.aging.chapter.inputs import STUDY
from dissertation.aging.chapter.labels import FORMS, SEXES
from dissertation.pipeline.basis import Basis

BY_SEX = [f"{name}_{sex}" for name in ("correlations", "distributions") for sex in SEXES]
CURVES = [f"transitions_{name}" for name in (*SEXES, "linear")]
MEASURE_TABLES = [f"measures_{form}_{sex}" for form in FORMS for sex in SEXES]
STEP_TABLES = [f"steps_{form}_{sex}" for form in FORMS for sex in SEXES]


def _figures(*names: str) -> dict[str, Any]:
    return {name: STUDY.figure(name) for name in names}


def _tables(*names: str) -> dict[str, Any]:
    return {name: STUDY.table(name) for name in names}


def task_show_data(
    panel: Path = inputs.PANEL,
    filtered: dict[str, Path] = inputs.FILTERED,
    basis: Basis = inputs.PANEL_BASIS,
    produces: dict[str, Any] = _figures("means", "sds", "trajectories", "factor_correlations")
    | _figures(*BY_SEX),
) -> None:
    import pandas as pd

    from dissertation.aging.chapter import show_data as show

    data, factors = pd.read_parquet(panel), pd.concat(map(pd.read_parquet, filtered.values()))
    show.draw_profiles(data, "mean", basis, produces["means"])
    show.draw_profiles(data, "std", basis, produces["sds"])
    show.draw_trajectories(factors, basis, produces["trajectories"])
    show.draw_factor_correlations(factors, basis, produces["factor_correlations"])
    for sex in SEXES:
        show.draw_correlations(data, sex, basis, produces[f"correlations_{sex}"])
        show.draw_distributions(factors, sex, basis, produces[f"distributions_{sex}"])


def task_show_model(
    published: dict[str, Path] = inputs.PUBLISHED,
    cohorts: dict[str, Path] = inputs.COHORTS,
    interventions: Path = STUDY.published("published_interventions.csv"),
    targets: Path = STUDY.published("targets.csv"),
    produces: dict[str, Any] = _figures(*CURVES)
    | _tables("interventions", "sensitivity", "channels", "cohort")
    | {"numbers": STUDY.numbers("model"), "scores": STUDY.scores("model")},
) -> None:
    import pandas as pd

    from dissertation.aging.chapter import show_model as show
    from dissertation.aging.chapter.findings import write_model_findings

    model = show.Published(published, cohorts)
    printed = pd.read_csv(interventions, index_col=["sex", "scenario"])
    tables = {"sensitivity": show.sensitivity(model, printed), "cohort": show.cohort_effects(model)}
    for sex in SEXES:
        show.draw_transitions(model, sex, produces[f"transitions_{sex}"])
    show.draw_linear_transitions(model, produces["transitions_linear"])
    show.tabulate_interventions(model, printed, produces["interventions"])
    show.tabulate_sensitivity(tables["sensitivity"], produces["sensitivity"])
    show.tabulate_channels(show.channel_table(model), produces["channels"])
    show.tabulate_cohort(tables["cohort"], produces["cohort"])
    write_model_findings(model, tables, pd.read_csv(targets), produces)


def task_show_estimates(
    fits: dict[str, dict[str, Path]] = inputs.FITS,
    published: dict[str, Path] = inputs.PUBLISHED,
    basis: Basis = inputs.PANEL_BASIS,
    produces: dict[str, Any] = _tables(
        "loadings",
        "initial",
        *MEASURE_TABLES,
        *STEP_TABLES,
    ),
) -> None:
    from dissertation.aging.chapter import show_estimates as show

    estimates = show.Estimates.read(fits, published, basis)
    show.tabulate_loadings(estimates, produces["loadings"])
    show.tabulate_initial(estimates, produces["initial"])
    for form in FORMS:
        for sex in SEXES:
            show.tabulate_measures(estimates, sex, form, produces[f"measures_{form}_{sex}"])
            show.tabulate_transitions(estimates, sex, form, produces[f"steps_{form}_{sex}"])


def task_show_fits(
    fits: dict[str, dict[str, Path]] = inputs.FITS,
    published: dict[str, Path] = inputs.PUBLISHED,
    filtered: dict[str, Path] = inputs.FILTERED,
    basis: Basis = inputs.PANEL_BASIS,
    n_draws: int = inputs.N_DRAWS,
    produces: dict[str, Any] = _figures("recovery", "curve_bands", "effect_bands")
    | _tables("fits", "errors", "variants")
    | {"numbers": STUDY.numbers("fits"), "scores": STUDY.scores("panel")},
) -> None:
    import pandas as pd

    from dissertation.aging.chapter import findings
    from dissertation.aging.chapter import show_fits as show

    estimates = show.Estimates.read(fits, published, basis)
    everyone = {sex: pd.read_parquet(path) for sex, path in filtered.items()}
    living = {sex: people[people["alive"] == 1] for sex, people in everyone.items()}
    variants = show.variant_table(estimates, living)
    show.tabulate_fits(estimates, produces["fits"])
    show.tabulate_errors(estimates, produces["errors"])
    show.tabulate_variants(variants, estimates, produces["variants"])
    show.draw_recovery(estimates, produces["recovery"])
    show.draw_curve_bands(estimates, living, n_draws, produces["curve_bands"])
    show.draw_effect_bands(estimates, living, n_draws, produces["effect_bands"])
    findings.write_fit_numbers(estimates, variants, produces["numbers"])
    findings.write_panel_scores(estimates, everyone, produces["scores"])


def task_show_other_panels(
    fits: dict[str, dict[str, Path]] = inputs.OTHER_FITS,
    panels: dict[str, Path] = inputs.OTHER_PANELS,
    bases: dict[str, Basis] = inputs.OTHER_BASES,
    produces: dict[str, Any] = _tables("other_fits", *inputs.SOURCES)
    | {"curves": STUDY.figure("other_curves"), "numbers": STUDY.numbers("other")},
) -> None:
    import pandas as pd

    from dissertation.aging.chapter import show_other as show
    from dissertation.aging.chapter.fits import read_fit
    from dissertation.aging.chapter.other_panels import other_model

    fitted = {
        name: {form: read_fit(other_model(name, form), fits[name][form]) for form in forms}
        for name, forms in inputs.OTHER_FORMS.items()
    }
    show.tabulate_fits(fitted, bases, produces["other_fits"])
    for name in fitted:
        show.tabulate_parameters(name, fitted[name], bases[name], produces[name])
    data = {name: pd.read_parquet(path) for name, path in panels.items()}
    show.draw_curves(fitted, data, bases, produces["curves"])
    show.write_numbers(fitted, bases, produces["numbers"])

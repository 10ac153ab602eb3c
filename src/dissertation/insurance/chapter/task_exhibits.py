"""Figures, tables, numbers for the text, and scores."""

from pathlib import Path
from typing import Any

from dissertation.insurance.chapter import inputs
from dissertation.insurance.chapter.inputs import STUDY

RESULTS = {
    "published": inputs.PUBLISHED,
    "printed": inputs.PRINTED,
    "optima": inputs.OPTIMA,
    "unrestricted": inputs.UNRESTRICTED,
    "experiments": inputs.EXPERIMENTS,
}


def task_show_evidence(
    evidence: dict[str, Path] = inputs.EVIDENCE,
    calibrations: dict[str, Path] = inputs.CALIBRATIONS,
    baseline: Path = inputs.BASELINE,
    files: dict[str, Path] = inputs.PUBLISHED,
    author_file: Path | None = inputs.AUTHOR_FILE,
    produces: dict[str, Any] = {
        "labor_force": STUDY.figure("labor_force"),
        "wealth": STUDY.figure("wealth_and_tenure"),
        "benefits": STUDY.figure("benefits"),
        "fit": STUDY.figure("fit"),
        "calibration": STUDY.table("calibration"),
        "numbers": STUDY.numbers("evidence"),
    },
) -> None:
    import pandas as pd

    from dissertation.insurance.chapter import show_evidence as show
    from dissertation.insurance.chapter.published import Published
    from dissertation.insurance.chapter.results import read_records, read_tables

    tables, fits = read_tables(evidence), read_records(calibrations)
    profiles, published = pd.read_parquet(baseline), Published.read(files)
    show.draw_labor_force(tables, produces["labor_force"])
    show.draw_wealth_and_tenure(tables, produces["wealth"])
    show.draw_benefits(tables, produces["benefits"])
    show.draw_fit(tables, profiles, published, author_file, produces["fit"])
    show.tabulate_calibration(fits, published, produces["calibration"])
    show.write_numbers(tables, fits, profiles, produces["numbers"])


def task_show_policies(
    files: dict[str, Any] = RESULTS,
    produces: dict[str, Any] = {
        "parameters": STUDY.table("parameters"),
        "gains": STUDY.table("gains"),
        "policies": STUDY.table("policies"),
        "taxes": STUDY.table("taxes"),
        "rates": STUDY.figure("rates"),
    },
) -> None:
    from dissertation.insurance.chapter import show_policies as show
    from dissertation.insurance.chapter.results import Results

    results = Results.read(files)
    show.tabulate_parameters(results.published, produces["parameters"])
    show.tabulate_gains(results, produces["gains"])
    show.tabulate_policies(results, produces["policies"])
    show.tabulate_taxes(results, produces["taxes"])
    show.draw_rates(results, produces["rates"])


def task_show_experiments(
    files: dict[str, Any] = RESULTS,
    produces: dict[str, Any] = {
        "readings": STUDY.table("readings"),
        "grids": STUDY.table("grids"),
        "durations": STUDY.table("durations"),
        "extensions": STUDY.figure("extensions"),
    },
) -> None:
    from dissertation.insurance.chapter import show_experiments as show
    from dissertation.insurance.chapter.results import Results

    results = Results.read(files)
    show.tabulate_readings(results, produces["readings"])
    show.tabulate_grids(results, produces["grids"])
    show.tabulate_durations(results, produces["durations"])
    show.draw_extensions(results, produces["extensions"])


def task_write_findings(
    files: dict[str, Any] = RESULTS,
    produces: dict[str, Path] = {"numbers": STUDY.numbers("model"), "scores": STUDY.scores("all")},
) -> None:
    from dissertation.insurance.chapter.findings import write_numbers, write_scores
    from dissertation.insurance.chapter.results import Results

    results = Results.read(files)
    write_numbers(results, produces["numbers"])
    write_scores(results, produces["scores"])

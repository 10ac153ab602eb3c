"""Figures, tables, numbers for the text, and scores."""

from pathlib import Path
from typing import Any

from dissertation.health.chapter import inputs
from dissertation.health.chapter.inputs import STUDY, SURVEY_BASES, SURVEYS
from dissertation.pipeline.basis import Basis

RESULTS: dict[str, Any] = {  # the arguments of `Results.read`
    "basis": inputs.BASIS,
    "world": inputs.WORLD,
    "files": {
        "chains": inputs.CHAINS,
        "stages": inputs.FIRST_STAGES,
        "runs": inputs.RUNS,
        "sobol": inputs.SOBOL_RUNS,
        "experiments": inputs.EXPERIMENTS,
        "frames": inputs.FRAMES,
    },
    "targets": STUDY.published("targets.csv"),
}


def _tables(*names: str) -> dict[str, Any]:
    return {name: STUDY.table(name) for name in names}


def task_show_first_stage(
    results: dict[str, Any] = RESULTS,
    psid: Path = SURVEYS["psid"],
    psid_basis: Basis = SURVEY_BASES["psid"],
    produces: dict[str, Any] = {
        "persistence": STUDY.figure("persistence"),
        "spouse": STUDY.figure("spouse"),
        **_tables("emissions", "wage_shocks", "pensions", "fixed", "initial"),
        "numbers": STUDY.numbers("first_stage"),
    },
) -> None:
    from dissertation.health.chapter import show_first_stage as show
    from dissertation.health.chapter.records import load
    from dissertation.health.chapter.results import Results
    from dissertation.health.first_stage.wages import WageFit
    from dissertation.pipeline.exhibits.findings import save_numbers

    read = Results.read(**results)
    show.draw_persistence(read, produces["persistence"])
    show.draw_spousal_income(read, produces["spouse"])
    show.tabulate_emissions(read, produces["emissions"])
    show.tabulate_wage_shocks(read, load(WageFit, psid), psid_basis, produces["wage_shocks"])
    show.tabulate_pensions(read, produces["pensions"])
    show.tabulate_fixed(read, produces["fixed"])
    show.tabulate_initial_states(read, produces["initial"])
    save_numbers(show.findings(read), produces["numbers"])


def task_show_estimates(
    results: dict[str, Any] = RESULTS,
    produces: dict[str, Any] = {
        "fit": STUDY.figure("fit"),
        **_tables("estimates", "wage_fit", "recovery", "searches"),
        "numbers": STUDY.numbers("estimates"),
    },
) -> None:
    from dissertation.health.chapter import show_estimates as show
    from dissertation.health.chapter.results import Results
    from dissertation.pipeline.exhibits.findings import save_numbers

    read = Results.read(**results)
    show.draw_fit(read, produces["fit"])
    show.tabulate_estimates(read, produces["estimates"])
    show.tabulate_wage_fit(read, produces["wage_fit"])
    show.tabulate_recovery(read, produces["recovery"])
    show.tabulate_searches(read, produces["searches"])
    save_numbers(show.findings(read), produces["numbers"])


def task_show_costs(
    results: dict[str, Any] = RESULTS,
    produces: dict[str, Any] = {
        **_tables("costs_all", "costs_initially_bad", "channels", "sensitivity"),
        "numbers": STUDY.numbers("costs"),
        "scores": STUDY.scores("health"),
    },
) -> None:
    from dissertation.health.chapter import show_costs as show
    from dissertation.health.chapter.results import Results
    from dissertation.health.chapter.scores import score
    from dissertation.pipeline.exhibits.findings import save_numbers
    from dissertation.pipeline.exhibits.scorecard import save_scores

    read = Results.read(**results)
    for group in ("all", "initially_bad"):
        show.tabulate_costs(read, group, produces[f"costs_{group}"])
    show.tabulate_channels(read, produces["channels"])
    show.tabulate_sensitivity(read, produces["sensitivity"])
    save_numbers(show.findings(read), produces["numbers"])
    save_scores(score(read), produces["scores"])


def task_show_surveys(
    files: dict[str, Path] = SURVEYS,
    bases: dict[str, Basis] = SURVEY_BASES,
    produces: dict[str, Any] = {
        "by_age": STUDY.figure("hrs_persistence"),
        "hrs": STUDY.table("hrs"),
        "paquid": STUDY.table("paquid"),
        "numbers": STUDY.numbers("surveys"),
    },
) -> None:
    from dissertation.health.chain.results import Fit
    from dissertation.health.chapter import show_surveys as show
    from dissertation.health.chapter.records import load
    from dissertation.health.chapter.surveys import HrsResults
    from dissertation.health.first_stage.wages import WageFit
    from dissertation.pipeline.exhibits.findings import save_numbers

    hrs, paquid = load(HrsResults, files["hrs"]), load(dict[str, Fit], files["paquid"])
    show.draw_hrs(hrs, bases["hrs"], produces["by_age"])
    show.tabulate_hrs(hrs, bases["hrs"], produces["hrs"])
    show.tabulate_paquid(paquid, bases["paquid"], produces["paquid"])
    found = show.findings(hrs, paquid, load(WageFit, files["psid"]), bases)
    save_numbers(found, produces["numbers"])

"""The numbers and claims of the chapter's text."""

import math
from typing import Annotated

import pandas as pd

from dissertation.optimizer.chapter import config
from dissertation.optimizer.chapter.analysis.claims import Outcome
from dissertation.optimizer.chapter.analysis.plan import (
    ABLATIONS,
    NOISY,
    ON_OTHER_SUITES,
    OWN_SUITES,
)
from dissertation.optimizer.chapter.analysis.profiles import (
    costs,
    is_faster,
    mean_ratio,
    share_fastest,
)
from dissertation.optimizer.chapter.config import STUDY
from dissertation.optimizer.chapter.exhibits.labels import VARIANTS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number


@numbers(STUDY)
def scored(
    outcomes: Annotated[dict[str, Outcome], config.CLAIMS],
    sizes: Annotated[dict[str, float], config.PROBLEM_SIZES],
) -> Findings:
    values = {target: outcome.value for target, outcome in outcomes.items()}
    found: Findings = {}
    for target, value in (values | sizes).items():
        found[f"has_{target}"] = Claim(value is not None)
        found[f"is_{target}"] = Claim(bool(value))
        found[target] = _number(value, ".0%" if "share" in target else ".0f")
    return found


@numbers(STUDY)
def check_values(gap: Annotated[float | None, config.CHECK_VALUE_GAP]) -> Findings:
    return {"has_check_values": Claim(gap is not None), "check_value_gap": _number(gap, ".0e")}


@numbers(STUDY)
def without_noise(runs: Annotated[pd.DataFrame, config.RUNS]) -> Findings:
    standard = runs[runs["start"] == 0]
    found: Findings = {
        "has_dfols": Claim((runs["solver"] == "dfols").any()),
        **_comparison("loose", costs(standard, ["default", "dfols"])),
        **_comparison("tight", costs(standard, ["default", "dfols"], 1e-7)),
        **_comparison("all", costs(runs, ["default", "dfols"])),
        **_comparison("paper", costs(runs, ["paper", "dfols"])),
        **_comparison("scalar", costs(runs, ["default_scalar", "paper_scalar"])),
        **_comparison("plain", costs(runs, ["paper_scalar_plain", "paper_scalar"])),
        **_comparison("batch", costs(runs, ["default_8", "paper_8"], unit="batches")),
    }
    for suite in OWN_SUITES:
        found |= _on_suite(runs, suite)
    return found


@numbers(STUDY)
def nist(
    runs: Annotated[pd.DataFrame, config.NIST_RUNS], basis: Annotated[Basis, config.NIST_RUNS]
) -> Findings:
    return _on_suite(runs, "nist") | {"nist_is_real": Claim(basis == Basis.REAL_DATA)}


@numbers(STUDY)
def under_noise(runs: Annotated[pd.DataFrame, config.RUNS]) -> Findings:
    presets = ["default_noisy", "paper_noisy"]
    gaps = costs(runs, presets, 0.1, "noisy", "returned_gap")
    tight = costs(runs, NOISY, 0.01, "noisy")
    return _comparison("noise", costs(runs, presets, 0.1, "noisy")) | {
        "returned_default": _number((gaps["default_noisy"] <= 0.1).sum()),
        "returned_paper": _number((gaps["paper_noisy"] <= 0.1).sum()),
        "returned_worse": _number((gaps["default_noisy"] > 1).sum()),
        "noisy_share_fastest_tight": _number(share_fastest(tight, "paper_noisy"), ".0%"),
    }


@numbers(STUDY)
def ablation(runs: Annotated[pd.DataFrame, config.RUNS]) -> Findings:
    table = costs(runs[runs["start"] == 0], ["default", *ABLATIONS], 1e-7)
    ratios = pd.Series({name: mean_ratio(table, name, "default") for name in ABLATIONS}).fillna(1.0)
    worst = VARIANTS[str(ratios.idxmax())]
    return {
        "ablation_worst": Number(worst[0].lower() + worst[1:]),
        "ablation_worst_ratio": _number(ratios.max(), ".2f"),
    }


def _on_suite(runs: pd.DataFrame, suite: str) -> Findings:
    table = costs(runs, ON_OTHER_SUITES, 1e-7, suite)
    rescaled = _number(mean_ratio(table, "default", "dfols_scaled"), ".2f")
    return _comparison(suite, table) | {f"{suite}_ratio_rescaled": rescaled}


def _comparison(name: str, table: pd.DataFrame) -> Findings:
    """The table's first solver against its second, which only an absent DFO-LS leaves out."""
    ran = len(table.columns) > 1
    solver = table.columns[0]
    other = table.columns[1] if ran else "dfols"
    return {
        f"{name}_problems": _number(len(table)),
        f"{name}_solved": _number(table[solver].count()),
        f"{name}_median": _number(table[solver].median(), "g"),
        f"{name}_other_solved": _number(table[other].count() if ran else None),
        f"{name}_other_median": _number(table[other].median() if ran else None, "g"),
        f"{name}_ratio": _number(mean_ratio(table, solver, other), ".2f"),
        f"{name}_is_faster": Claim(ran and is_faster(table, solver, other)),
    }


def _number(value: float | None, spec: str = ".0f") -> Number:
    return Number("–" if value is None or math.isnan(value) else float(value), format=spec)

"""The numbers and claims of the chapter's text."""

import math
from pathlib import Path

import pandas as pd

from dissertation.optimizer.chapter import problems
from dissertation.optimizer.chapter.plan import ABLATIONS, OTHER_SUITES
from dissertation.optimizer.chapter.profiles import costs, is_faster, mean_ratio, share_fastest
from dissertation.optimizer.chapter.show_tables import VARIANTS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.scorecard import Score

Findings = dict[str, Number | Claim]


def findings(runs: pd.DataFrame, scores: list[Score], nist_basis: Basis) -> Findings:
    found: Findings = {}
    for score in scores:
        found[f"has_{score.id}"] = Claim(score.ours is not None, Basis.MODEL)
        found[f"is_{score.id}"] = Claim(bool(score.ours), Basis.MODEL)
        found[score.id] = _number(score.ours, ".0%" if "share" in score.id else ".0f")
    found["has_dfols"] = Claim(bool((runs["solver"] == "dfols").any()), Basis.MODEL)
    standard = runs[runs["start"] == 0]
    for name, table, solver, other in [
        ("loose", costs(standard, ["default", "dfols"]), "default", "dfols"),
        ("tight", costs(standard, ["default", "dfols"], 1e-7), "default", "dfols"),
        ("all", costs(runs, ["default", "dfols"]), "default", "dfols"),
        ("paper", costs(runs, ["paper", "dfols"]), "paper", "dfols"),
        (
            "scalar",
            costs(runs, ["default_scalar", "paper_scalar"]),
            "default_scalar",
            "paper_scalar",
        ),
        (
            "plain",
            costs(runs, ["paper_scalar_plain", "paper_scalar"]),
            "paper_scalar_plain",
            "paper_scalar",
        ),
        (
            "noise",
            costs(runs, ["default_noisy", "paper_noisy"], 0.1, "noisy"),
            "default_noisy",
            "paper_noisy",
        ),
        ("batch", costs(runs, ["default_8", "paper_8"], unit="batches"), "default_8", "paper_8"),
    ]:
        found |= _comparison(name, table, solver, other, Basis.MODEL)
    for suite in OTHER_SUITES:
        table = costs(runs, ["default", "dfols", "dfols_scaled"], 1e-7, suite)
        basis = nist_basis if suite == "nist" else Basis.MODEL
        found |= _comparison(suite, table, "default", "dfols", basis)
        found[f"{suite}_ratio_rescaled"] = _number(
            mean_ratio(table, "default", "dfols_scaled"), ".2f", basis
        )
    found["nist_is_real"] = Claim(nist_basis == Basis.REAL_DATA, nist_basis)
    return found | _under_noise(runs) | _ablation(standard)


def start_value_check(testout: Path | None) -> Findings:
    """f(x0) of optimagic's problems against the output of Moré and Wild's own code."""
    gap = None
    if testout is not None:
        rows = [line.split() for line in testout.read_text(encoding="ascii").splitlines()]
        theirs = sorted(
            float(row[4]) for row in rows if row[1:2] == ["smooth"] and int(row[0]) <= 53
        )
        ours = sorted(p.objective(p.x0) for p in problems.more_wild().values())
        gap = max(abs(a / b - 1) for a, b in zip(ours, theirs, strict=True))
    return {
        "has_check_values": Claim(gap is not None, Basis.MODEL),
        "check_value_gap": _number(gap, ".0e", Basis.MODEL if gap is None else Basis.REAL_DATA),
    }


def _number(value: float | None, spec: str, basis: Basis = Basis.MODEL) -> Number:
    return Number("–" if value is None or math.isnan(value) else float(value), basis, spec)


def _comparison(name: str, table: pd.DataFrame, solver: str, other: str, basis: Basis) -> Findings:
    theirs = table.get(other)
    return {
        f"{name}_problems": _number(len(table), ".0f", basis),
        f"{name}_solved": _number(table[solver].count(), ".0f", basis),
        f"{name}_median": _number(table[solver].median(), "g", basis),
        f"{name}_other_solved": _number(None if theirs is None else theirs.count(), ".0f", basis),
        f"{name}_other_median": _number(None if theirs is None else theirs.median(), "g", basis),
        f"{name}_ratio": _number(mean_ratio(table, solver, other), ".2f", basis),
        f"{name}_is_faster": Claim(theirs is not None and is_faster(table, solver, other), basis),
    }


def _under_noise(runs: pd.DataFrame) -> Findings:
    gaps = costs(runs, ["default_noisy", "paper_noisy"], 0.1, "noisy", "returned_gap")
    published = ["paper_noisy", "dfols_3", "dfols_5", "dfols_10"]
    tight = costs(runs, published, 0.01, "noisy")
    return {
        "returned_default": _number((gaps["default_noisy"] <= 0.1).sum(), ".0f"),
        "returned_paper": _number((gaps["paper_noisy"] <= 0.1).sum(), ".0f"),
        "returned_worse": _number((gaps["default_noisy"] > 1).sum(), ".0f"),
        "noisy_share_fastest_tight": _number(share_fastest(tight, "paper_noisy"), ".0%"),
    }


def _ablation(standard: pd.DataFrame) -> Findings:
    table = costs(standard, ["default", *ABLATIONS], 1e-7)
    ratios = pd.Series({name: mean_ratio(table, name, "default") for name in ABLATIONS}).fillna(1.0)
    worst = VARIANTS[str(ratios.idxmax())]
    return {
        "ablation_worst": Number(worst[0].lower() + worst[1:], Basis.MODEL),
        "ablation_worst_ratio": _number(ratios.max(), ".2f"),
    }

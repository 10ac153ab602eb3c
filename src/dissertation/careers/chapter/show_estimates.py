"""The published estimates, the score test, and our own maximum of the likelihood."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.chapter.descriptives import share_error
from dissertation.careers.chapter.labels import CHOICES, GROUPS
from dissertation.careers.effects import Effects
from dissertation.careers.estimation import Fit
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

_COVARIATES = {
    "delta": "Discount factor",
    "constant": "Constant",
    "schooling": "Years of school",
    "h_ge_12": "12 years of school or more",
    "h_ge_16": "16 years of school or more",
    "k_blue": "Blue-collar years",
    "k_white": "White-collar years",
    "k_military": "Military years",
    "k_own_sq_100": "Own years squared / 100",
    "k_own_gt_0": "Any own years",
    "k_own_eq_0": "First entry",
    "k_military_eq_1": "Exactly one military year",
    "period": "Age − 16",
    "minor": "Under 18",
    "stayer": "Same job as last year",
    "switch_back": "Return to the job",
    "reentry_h_lt_12": "Return to high school",
    "reentry_h_ge_12": "Return to college",
    "age_18_20": "Age 18 to 20",
    "age_21_plus": "Age 21 or more",
    "h16_le_9": "up to 9 years at 16",
    "h16_ge_10": "10 or more years at 16",
}
_WORDS = _COVARIATES | CHOICES | GROUPS | {"common": "All choices"}


@dataclass(frozen=True)
class Point:
    """What follows from one set of parameters."""

    effects: Effects
    simulated: pd.DataFrame
    fit: Fit | None = None


def _place(name: str) -> tuple[str, str]:
    """The heading under which a parameter stands, and its label."""
    group, *rest = name.split(".")
    first, last = _WORDS[rest[0]], _WORDS.get(rest[-1], "")
    return {
        "discount": ("Preferences", last),
        "wage": (f"{first}: log wage", last),
        "nonpec": (f"{first}: other rewards, in dollars", last),
        "chol": ("Cholesky factor of the shocks (row, column)", f"{first}, {last.lower()}"),
        "meas_error": ("Standard deviation of the error in log wages", first),
        "type_logit": ("Log odds against type 1", f"{first}, {last}"),
    }[group]


def tabulate_parameters(
    published: pd.DataFrame, test: dict[str, Any], fit: Fit | None, basis: Basis, files: Files
) -> None:
    columns = {
        ("Published", "Estimate"): published["estimate"],
        ("Published", "Error"): published["se"],
        ("Published", "Our error"): pd.Series(test["se"]),
    }
    if fit:
        columns["Our likelihood fit", "Estimate"] = fit.parameters["value"]
        columns["Our likelihood fit", "Error"] = fit.parameters["se"]
    names = published.index
    specs = [",.0f" if se > 10 else ".4f" for se in published["se"]]
    table = pd.DataFrame(map(_place, names), columns=[("", "Group"), ("", "Parameter")])
    for heading, values in columns.items():
        cells = zip(values[names], specs, strict=True)
        table[heading] = [format_number(v, spec) if np.isfinite(v) else "–" for v, spec in cells]
    save_table(
        table,
        files,
        caption="The parameters of the extended model",
        note="Errors are standard errors from the outer product of the scores. The published "
        "figures come from the authors' replication files; the paper prints none."
        + " A column of the Cholesky factor can change its sign without effect. An estimate on its "
        "bound has no error." * bool(fit),
        basis=(Basis.MODEL, basis),
        replicates="Table 2.A.1",
        panels=("", "Group"),
    )


def tabulate_likelihood(
    test: dict[str, Any], points: dict[str, Point], panel: pd.DataFrame, basis: Basis, files: Files
) -> None:
    columns, note = {}, ""
    for name, point in points.items():
        found = vars(point.fit) if point.fit else test
        columns["Published estimates" if name == "published" else "Our likelihood fit"] = {
            "Log likelihood": format_number(found["log_likelihood"], ",.1f"),
            "Score statistic": format_number(found["statistic"], ",.1f"),
            "Error in the choice shares (points)": f"{share_error(panel, point.simulated):.1f}",
        } | {
            f"Effect of the subsidy: {label.lower()}": format_number(
                point.effects.schooling[group], ".2f"
            )
            for group, label in GROUPS.items()
        }
        note = f" The search: {point.fit.message}" if point.fit else note
    save_table(
        pd.DataFrame(columns).rename_axis("Measure").reset_index(),
        files,
        caption="The likelihood, the fit and the predictions",
        note=f"{test['n_points']} integration points, fewer in late periods, and {test['n_draws']} "
        f"draws for each probability. The statistic has {test['degrees_of_freedom']} degrees of "
        f"freedom. The error in the shares is a root mean square over ages and choices.{note}",
        basis=basis,
    )


def write_numbers(
    published: pd.DataFrame,
    test: dict[str, Any],
    own: Point | None,
    panel: pd.DataFrame,
    basis: Basis,
    path: Path,
) -> None:
    ratios = pd.Series(test["se"]) / published["se"]
    findings: dict[str, Number | Claim] = {
        "score_statistic": Number(test["statistic"], basis, ".0f"),
        "score_freedom": Number(test["degrees_of_freedom"], basis),
        "se_ratio": Number(ratios.median(), basis, ".2f"),
        "blue_sd": Number(published.at["chol.blue.blue", "estimate"], Basis.MODEL, ".4f"),
        "blue_error": Number(published.at["meas_error.blue.sd", "estimate"], Basis.MODEL, ".2f"),
        "is_no_maximum": Claim(test["p_value"] < 0.001, basis),
        "has_fit": Claim(own is not None, Basis.MODEL),
    }
    if own and own.fit:
        fit, values = own.fit, own.fit.parameters["value"]
        moves = ((values - published["estimate"]) / published["se"]).abs()
        findings |= {
            "fit_gain": Number(fit.log_likelihood - test["log_likelihood"], basis, ",.0f"),
            "fit_statistic": Number(fit.statistic, basis, ".1f"),
            "fit_evaluations": Number(fit.n_evaluations, basis),
            "fit_delta": Number(values["discount.delta"], basis, ".3f"),
            "fit_blue_sd": Number(abs(values["chol.blue.blue"]), basis, ".2f"),
            "fit_blue_error": Number(abs(values["meas_error.blue.sd"]), basis, ".2f"),
            "fit_moved": Number(int((moves > 2).sum()), basis),
            "fit_effect": Number(own.effects.schooling["general"], basis, ".2f"),
            "fit_share_error": Number(share_error(panel, own.simulated), basis, ".1f"),
            "fit_converged": Claim(fit.converged, basis),
        }
    save_numbers(findings, path)

"""How close the search comes to known parameters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dissertation.covid.chapter.findings import Findings
from dissertation.covid.chapter.labels import PARAMETERS, parameter_label
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number


def recovery_table(recovery: pd.DataFrame, log_se: pd.Series) -> pd.DataFrame:
    rows = recovery.loc[[name for name in PARAMETERS if name in recovery.index]]
    start, end = (_log_errors(rows, at) for at in ("start", "value"))
    return pd.DataFrame(
        {
            ("", "Parameter"): [parameter_label(name) for name in rows.index],
            ("", "Truth"): rows["truth"],
            ("", "Start"): rows["start"],
            ("", "Estimate"): rows["value"],
            ("Error in logarithms", "Start"): start,
            ("Error in logarithms", "Estimate"): end,
            ("Error in logarithms", "In s.e."): end / log_se[rows.index],
        }
    )


def recovery_findings(
    recovery: pd.DataFrame, criteria: Mapping[str, float], log_se: pd.Series, basis: Basis
) -> Findings:
    before, after = (_log_errors(recovery, at).abs() for at in ("start", "value"))
    excess = {at: criteria[at] - criteria["truth"] for at in ("start", "value")}
    return {
        **{f"recovery_criterion_{at}": Number(c, basis, ".1f") for at, c in criteria.items()},
        "recovery_parameters": Number(len(recovery), basis),
        "recovery_closer": Number((after < before).sum(), basis),
        "recovery_within_se": Number((after < log_se[after.index]).sum(), basis),
        "recovery_start": Number(before.median(), basis, ".2f"),
        "recovery_end": Number(after.median(), basis, ".2f"),
        "recovery_worst": Number(parameter_label(after.idxmax()), basis),
        "recovery_worst_error": Number(after.max(), basis, ".2f"),
        "recovery_halves": Claim(after.median() < before.median() / 2, basis),
        "recovery_fits": Claim(excess["value"] < excess["start"] / 4, basis),
    }


def _log_errors(recovery: pd.DataFrame, at: str) -> pd.Series:
    return np.log(recovery[at] / recovery["truth"])

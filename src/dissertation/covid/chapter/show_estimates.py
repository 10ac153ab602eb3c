"""Tables, a figure and numbers on the re-estimation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation.covid.chapter.estimates import Estimate, Misfit
from dissertation.covid.chapter.findings import Findings
from dissertation.covid.chapter.fit import Runs, error_of_mean
from dissertation.covid.chapter.labels import (
    PARAMETERS,
    PRESET_LABELS,
    SPECIFICATION_LABELS,
    parameter_label,
)
from dissertation.covid.chapter.reestimation import STAGES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import new_figure
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.markup import format_number


def estimate_table(published: pd.Series, estimates: Mapping[str, Estimate]) -> pd.DataFrame:
    table: dict[tuple[str, str], Any] = {
        ("", "Kind"): [kind for kind, *_ in PARAMETERS.values()],
        ("", "Parameter"): [parameter_label(name) for name in PARAMETERS],
        ("", "Published"): published[list(PARAMETERS)].to_numpy(),
    }
    for preset, label in PRESET_LABELS.items():
        rows = estimates[preset].parameters.loc[list(PARAMETERS)]
        table[label, "Estimate"] = [
            "*" * row.is_at_bound + format_number(row.value, "#.3g") if row.is_free else "–"
            for row in rows.itertuples()
        ]
        table[label, "s.e."] = rows["se"].to_numpy()
    return pd.DataFrame(table)


def criterion_table(
    misfits: Mapping[str, Misfit], runs: Mapping[str, Runs], observed: pd.DataFrame
) -> pd.DataFrame:
    rows = []
    for name, label in SPECIFICATION_LABELS.items():
        blocks = misfits[name].criterion()
        row: dict[tuple[str, str], Any] = {("", "Specification"): label}
        row |= {("Criterion", block): value for block, value in blocks.items()}
        row["Criterion", "All"] = blocks.sum()
        row["Criterion", "In 2020"] = misfits[name].criterion(STAGES["2020"][1]).sum()
        row["", "Error"] = error_of_mean(runs[name], observed)
        row["", "Deaths"] = 1e6 * runs[name].share("new_deaths").sum().mean()
        rows.append(row | {("", "Runs"): len(runs[name])})
    return pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples(rows[0]))


def plot_responses(estimate: Estimate) -> Figure:
    assert estimate.responses is not None
    responses = estimate.responses.loc[[n for n in PARAMETERS if n in estimate.responses.index]]
    figure, axes = new_figure(height=1.25 + 0.19 * len(responses))
    scaled = responses.div(responses.abs().max(axis=1).clip(lower=1e-9), axis=0)
    axes.imshow(scaled, cmap="RdBu_r", vmin=-1.9, vmax=1.9, aspect="auto")
    for (row, column), value in np.ndenumerate(responses.to_numpy()):
        text = format_number(value, ".1f" if abs(value) < 9.95 else ".0f")
        axes.text(column, row, text, ha="center", va="center", size=6.5)
    labels = responses.columns.str.replace(" and over", "+").str.removeprefix("Ages ")
    axes.set_xticks(range(len(labels)), labels, size=6.5, rotation=45)
    axes.set_yticks(range(len(responses)), map(parameter_label, responses.index))
    axes.set_xlabel("The data that rise: all cases of a month, the cases of one age, other series")
    axes.grid(False)
    return figure


def estimation_findings(
    published: pd.Series,
    estimates: Mapping[str, Estimate],
    misfits: Mapping[str, Misfit],
    budgets: Mapping[str, Mapping[str, int]],
    basis: Basis,
) -> Findings:
    criteria = {name: misfit.criterion().sum() for name, misfit in misfits.items()}
    estimate = estimates["as_published"]
    rows = estimate.parameters.dropna(subset="se")
    relative = rows["se"] / rows["value"]
    is_near = (rows["value"] - published[rows.index]).abs() < 2 * rows["se"]
    found: Findings = {
        "full_estimation": Claim("all" in budgets["as_published"], basis),
        "n_parameters": Number(len(PARAMETERS), basis),
        "n_moments": Number(misfits["as_published"].mean.count().sum(), basis),
        "n_with_se": Number(len(rows), basis),
        "n_near_published": Number(is_near.sum(), basis),
        "median_se": Number(relative.median(), basis, ".0%"),
        "work_se": Number(relative["beta_work"], basis, ".0%"),
        "longest_next_step": Number(rows["next_step"].abs().max(), basis, ".1f"),
        "search_has_settled": Claim(rows["next_step"].abs().max() < 1, basis),
        "most_precise": Number(parameter_label(relative.idxmin()), basis),
        "most_precise_se": Number(relative.min(), basis, ".0%"),
        "least_precise": Number(parameter_label(relative.idxmax()), basis),
        "least_precise_se": Number(relative.max(), basis, ".0%"),
        "refit_is_better": Claim(criteria["refit_as_published"] < criteria["as_published"], basis),
        "text_fits_as_well": Claim(
            criteria["refit_as_described"] <= criteria["as_published"], basis
        ),
    }
    found |= _round_findings(estimate, basis)
    found |= {f"criterion_{name}": Number(value, basis, ".1f") for name, value in criteria.items()}
    for name in ("as_published", "refit_as_published"):
        found[f"criterion_2020_{name}"] = Number(
            misfits[name].criterion(STAGES["2020"][1]).sum(), basis, ".1f"
        )
    return found | {f"budget_{n}": Number(sum(b.values()), basis) for n, b in budgets.items()}


def _round_findings(estimate: Estimate, basis: Basis) -> Findings:
    assert estimate.se_by_round is not None
    se = estimate.se_by_round.T
    found: Findings = {
        "n_rounds": Number(len(se), basis),
        "has_rounds": Claim(len(se) > 1, basis),
    }
    if len(se) > 1:
        found["se_over_first_round"] = Number((se.iloc[-1] / se.iloc[0]).median(), basis, ".1f")
        found["se_over_last_round"] = Number((se.iloc[-1] / se.iloc[-2]).median(), basis, ".2f")
    return found

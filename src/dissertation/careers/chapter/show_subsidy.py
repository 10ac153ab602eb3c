"""The subsidy at the estimate, at other discount factors, and under other readings of the paper."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.chapter.labels import CHOICES, EFFECT, GROUPS, TYPES
from dissertation.careers.effects import Effects
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scores import Score, save_scores
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files


def outcome(effects: Effects, name: str, column: str) -> pd.Series:
    """By group."""
    return effects.outcomes[effects.outcomes["outcome"] == name].set_index("group")[column]


def _final_schooling(effects: Effects, group: str) -> pd.DataFrame:
    rows = effects.final_schooling[effects.final_schooling["group"] == group]
    return 100 * rows.set_index("h")[["baseline", "policy"]]


def _pairs(axes: Any, x: Any, series: dict[str, Any]) -> None:
    for shift, color, (label, y) in zip((-0.2, 0.2), (BLUE, ORANGE), series.items(), strict=True):
        axes.bar(np.asarray(x) + shift, y, width=0.4, color=color, label=label)


def tabulate_effects(effects: Effects, files: Files) -> None:
    shares = pd.concat([pd.Series({"general": 1.0}), effects.type_shares])
    columns = {("", "Subsidy"): pd.Series(GROUPS), ("", "Share (%)"): 100 * shares}
    formats = {("", "Share (%)"): ".1f"}
    for name, title, scale, spec in (
        ("schooling", "Final schooling (years)", 1, ".2f"),
        ("high_school", "12 years or more (%)", 100, ".1f"),
        ("college", "16 years or more (%)", 100, ".1f"),
    ):
        for column, label in {"baseline": "Baseline", "effect": "Effect"}.items():
            columns[title, label] = scale * outcome(effects, name, column)
            formats[title, label] = spec
        if name == "schooling":
            columns[title, "Error"], formats[title, "Error"] = outcome(effects, name, "se"), ".3f"
    save_table(
        pd.DataFrame(columns),
        files,
        caption=r"The subsidy of \$2,000 at the published estimates",
        note=f"{effects.n_persons:,} people of each type, with the same shocks in both arms, and "
        "no shortcuts. The error is the standard error from simulating people.",
        basis=Basis.MODEL,
        formats=formats,
    )


def draw_types(effects: Effects, files: Files) -> None:
    figure, (left, right) = new_figure(1, 2, height=2.4)
    shown = {TYPES[group]: group for group in ("type_1", "type_3")}
    years = pd.DataFrame({c: outcome(effects, f"years_{c}", "baseline") for c in CHOICES})
    _pairs(left, range(5), {label: years.loc[group] for label, group in shown.items()})
    left.set_xticks(range(5), [label.replace("-collar", "") for label in CHOICES.values()])
    left.set(title="Time in each activity, ages 16 to 65", ylabel="Mean years")
    left.legend()
    final = {label: _final_schooling(effects, group)["baseline"] for label, group in shown.items()}
    _pairs(right, final["Type 1"].index, final)
    right.set(title="Final schooling", xlabel="Years", ylabel="Percent", xticks=range(8, 21, 2))
    save_figure(
        figure,
        files,
        caption="The lives of types 1 and 3 without the subsidy",
        basis=Basis.MODEL,
        replicates="Figure 2.4.3",
    )


def draw_delta_trace(trace: pd.DataFrame, estimate: float, reach: float, files: Files) -> None:
    figure, axes = new_figure(height=2.4)
    axes.axvspan(estimate - reach, estimate + reach, color=GREY, alpha=0.15, lw=0)
    axes.axvline(estimate, color=BLACK, ls="--", lw=0.8)
    for group, label in TYPES.items():
        axes.plot(trace[group], lw=0.8, label=label)
    axes.plot(trace["general"], "o-", color=BLACK, label="General")
    axes.set(xlabel=r"Discount factor $\delta$", ylabel=EFFECT, ylim=(0, None))
    figure.legend(loc="outside right center")
    save_figure(
        figure,
        files,
        caption="The subsidy's effect and the discount factor",
        note=r"The axis spans the 90% interval of $\delta$ alone, with all other parameters at "
        "their estimates. Only the shaded part lies in the joint 90% set.",
        basis=Basis.MODEL,
        replicates="Figure 2.4.2",
    )


def draw_delta_ends(ends: dict[str, Effects], trace: pd.DataFrame, files: Files) -> None:
    figure, panels = new_figure(1, 2, height=2.3, sharey=True)
    deltas = {"low": trace.index[0], "high": trace.index[-1]}
    for axes, (end, delta) in zip(panels, deltas.items(), strict=True):
        shares = _final_schooling(ends[end], "general")
        _pairs(axes, shares.index, {"Baseline": shares["baseline"], "Subsidy": shares["policy"]})
        title = rf"$\delta$ = {delta:.4f}: {ends[end].schooling['general']:+.2f} years"
        axes.set(title=title, xlabel="Final schooling (years)", xticks=range(8, 21, 2))
    panels[0].set_ylabel("Percent")
    panels[0].legend()
    save_figure(
        figure,
        files,
        caption="Final schooling among impatient and patient people",
        basis=Basis.MODEL,
        replicates="Figure 2.A.7",
    )


def write_findings(
    effects: Effects,
    trace: pd.DataFrame,
    reach: float,
    variants: pd.DataFrame,
    numbers: Path,
    scores: Path,
) -> None:
    years = {choice: outcome(effects, f"years_{choice}", "baseline") for choice in CHOICES}
    final = outcome(effects, "schooling", "baseline")
    rounded = {
        "subsidy_effect_college": 100 * outcome(effects, "college", "effect")["general"],
        "subsidy_effect_high_school": 100 * outcome(effects, "high_school", "effect")["general"],
        "type_1_white_years": years["white"]["type_1"],
        "type_3_civilian_years": years["white"]["type_3"] + years["blue"]["type_3"],
        "type_3_final_schooling": final["type_3"],
    }
    by_type = {f"effect_{group}": effects.schooling[group] for group in TYPES}
    general = {"subsidy_effect_years": effects.schooling["general"]}
    scored = (
        general | rounded | {name: by_type[name] for name in ("effect_type_2", "effect_type_4")}
    )
    save_scores([Score(name, value, Basis.MODEL) for name, value in scored.items()], scores)

    path = trace["general"]
    by_format = {
        ".1f": rounded | {"type_1_final_schooling": final["type_1"]},
        ".2f": general
        | by_type
        | {"effect_low_delta": path.iloc[0], "effect_high_delta": path.iloc[-1]}
        | {"effect_peak": path.max()},
        ".4f": {"delta_low": path.index[0], "delta_high": path.index[-1], "delta_reach": reach},
        ".3f": {"delta_peak": path.idxmax()}
        | {"effect_error": outcome(effects, "schooling", "se")["general"]}
        | {f"variant_{name}": value for name, value in variants["general"].items()},
        ",.0f": {"n_simulated": effects.n_persons},
    }
    findings: dict[str, Number | Claim] = {
        name: Number(float(value), Basis.MODEL, spec)
        for spec, values in by_format.items()
        for name, value in values.items()
    }
    findings["trace_turns"] = Claim(path.index[0] < path.idxmax() < path.index[-1], Basis.MODEL)
    save_numbers(findings, numbers)

"""The uncertainty sets of the subsidy's effects."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.bounds import Bounds
from dissertation.careers.chapter.inputs import LEVEL
from dissertation.careers.chapter.labels import EFFECT, GROUPS, TYPES
from dissertation.careers.chapter.sets import TRIM, Sets
from dissertation.careers.ellipsoid import squared_radius
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    RED,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scores import Score, save_scores
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

PAPER_DRAWS = 30_000
TAILS = ((1 - LEVEL) / 2, (1 + LEVEL) / 2)


def _distribution(axes: Any, effects: pd.Series, point: float, printed: pd.Series) -> None:
    bins = np.arange(-0.1, 1.7, 0.02 if len(effects) > 5000 else 0.05)
    axes.axvspan(effects.min(), effects.max(), color=BLUE, alpha=0.12, lw=0, label="Sampled range")
    axes.hist(effects, bins, density=True, color=BLUE, label="Kept draws")
    axes.axvline(point, color=BLACK, ls="--", lw=0.9, label="At the estimate")
    for end in ("lower", "upper"):
        value = printed[f"set_{effects.name}_{end}"]
        axes.axvline(value, color=RED, ls=":", lw=1.1, label="The paper's range")
    axes.set(xlim=(-0.1, 1.6))


def draw_general(sets: Sets, point: pd.Series, printed: pd.Series, files: Files) -> None:
    figure, axes = new_figure(height=2.4)
    _distribution(axes, sets.accepted()["general"], point["general"], printed)
    axes.set(xlabel=EFFECT, ylabel="Density")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The effect of the general subsidy",
        note=f"{sets.size}. The paper has {PAPER_DRAWS:,} draws.",
        basis=sets.basis,
        replicates="Figure 2.4.1",
    )


def draw_targeted(sets: Sets, point: pd.Series, printed: pd.Series, files: Files) -> None:
    figure, grid = new_figure(2, 2, height=3.7, sharex=True)
    accepted = sets.accepted()
    for axes, (group, label) in zip(grid.flat, TYPES.items(), strict=True):
        _distribution(axes, accepted[group], point[group], printed)
        axes.set_title(label)
    for bottom, left in zip(grid[-1], grid[:, 0], strict=True):
        bottom.set_xlabel(EFFECT)
        left.set_ylabel("Density")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The effect of a subsidy for one type, within that type",
        note=f"{sets.size}. The paper has {PAPER_DRAWS:,} draws.",
        basis=sets.basis,
        replicates="Figures 2.4.4 and 2.A.6",
    )


def draw_growth(sets: Sets, bounds: Bounds, files: Files) -> None:
    figure, panels = new_figure(1, 3, height=2.7, sharey=True)
    accepted = sets.accepted(trim=False)
    for axes, group in zip(panels, ("general", "type_1", "type_3"), strict=True):
        effects = accepted[group].set_axis(accepted.index + 1)
        for end, path in {"lower": effects.cummin(), "upper": effects.cummax()}.items():
            axes.step(path.index, path, where="post", color=BLUE, label="Sampled range")
            axes.axhline(bounds.ends.at[(group, end), "effect"], color=ORANGE, label="Optimized")
        for value in sets.normal[group].quantile(TAILS):
            axes.axhline(value, color=GREEN, ls="--", lw=0.9, label="5% and 95% quantiles")
        axes.set(title=GROUPS[group], xscale="log", xlabel="Draws")
    panels[0].set_ylabel(EFFECT)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The sampled range as draws are added, beside quantiles and optimized bounds",
        note=f"{len(sets.normal):,} draws, not trimmed.",
        basis=Basis.MODEL,
    )


def tabulate_sets(sets: Sets, bounds: Bounds, printed: pd.Series, files: Files) -> None:
    def ends(table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"lower": table.min(), "upper": table.max()})

    groups, n_draws = list(GROUPS), f"{len(sets.normal):,}"
    trimmed = "trimmed" if sets.trims else "trimmed on the stand-in"
    quantiles = sets.normal[groups].quantile(TAILS)
    rows = {
        f"The paper, {PAPER_DRAWS:,} draws": pd.DataFrame(
            {end: {g: printed[f"set_{g}_{end}"] for g in groups} for end in ("lower", "upper")}
        ),
        f"{n_draws} draws, {trimmed}": ends(sets.accepted(trim=True)),
        f"{n_draws} draws, not trimmed": ends(sets.accepted(trim=False)),
        f"{len(sets.uniform):,} uniform draws": ends(sets.uniform[groups]),
        "5% and 95% quantiles": ends(quantiles),
        "Optimized": bounds.ends["effect"].unstack(),
    }
    table = pd.DataFrame({("", "Set"): list(rows)})
    for group, label in GROUPS.items():
        for end, heading in {"lower": "From", "upper": "To"}.items():
            table[label, heading] = [row.at[group, end] for row in rows.values()]
    n_open = int((~bounds.ends["converged"]).sum())
    save_table(
        table,
        files,
        caption="Sampled ranges, quantiles and optimized bounds of the effect, in years",
        note="The first four rows are the least and the most among draws in the 90% ellipsoid. "
        f"Trimming first drops the {TRIM:.1%} of draws that fit the choice shares worst. The "
        f"quantiles are those of all {n_draws} normal draws. The optimized values are reached at "
        "points of the ellipsoid, solved without shortcuts, so the true set is at least as wide."
        + f" Searches that were stopped while still gaining: {n_open} of {len(bounds.ends)}."
        * bool(n_open),
        basis=(Basis.MODEL, sets.panel_basis),
        formats=".2f",
    )


def tabulate_shortcuts(extremes: pd.DataFrame, bounds: Bounds, basis: Basis, files: Files) -> None:
    keys = bounds.ends.index
    columns: dict[tuple[str, str], Any] = {
        ("", "Subsidy"): [GROUPS[group] for group, _ in keys],
        ("", "End"): [end for _, end in keys],
    }
    for trimmed, title in {True: "Trimmed range", False: "Untrimmed range"}.items():
        outermost = extremes[extremes["trimmed"] == trimmed].groupby(["group", "end"]).first()
        columns[title, "With"] = outermost["fast"][keys]
        columns[title, "Without"] = outermost["full"][keys]
    columns["Optimized", "With"] = bounds.ends["searched"]
    columns["Optimized", "Without"] = bounds.ends["effect"]
    gaps = _gaps(extremes)
    save_table(
        pd.DataFrame(columns, index=keys),
        files,
        caption="Effects at the ends of the sets, with and without the bootstrap's shortcuts",
        note=f"The people and their shocks are the same. Over the {len(gaps)} extreme effects "
        f"that were computed twice, the largest gap is {gaps.max():.3f} years.",
        basis=(Basis.MODEL, basis),
        formats=".3f",
    )


def _gaps(extremes: pd.DataFrame) -> pd.Series:
    distinct = extremes.drop_duplicates(["group", "draw"])
    return (distinct["fast"] - distinct["full"]).abs()


def _cause_of_a_gap(sets: Sets) -> str:
    if not sets.trims:
        return "The paper's draws are trimmed against its sample, which this build lacked."
    if len(sets.normal) < PAPER_DRAWS:
        return f"The range widens with the draws, and the profile paper takes {PAPER_DRAWS:,}."
    return "An extreme of a sample depends on the seed, and the authors' draws are not available."


def write_findings(
    sets: Sets, bounds: Bounds, extremes: pd.DataFrame, numbers: Path, scores: Path
) -> None:
    def ends(table: pd.DataFrame, prefix: str) -> dict[str, float]:
        lower = {f"{prefix}_{group}_lower": table[group].min() for group in GROUPS}
        return lower | {f"{prefix}_{group}_upper": table[group].max() for group in GROUPS}

    kept, untrimmed = sets.accepted(), sets.accepted(trim=False)
    sampled = ends(kept, "set")
    note, cause = f"{sets.size}.", _cause_of_a_gap(sets)
    save_scores(
        [Score(n, v, sets.basis, note, note_if_differs=cause) for n, v in sampled.items()], scores
    )

    general, radius = sets.normal["general"], squared_radius(sets.normal["rank"].iloc[0], LEVEL)
    unconditional = ends(untrimmed, "untrimmed") | ends(
        sets.normal[list(GROUPS)].quantile(TAILS), "quantile"
    )
    unconditional |= {f"bound_{g}_{end}": v for (g, end), v in bounds.ends["effect"].items()}
    unconditional |= {"radius": radius**0.5, "general_sd": general.std()}
    gaps, optimized = _gaps(extremes), bounds.ends["effect"].unstack()
    least, most = optimized.loc["general", ["lower", "upper"]]
    far_gaps = (bounds.ends["effect"] - bounds.ends["searched"]).abs()
    findings: dict[str, Number | Claim] = {
        **{name: Number(float(v), sets.basis, ".2f") for name, v in sampled.items()},
        **{name: Number(float(v), Basis.MODEL, ".2f") for name, v in unconditional.items()},
        "n_draws": Number(len(sets.normal), Basis.MODEL, ",.0f"),
        "n_uniform": Number(len(sets.uniform), Basis.MODEL, ",.0f"),
        "n_kept": Number(len(kept), sets.basis, ",.0f"),
        "accepted_percent": Number(100 * len(untrimmed) / len(general), Basis.MODEL, ".1f"),
        "shortcut_gap": Number(gaps.max(), sets.panel_basis, ".3f"),
        "shortcut_far_gap": Number(far_gaps.max(), Basis.MODEL, ".2f"),
        "shortcut_median_gap": Number(gaps.median(), sets.panel_basis, ".3f"),
        "has_all_draws": Claim(len(general) >= PAPER_DRAWS, Basis.MODEL),
        "bounds_are_wider": Claim(
            least <= untrimmed["general"].min() and most > untrimmed["general"].max(), Basis.MODEL
        ),
        "bounds_reach_zero": Claim((optimized["lower"].abs() < 0.005).all(), Basis.MODEL),
        "untrimmed_reach_zero": Claim((untrimmed.min().abs() < 0.005).all(), Basis.MODEL),
        "bounds_converged": Claim(bounds.converged, Basis.MODEL),
    }
    save_numbers(findings, numbers)

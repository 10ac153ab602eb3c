"""What the authors' trimming removes."""

from pathlib import Path

import pandas as pd

from dissertation.careers.chapter.descriptives import choice_shares
from dissertation.careers.chapter.labels import EFFECT, GROUPS
from dissertation.careers.chapter.sets import Sets
from dissertation.careers.ellipsoid import Ellipsoid
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    RED,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.study import Files

CURVATURE = "wage.military.k_own_sq_100"


def draws_inside(sets: Sets, ellipsoid: Ellipsoid) -> pd.DataFrame:
    """The draws in the confidence set, with their `curvature` and whether they are `dropped`."""
    draws = sets.normal.loc[sets.accepted(trim=False).index]
    return draws.assign(
        curvature=[ellipsoid.parameters(ellipsoid.draw(n, seed=0))[CURVATURE] for n in draws.index],
        dropped=~draws.index.isin(sets.accepted(trim=True).index),
    )


def draw_trimming(draws: pd.DataFrame, estimate: float, sets: Sets, files: Files) -> None:
    figure, panels = new_figure(1, 3, height=2.7, sharey=True)
    kept, dropped = draws[~draws["dropped"]], draws[draws["dropped"]]
    for axes, group in zip(panels, ("general", "type_1", "type_3"), strict=True):
        for rows, marker, color, label in (
            (kept, ".", BLUE, "Kept"),
            (dropped, "x", RED, "Dropped"),
        ):
            style = {"color": color, "markersize": 3, "mew": 0.6 * (marker == "x")}
            axes.plot(rows["curvature"], rows[group], marker, label=label, rasterized=True, **style)
        axes.axvline(estimate, color=BLACK, ls="--", lw=0.8, label="Estimate")
        axes.set_title(GROUPS[group])
    panels[0].set_ylabel(EFFECT)
    panels[1].set_xlabel("Coefficient on squared years of service / 100 in the log military wage")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The draws that trimming drops",
        note=f"The {len(draws):,} of {len(sets.normal):,} draws that lie in the 90% ellipsoid.",
        basis=(Basis.MODEL, sets.panel_basis),
    )


def write_numbers(draws: pd.DataFrame, sets: Sets, path: Path) -> None:
    dropped, basis = draws[draws["dropped"]], sets.panel_basis
    observed = choice_shares(sets.panel).at[20, "military"]
    serving = 100 * dropped["share_military_20"]
    are_soldiers = len(dropped) > 1 and (dropped["curvature"] > 0).all()
    are_soldiers = are_soldiers and serving.min() > 2 * observed
    findings: dict[str, Number | Claim] = {"trimming_drops_soldiers": Claim(are_soldiers, basis)}
    if are_soldiers:
        findings |= {
            "n_dropped": Number(len(dropped), basis, ",.0f"),
            "dropped_serving": Number(serving.min(), basis, ".0f"),
            "sample_serving": Number(observed, basis, ".1f"),
            "convex_percent": Number(100 * (draws["curvature"] > 0).mean(), Basis.MODEL, ".0f"),
        }
    save_numbers(findings, path)

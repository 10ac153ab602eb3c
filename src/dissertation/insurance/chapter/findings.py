"""The model's numbers for the text, and the scorecard."""

from pathlib import Path

import numpy as np

from dissertation.insurance.chapter.inputs import REFORMS, TYPES
from dissertation.insurance.chapter.plots import age_of
from dissertation.insurance.chapter.results import Results
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scorecard import Score, save_scores

Values = dict[str, tuple[float | str, str | None]]
Claims = dict[str, bool]


def write_scores(results: Results, path: Path) -> None:
    printed, optima = results.printed, results.optima
    gain = {name: record["ex_ante"] for name, record in optima.items()}
    tax, pension, transfer = printed["baseline"]["fiscal"][0]
    fixed = {"tau_ui_baseline": tax, "pension_baseline": pension, "transfer_baseline": transfer}
    for reform in REFORMS:
        cells = zip(TYPES, printed[reform]["by_type"], strict=True)
        fixed |= {f"ce_{reform.lower()}_{name}": value for name, value in cells}
    fixed |= {f"tau_ui_{name.lower()}": printed[name]["fiscal"][0][0] for name in "BCD"}
    unknown = "No reading of the paper that we tried explains the gap; see the table of readings."
    scores = [Score(id, ours, Basis.MODEL, note_if_differs=unknown) for id, ours in fixed.items()]

    b, c = (np.clip(results.knots(name), 0, 1) for name in "BC")
    optimized = {f"ce_{name.lower()}_average": (name, value) for name, value in gain.items()} | {
        "share_d_of_c": ("D", gain["D"] / gain["C"]),
        "share_c_fixed_of_c": ("C_fixed", gain["C_fixed"] / gain["C"]),
        "rho_a": ("A", optima["A"]["policy"]["rate"]),
        "floor_d": ("D", optima["D"]["policy"]["floor"]),
        "rho_b_age20": ("B", b[0, 0]),
        "rho_b_age31": ("B", b[0, 1]),
        "rho_b_age42": ("B", b[0, 2]),
        "rho_c_low_age42": ("C", c[0, 2]),
        "rho_c_high_age20": ("C", c[2, 0]),
    }
    for id, (reform, ours) in optimized.items():
        note = "" if optima[reform]["converged"] else "The search did not converge."
        gap = (
            f"In our model the printed policy gains {printed[reform]['ex_ante']:.3f} and our "
            f"optimum {gain[reform]:.3f}. {unknown}"
        )
        scores.append(Score(id, ours, Basis.MODEL, note=note, note_if_differs=gap))
    save_scores(scores, path)


def write_numbers(results: Results, path: Path) -> None:
    findings: dict[str, Number | Claim] = {}
    for values, claims in (_policies(results), _readings(results), _extensions(results)):
        findings |= {name: Number(v, Basis.MODEL, spec) for name, (v, spec) in values.items()}
        findings |= {name: Claim(holds, Basis.MODEL) for name, holds in claims.items()}
    save_numbers(findings, path)


def _policies(results: Results) -> tuple[Values, Claims]:
    published, printed, optima = results.published, results.printed, results.optima
    gain = {name: record["ex_ante"] for name, record in optima.items()}
    paper = {name: published.gains(name)[-1] for name in REFORMS}
    weighted = {
        name: float(published.economy.shares @ published.gains(name)[:-1]) for name in REFORMS
    }
    shortfalls = [paper[name] - printed[name]["ex_ante"] for name in REFORMS]
    values: Values = {
        "share_d": (100 * gain["D"] / gain["C"], ".0f"),
        "share_c_fixed": (100 * gain["C_fixed"] / gain["C"], ".0f"),
        "paper_share_d": (100 * paper["D"] / paper["C"], ".0f"),
        "paper_share_c_fixed": (100 * paper["C_fixed"] / paper["C"], ".0f"),
        "rate_a": (optima["A"]["policy"]["rate"], ".2f"),
        "paper_rate_a": (published.printed("A", "rho")[0, 0], ".2f"),
        "loss_at_printed_a": (gain["A"] - printed["A"]["ex_ante"], ".3f"),
        "floor_d": (optima["D"]["policy"]["floor"], ".2f"),
        "cap_d": (optima["D"]["policy"]["cap"], ".2f"),
        "paper_floor_d": (published.policy("D").floor, ".2f"),
        "rate_b_entry": (results.knots("B")[0, 0], ".2f"),
        "rate_b_middle": (max(results.knots("B")[0, 2], 0), ".2f"),
        "low_c": (optima["C"]["by_type"][0], ".2f"),
        "high_c": (optima["C"]["by_type"][2], ".2f"),
        "shortfall_least": (min(shortfalls), ".2f"),
        "shortfall_most": (max(shortfalls), ".2f"),
        "most_from_optimizing": (max(gain[k] - printed[k]["ex_ante"] for k in REFORMS), ".2f"),
        "start_spread": (max(np.ptp(r["gains_by_start"]) for r in optima.values()), ".0e"),
        "starts": (len(optima["A"]["gains_by_start"]), None),
        "grid": (" × ".join(map(str, optima["A"]["grid"])), None),
        "tax": (printed["baseline"]["fiscal"][0][0], ".4f"),
        "tax_a": (printed["A"]["fiscal"][0][0], ".4f"),
        "paper_tax": (published.fiscal("baseline")[0, 0], ".3f"),
        "paper_pension": (published.fiscal("baseline")[0, 1], ".3f"),
    }
    for name in REFORMS:
        values[f"gain_{name.lower()}"] = (gain[name], ".2f")
        values[f"paper_gain_{name.lower()}"] = (paper[name], ".2f")
        values[f"paper_weighted_{name.lower()}"] = (weighted[name], ".2f")
    values["gain_a"] = (gain["A"], ".3f")
    searches = [*optima.values(), *results.unrestricted.values()]
    return values, {
        "same_ranking": sorted(gain, key=gain.__getitem__) == sorted(paper, key=paper.__getitem__),
        "all_below_paper": min(shortfalls) > 0,
        "all_converged": all(record["converged"] for record in searches),
        "d_is_flat": results.d_is_flat,
        "c_redistributes": optima["C"]["by_type"][0] > 0 > optima["C"]["by_type"][2],
        "c_fixed_helps_all": min(optima["C_fixed"]["by_type"]) > 0,
        "paper_mean_ranks_b_first": weighted["B"] > weighted["C"],
    }


def _readings(results: Results) -> tuple[Values, Claims]:
    readings, grids = results.experiments["readings"], results.experiments["grids"]
    moves = readings[list(REFORMS)] - readings.loc["ours", list(REFORMS)].astype(float)
    largest = moves.abs().max(axis=1).groupby(readings["group"]).max()
    balanced = readings[readings["group"] != "Unbalanced budgets"]
    closest = balanced.loc[balanced["rms_gap"].idxmin()]
    in_use = grids["assets"] == results.optima["A"]["grid"][1]
    errors = grids.loc[in_use, list(REFORMS)].iloc[0] - grids[list(REFORMS)].iloc[-1]
    values: Values = {
        "move_base": (largest["Benefit base"], ".3f"),
        "move_rounding": (largest["Rounded inputs"], ".3f"),
        "move_splines": (largest["Splines and timing"], ".3f"),
        "move_grid": (errors.abs().max(), ".3f"),
        "move_overtaxed": (moves.loc["overtaxed"].mean(), ".3f"),
        "move_inherited": (moves.loc["inherited", "C_fixed"], ".3f"),
        "pension_at_three": (readings.loc["depreciation", "pension"], ".3f"),
        "pension_learning_up": (readings.loc["learning_up", "pension"], ".3f"),
        "pension_ours": (readings.loc["ours", "pension"], ".3f"),
        "tax_spell_start": (readings.loc["spell_start", "tax"], ".4f"),
        "rms_closest": (closest["rms_gap"], ".3f"),
        "side_grid": (readings.loc["ours", "grid"], None),
    }
    for key in ("ours", "learning_up", "overtaxed", "all_printed"):
        values[f"gap_{key}"] = (readings.loc[key, "mean_gap"], "+.3f")
        values[f"rms_{key}"] = (readings.loc[key, "rms_gap"], ".3f")
    gaps = readings["mean_gap"].abs()
    return values, {
        "surplus_closes": gaps["overtaxed"] < gaps["ours"] / 2,
        "grid_is_finest": bool(in_use.iloc[-1]),
    }


def _extensions(results: Results) -> tuple[Values, Claims]:
    surface, durations, financing = (
        results.experiments[name] for name in ("surface", "durations", "financing")
    )
    peak = surface.loc[surface["gain"].idxmax()]
    best = durations.loc[durations["rate_gain"].idxmax()]
    exempt = financing.loc[(financing["tax_from"].iloc[1:] - 40).abs().idxmin()]  # near age 30
    values: Values = {
        "surface_floor": (peak["floor"], ".2f"),
        "surface_gain": (peak["gain"], ".2f"),
        "best_duration": (best["duration"], None),
        "best_duration_rate": (best["rate"], ".2f"),
        "best_duration_gain": (best["rate_gain"], ".2f"),
        "best_duration_flat": (durations["flat_gain"].max(), ".2f"),
        "exempt_until": (age_of(exempt["tax_from"]), None),
        "exempt_gain": (exempt["gain"], ".2f"),
    }
    for name, record in results.unrestricted.items():
        extra = record["ex_ante"] - results.optima[name]["ex_ante"]
        values[f"free_extra_{name.lower()}"] = (extra, ".3f")
    return values, {"duration_matters_less": best["rate_gain"] < results.optima["B"]["ex_ante"]}

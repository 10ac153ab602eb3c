"""The numbers and claims of the chapter's text."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.calibration import Refit
from dissertation.insurance.chapter.analysis.evidence import Benefits
from dissertation.insurance.chapter.analysis.policies import Optima, Outcome, Printed, Unrestricted
from dissertation.insurance.chapter.analysis.trials import LongerOptima, LongerPrinted
from dissertation.insurance.chapter.config import REFORMS, STUDY, TYPES, Nodes
from dissertation.insurance.chapter.data.published import Published
from dissertation.insurance.chapter.exhibits.labels import GROUPS
from dissertation.insurance.chapter.exhibits.plots import age_of
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number, percent


@numbers(STUDY)
def policies(
    published: Annotated[Published, config.PUBLISHED],
    printed: Printed,
    optima: Optima,
    unrestricted: Unrestricted,
) -> Findings:
    gain = {name: optimum.ex_ante for name, optimum in optima.items()}
    paper = {name: published.gains(name)[-1] for name in REFORMS}
    weighted = {
        name: float(published.economy.shares @ published.gains(name)[:-1]) for name in REFORMS
    }
    shortfalls = [paper[name] - printed[name].ex_ante for name in REFORMS]
    values: Findings = {
        "share_d": Number(100 * gain["D"] / gain["C"], format=".0f"),
        "share_c_fixed": Number(100 * gain["C_fixed"] / gain["C"], format=".0f"),
        "paper_share_d": Number(100 * paper["D"] / paper["C"], format=".0f"),
        "paper_share_c_fixed": Number(100 * paper["C_fixed"] / paper["C"], format=".0f"),
        "rate_a": Number(optima["A"].knots[0, 0], format=".2f"),
        "paper_rate_a": Number(published.printed("A", "rho")[0, 0], format=".2f"),
        "loss_at_printed_a": Number(gain["A"] - printed["A"].ex_ante, format=".3f"),
        "floor_d": Number(optima["D"].policy.floor, format=".2f"),
        "cap_d": Number(optima["D"].policy.cap, format=".2f"),
        "paper_floor_d": Number(published.policy("D").floor, format=".2f"),
        "rate_b_entry": Number(optima["B"].knots[0, 0], format=".2f"),
        "rate_b_middle": Number(max(optima["B"].knots[0, 2], 0), format=".2f"),
        "low_c": Number(optima["C"].by_type["low"], format=".2f"),
        "high_c": Number(optima["C"].by_type["high"], format=".2f"),
        "shortfall_least": Number(min(shortfalls), format=".2f"),
        "shortfall_most": Number(max(shortfalls), format=".2f"),
        "most_from_optimizing": Number(
            max(gain[k] - printed[k].ex_ante for k in REFORMS), format=".2f"
        ),
        "start_spread": Number(
            max(np.ptp(r.gains_by_start) for r in optima.values()), format=".0e"
        ),
        "starts": Number(len(optima["A"].gains_by_start)),
        "grid": Number(" × ".join(map(str, optima["A"].nodes))),
        "tax": Number(printed["baseline"].tax, format=".4f"),
        "tax_a": Number(printed["A"].tax, format=".4f"),
        "paper_tax": Number(published.fiscal("baseline")[0, 0], format=".3f"),
        "paper_pension": Number(published.fiscal("baseline")[0, 1], format=".3f"),
    }
    for name in REFORMS:
        values[f"gain_{name.lower()}"] = Number(gain[name], format=".2f")
        values[f"paper_gain_{name.lower()}"] = Number(paper[name], format=".2f")
        values[f"paper_weighted_{name.lower()}"] = Number(weighted[name], format=".2f")
    values["gain_a"] = Number(gain["A"], format=".3f")
    searches = [*optima.values(), *unrestricted.values()]
    return values | {
        "same_ranking": Claim(
            sorted(gain, key=gain.__getitem__) == sorted(paper, key=paper.__getitem__)
        ),
        "all_below_paper": Claim(min(shortfalls) > 0),
        "all_converged": Claim(all(optimum.converged for optimum in searches)),
        "d_is_flat": Claim(optima["D"].is_flat),
        "c_redistributes": Claim(optima["C"].by_type["low"] > 0 > optima["C"].by_type["high"]),
        "c_fixed_helps_all": Claim(min(optima["C_fixed"].by_type) > 0),
        "paper_mean_ranks_b_first": Claim(weighted["B"] > weighted["C"]),
    }


@numbers(STUDY)
def other_readings(
    readings: Annotated[pd.DataFrame, config.READINGS],
    grids: Annotated[pd.DataFrame, config.GRIDS],
    main_grid: Nodes = config.MAIN_GRID,
    side_grid: Nodes = config.SIDE_GRID,
) -> Findings:
    groups = readings.index.map(GROUPS)
    moves = readings[REFORMS] - readings.loc["ours", REFORMS]
    largest = moves.abs().max(axis=1).groupby(groups).max()
    balanced = readings[~groups.isin(["Unbalanced budgets", "Benefit duration"])]
    closest = balanced.loc[balanced["rms_gap"].idxmin()]
    in_use = grids["assets"] == main_grid[1]
    errors = grids.loc[in_use, REFORMS].iloc[0] - grids[REFORMS].iloc[-1]
    values: Findings = {
        "move_base": Number(largest["Benefit base"], format=".3f"),
        "move_rounding": Number(largest["Rounded inputs"], format=".3f"),
        "move_splines": Number(largest["Splines and timing"], format=".3f"),
        "move_grid": Number(errors.abs().max(), format=".3f"),
        "move_overtaxed": Number(moves.loc["overtaxed"].mean(), format=".3f"),
        "move_inherited": Number(moves.loc["inherited", "C_fixed"], format=".3f"),
        "pension_at_three": Number(readings.loc["depreciation", "pension"], format=".3f"),
        "pension_learning_up": Number(readings.loc["learning_up", "pension"], format=".3f"),
        "pension_ours": Number(readings.loc["ours", "pension"], format=".3f"),
        "tax_spell_start": Number(readings.loc["spell_start", "tax"], format=".4f"),
        "rms_closest": Number(closest["rms_gap"], format=".3f"),
        "side_grid": Number(" × ".join(map(str, side_grid))),
    }
    for key in ("ours", "learning_up", "overtaxed", "all_printed"):
        values[f"gap_{key}"] = Number(readings.loc[key, "mean_gap"], format="+.3f")
        values[f"rms_{key}"] = Number(readings.loc[key, "rms_gap"], format=".3f")
    gaps = readings["mean_gap"].abs()
    return values | {
        "surplus_closes": Claim(gaps["overtaxed"] < gaps["ours"] / 2),
        "grid_is_finest": Claim(bool(in_use.iloc[-1])),
    }


@numbers(STUDY)
def longer_benefits(
    published: Annotated[Published, config.PUBLISHED],
    printed: Printed,
    longer: LongerPrinted,
    optima: LongerOptima,
) -> Findings:
    values: Findings = {}
    errors = {}
    for name, outcomes in ({"one_year": printed} | longer).items():
        gaps = [outcomes[k].by_type - published.gains(k)[:-1] for k in REFORMS]
        errors[name] = float(np.sqrt(np.mean(np.square(gaps))))
        values[f"rms_{name}"] = Number(errors[name], format=".3f")
    two_years = longer["two_years"]
    for name, taxes in {
        "paper_taxes_c_fixed": published.fiscal("C_fixed")[:, 0],
        "two_years_taxes_c_fixed": two_years["C_fixed"].fiscal["insurance_tax"],
    }.items():
        values[name] = Number("{:.3f}, {:.3f} and {:.3f}".format(*taxes))
    return values | {
        "two_years_rate_a": Number(optima["A"].knots[0, 0], format=".2f"),
        "two_years_floor_d": Number(optima["D"].policy.floor, format=".2f"),
        "two_years_tax": Number(two_years["baseline"].tax, format=".4f"),
        "duration_closes": Claim(errors["two_years"] < errors["one_year"] / 2),
    }


@numbers(STUDY)
def without_learning(
    published: Annotated[Published, config.PUBLISHED],
    optima: Optima,
    unlearned: Annotated[Outcome, config.WITHOUT_LEARNING],
) -> Findings:
    shares = published.economy.shares
    return {
        "fall_with_learning": Number(optima["C"].fall_with_age(shares), format=".2f"),
        "fall_without_learning": Number(unlearned.fall_with_age(shares), format=".2f"),
        "gain_without_learning": Number(unlearned.ex_ante, format=".2f"),
    }


@numbers(STUDY)
def extensions(
    surface: Annotated[pd.DataFrame, config.SURFACE],
    durations: Annotated[pd.DataFrame, config.DURATIONS],
    financing: Annotated[pd.DataFrame, config.FINANCING],
    optima: Optima,
    unrestricted: Unrestricted,
) -> Findings:
    peak = surface.loc[surface["gain"].idxmax()]
    best = durations.loc[durations["rate_gain"].idxmax()]
    exempt = financing.loc[(financing["tax_from"].iloc[1:] - 40).abs().idxmin()]  # near age 30
    values: Findings = {
        "surface_floor": Number(peak["floor"], format=".2f"),
        "surface_gain": Number(peak["gain"], format=".2f"),
        "best_duration": Number(best["duration"]),
        "best_duration_rate": Number(best["rate"], format=".2f"),
        "best_duration_gain": Number(best["rate_gain"], format=".2f"),
        "best_duration_flat": Number(durations["flat_gain"].max(), format=".2f"),
        "exempt_until": Number(age_of(exempt["tax_from"])),
        "exempt_gain": Number(exempt["gain"], format=".2f"),
    }
    for name, optimum in unrestricted.items():
        extra = optimum.ex_ante - optima[name].ex_ante
        values[f"free_extra_{name.lower()}"] = Number(extra, format=".3f")
    return values | {"duration_matters_less": Claim(best["rate_gain"] < optima["B"].ex_ante)}


@numbers(STUDY)
def baseline(
    profiles: Annotated[pd.DataFrame, config.BASELINE],
    panel: Annotated[Basis, config.LABOR_FORCE],
    wages: Annotated[Basis, config.WAGES],
    rules: Annotated[Basis, config.BENEFITS],
) -> Findings:
    young = profiles.query("20 <= period < 40").groupby("type").mean()
    return {
        **{
            f"{state}_{name}": percent(young.loc[name, state])
            for name in ("low", "high")
            for state in ("searching", "unemployed")
        },
        "young_borrow": Claim(young["mean_assets"].max() < 0),
        "has_panel": Claim(panel == Basis.REAL_DATA),
        "has_wages": Claim(wages != Basis.STAND_IN),
        "has_rules": Claim(rules != Basis.STAND_IN),
    }


@numbers(STUDY)
def wealth(ratios: Annotated[pd.DataFrame, config.WEALTH]) -> Findings:
    lifetime = ratios.groupby("type")["value"].mean()[TYPES]
    return {"wealth_rises_with_education": Claim(lifetime.is_monotonic_increasing)}


@numbers(STUDY)
def benefits(paid: Annotated[Benefits, config.BENEFITS]) -> Findings:
    profiles, states = paid
    prime = profiles[profiles["age"] == 40].set_index("type")
    return {
        **{f"replaced_{name}": percent(prime.loc[name, "rate"], 0) for name in ("low", "high")},
        **{f"capped_{name}": percent(prime.loc[name, "at_cap"], 0) for name in ("low", "high")},
        "cap_binds_more": Claim(profiles["at_cap"].mean() > profiles["at_floor"].mean()),
        "most_at_floor": percent(profiles["at_floor"].max()),
        "state_correlation": Number(states["benefit"].corr(states["simulated"]), format=".2f"),
        "state_ratio": Number(np.mean(states["simulated"] / states["benefit"]), format=".2f"),
    }


@numbers(STUDY)
def wage_fit(refit: Annotated[Refit, config.CALIBRATIONS["wages"]]) -> Findings:
    return {
        "rmse_wages_before": Number(refit.rmse_before, format=".2f"),
        "rmse_wages_after": Number(refit.rmse_after, format=".2f"),
    }


@numbers(STUDY)
def unemployment_fit(refit: Annotated[Refit, config.CALIBRATIONS["unemployment"]]) -> Findings:
    return {
        "rmse_unemployment_before": percent(refit.rmse_before, 2),
        "rmse_unemployment_after": percent(refit.rmse_after, 2),
    }

"""The costs of bad health."""

import pandas as pd

from dissertation.health.chapter.calibration import FIXED_EFFECT
from dissertation.health.chapter.labels import COUNTS, GROUPS, OUTCOMES, VARIANTS, with_error
from dissertation.health.chapter.results import Results
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

CHANNELS = {"chain": "Chain and initial states", "phi_h": r"Time cost $\phi_H$", "rest": "All else"}


def gap(with_me: float, ignoring_me: float) -> float:
    return 100 * (with_me / ignoring_me - 1)


def tabulate_costs(results: Results, group: str, files: Files) -> None:
    rows = []
    for dead, title in COUNTS.items():
        for outcome, label in OUTCOMES.items():
            ours = [results.runs[v].costs.loc[dead, group, outcome] for v in VARIANTS]
            calibrated = [
                results.calibrated(v).at[(dead, group, outcome), "value"] for v in VARIANTS
            ]
            cells = [with_error(cost["value"], cost["se"], ",.0f") for cost in ours]
            rows.append(
                (
                    title,
                    label,
                    *cells,
                    gap(*(c["value"] for c in ours)),
                    *calibrated,
                    gap(*calibrated),
                )
            )
    for outcome, label in OUTCOMES.items():
        printed = [results.targets[f"cost_{outcome}_{group}_{v}"] for v in VARIANTS]
        rows.append(("As published", label, "–", "–", None, *printed, gap(*printed)))
    titles = ("At our estimates", "At the paper's estimates")
    columns = [
        (title, name) for title in titles for name in ("With error", "Ignoring it", "Gap, %")
    ]
    save_table(
        pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples([("", "panel"), ("", ""), *columns])),
        files,
        caption=f"The cost of bad health: {GROUPS[group].lower()}",
        basis=(results.basis, Basis.STAND_IN),
        note="Pounds and hours a year; assets are a stock. Earnings and hours count to age 65. In "
        "parentheses is the error of the simulation alone. The right half completes the paper's "
        "estimates with the stand-in's assumptions"
        + ", so that its first column is the truth for both of ours" * results.is_stand_in
        + ". The last four rows are the paper's own.",
        replicates="Table 10" if group == "all" else "Table 11",
        formats=",.0f",
        panels=("", "panel"),
    )


def tabulate_channels(results: Results, files: Files) -> None:
    shares = results.frames["channels"]
    rows = [
        (
            title,
            label,
            *shares.loc[group, outcome][list(CHANNELS)],
            shares.loc[group, outcome].sum(),
        )
        for group, title in GROUPS.items()
        for outcome, label in OUTCOMES.items()
    ]
    save_table(
        pd.DataFrame(rows, columns=["panel", "", *CHANNELS.values(), "Total"]),
        files,
        caption="Why costs differ when measurement error is ignored",
        basis=results.basis,
        note="Shapley values of the difference between our two estimated models, in the units of "
        "the costs, as means over the living.",
        formats=",.0f",
        panels="panel",
    )


def _by_variation(results: Results) -> pd.DataFrame:
    """Columns are the variant, the group and the outcome."""
    costs = results.frames["sensitivity"].xs("living", level="dead")["value"]
    order = costs.index.unique("variation")
    return costs.unstack(["variant", "group", "outcome"]).loc[order].sort_index(axis=1)


def tabulate_sensitivity(results: Results, files: Files) -> None:
    costs = _by_variation(results)
    table = {("", "Assumption"): costs.index}
    for group, outcome, title in (
        ("all", "earnings", "Earnings, everyone"),
        ("initially_bad", "earnings", "Earnings, bad at 50"),
        ("all", "consumption", "Consumption"),
        ("all", "assets", "Assets"),
    ):
        pair = [costs[variant, group, outcome].to_numpy() for variant in VARIANTS]
        table |= {(title, "With"): pair[0], (title, "Ignoring"): pair[1]}
    save_table(
        pd.DataFrame(table),
        files,
        caption="The cost of bad health under other assumptions of the stand-in",
        basis=Basis.STAND_IN,
        note="At the paper's estimates with measurement error and ignoring it, as means over the "
        "living. Consumption and assets are for everyone. In the last three rows, the chain that "
        "ignores errors is the one that self-ratings of the hidden chain would show.",
        formats=",.0f",
    )


def findings(results: Results) -> dict[str, Number | Claim]:
    basis, synthetic = results.basis, Basis.STAND_IN
    found: dict[str, Number | Claim] = {}
    ours = {variant: run.costs["value"] for variant, run in results.runs.items()}
    truth, varied = results.calibrated("with_me")["value"], _by_variation(results)
    for group in GROUPS:
        key = ("living", group, "earnings")
        for variant in VARIANTS:
            found[f"earnings_{group}_{variant}"] = Number(ours[variant][key], basis, ",.0f")
        found[f"earnings_{group}_true"] = Number(truth[key], synthetic, ",.0f")
        found[f"gap_{group}"] = Number(gap(*(ours[v][key] for v in VARIANTS)), basis, ".0f")
        found[f"paper_gap_{group}"] = Number(
            results.targets[f"gap_earnings_{group}"], Basis.MODEL, ".0f"
        )
        gaps = gap(*(varied[v, group, "earnings"] for v in VARIANTS))
        found[f"least_gap_{group}"] = Number(pd.Series(gaps).min(), synthetic, ".0f")
        found[f"most_gap_{group}"] = Number(pd.Series(gaps).max(), synthetic, ".0f")
        largest = results.frames["channels"].loc[group, "earnings"].idxmax()
        words = {
            "chain": "the chain of health",
            "phi_h": "the time cost",
            "rest": "the other estimates",
        }
        found[f"main_channel_{group}"] = Number(words[largest], basis)
    for dead in COUNTS:
        found[f"consumption_{dead}"] = Number(truth[dead, "all", "consumption"], synthetic, ",.0f")
    for name, (value,) in results.frames["readings"].items():
        found[str(name)] = Number(value, synthetic, ".1f" if name == "smoothing_gap" else ",.0f")
    printed = results.targets["cost_consumption_all_with_me"]
    consumption = truth.xs(("all", "consumption"), level=["group", "outcome"])
    higher = (ours["with_me"] > ours["ignoring_me"])["living"]
    accuracy = results.frames["accuracy"].groupby("grid").max(numeric_only=True)
    return found | {
        "earnings_are_understated": Claim(higher.xs("earnings", level="outcome").all(), basis),
        "persistence_drives_initially_bad": Claim(
            results.frames["channels"].loc["initially_bad", "earnings"].idxmax() == "chain", basis
        ),
        "chain_narrows_gap": Claim(
            results.frames["channels"].at[("all", "earnings"), "chain"] < 0, basis
        ),
        "n_understated": Number(int(higher.sum()), basis),
        "paper_consumption": Number(printed, Basis.MODEL, ",.0f"),
        "consumption_falls_short": Claim(consumption.max() < 0.75 * printed, synthetic),
        "earnings_fixed_effect": Number(
            varied.at[FIXED_EFFECT, ("with_me", "all", "earnings")], synthetic, ",.0f"
        ),
        "grid_gap": Number(accuracy.at["costs", "gap"], synthetic, ".1f"),
        "grid_gap_earnings": Number(accuracy.at["costs", "earnings_gap"], synthetic, ".1f"),
        "search_grid_gap": Number(accuracy.at["search", "earnings_gap"], synthetic, ".1f"),
        "euler_median": Number(accuracy.at["costs", "euler_median"], synthetic, ".2f"),
        "euler_95": Number(accuracy.at["costs", "euler_95"], synthetic, ".1f"),
    }

"""The cost of bad health."""

import pandas as pd

from dissertation.health.chapter.analysis.calibration import Channels, Sensitivity
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.analysis.summaries import calibrated_costs, costs_by_variation, gap
from dissertation.health.chapter.config import STUDY
from dissertation.health.chapter.data.elsa import ElsaBasis
from dissertation.health.chapter.data.published import Targets
from dissertation.health.chapter.exhibits.labels import (
    COUNTS,
    GROUPS,
    OUTCOMES,
    VARIANTS,
    with_errors,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.tables import Table

CHANNELS = {"chain": "Chain and initial states", "phi_h": r"Time cost $\phi_H$", "rest": "All else"}
VARIATIONS = {  # the others have their names from `stand_in.toml`
    "baseline": "As assumed",
    "fixed_effect": "Wages with the fixed effect",
    "half_the_errors": "Self-ratings err half as often",
    "assumed_errors": "Self-ratings err as assumed",
    "twice_the_errors": "Self-ratings err twice as often",
}


@exhibit(STUDY, "costs_all", replicates="Table 10", given={"group": "all"})
@exhibit(STUDY, "costs_initially_bad", replicates="Table 11", given={"group": "initially_bad"})
def costs(
    group: str, runs: Runs, sensitivity: Sensitivity, targets: Targets, basis: ElsaBasis
) -> Table:
    rows = []
    for dead, title in COUNTS.items():
        for outcome, label in OUTCOMES.items():
            key = (dead, group, outcome)
            ours = pd.DataFrame([runs[variant].costs.loc[key] for variant in VARIANTS])
            cells = (*with_errors(ours, ",.0f"), gap(*ours["value"]))
            calibrated = [calibrated_costs(sensitivity, variant)[key] for variant in VARIANTS]
            rows.append((title, label, *cells, *calibrated, gap(*calibrated)))
    for outcome, label in OUTCOMES.items():
        printed = [targets[f"cost_{outcome}_{group}_{variant}"] for variant in VARIANTS]
        rows.append(("As published", label, "–", "–", None, *printed, gap(*printed)))
    columns = pd.MultiIndex.from_product(
        [("At our estimates", "At the paper's estimates"), ("With error", "Ignoring it", "Gap, %")]
    )
    truth = ", so that its first column is the truth for both of ours" * (basis == Basis.STAND_IN)
    return Table(
        pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples([("", "panel"), ("", ""), *columns])),
        "Pounds and hours a year; assets are a stock. Earnings and hours count to age 65. In "
        "parentheses is the error of the simulation alone. The right half completes the paper's "
        f"estimates with the stand-in's assumptions{truth}. "
        "The last four rows are the paper's own.",
        caption=f"The cost of bad health: {GROUPS[group].lower()}",
        formats=",.0f",
        panels=("", "panel"),
    )


@exhibit(STUDY)
def channels(shapley: Channels) -> Table:
    """Why costs differ when measurement error is ignored."""
    rows = []
    for group, title in GROUPS.items():
        for outcome, label in OUTCOMES.items():
            values = shapley.loc[group, outcome][list(CHANNELS)]
            rows.append((title, label, *values, values.sum()))
    return Table(
        pd.DataFrame(rows, columns=["panel", "", *CHANNELS.values(), "Total"]),
        "Shapley values of the difference between our two estimated models, in the units of "
        "the costs, as means over the living.",
        formats=",.0f",
        panels="panel",
    )


@exhibit(STUDY, "sensitivity")
def other_assumptions(sensitivity: Sensitivity) -> Table:
    """The cost of bad health under other assumptions of the stand-in."""
    varied = costs_by_variation(sensitivity).rename(VARIATIONS)
    table = {("", "Assumption"): varied.index}
    for group, outcome, title in (
        ("all", "earnings", "Earnings, everyone"),
        ("initially_bad", "earnings", "Earnings, bad at 50"),
        ("all", "consumption", "Consumption"),
        ("all", "assets", "Assets"),
    ):
        table[title, "With"] = varied["with_me", group, outcome].to_numpy()
        table[title, "Ignoring"] = varied["ignoring_me", group, outcome].to_numpy()
    return Table(
        pd.DataFrame(table),
        "At the paper's estimates with measurement error and ignoring it, as means over the "
        "living. Consumption and assets are for everyone. In the last three rows, the chain that "
        "ignores errors is the one that self-ratings of the hidden chain would show.",
        formats=",.0f",
    )

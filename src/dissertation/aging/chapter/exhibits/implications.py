"""What follows from the published parameters alone."""

from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.interventions import (
    SCENARIOS,
    Effects,
    largest_gaps,
    over_baseline,
)
from dissertation.aging.chapter.config import CAPACITIES, CURVES, PUBLISHED_RANKS, STUDY
from dissertation.aging.chapter.exhibits import plots
from dissertation.aging.chapter.exhibits.labels import (
    EXPERIMENTS,
    FACTORS,
    POPULATIONS,
    SEXES,
    in_words,
)
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import Plot
from dissertation.pipeline.exhibits.tables import Table, grouped

BySex = dict[str, pd.DataFrame]
AmongSurvivors = Annotated[dict[str, Effects], config.EFFECTS["true_survivors"]]
SEX = ("", "Sex")
SCENARIO = ("", "Scenario")


@exhibit(
    STUDY, "transitions_female", replicates="Figures 1.4.1a and 1.D.13", given={"sex": "female"}
)
@exhibit(STUDY, "transitions_male", replicates="Figures 1.4.1b and 1.D.14", given={"sex": "male"})
def transitions(curves: Annotated[BySex, CURVES["nonlinear"]], sex: str) -> Plot:
    rows = {label: curves[sex].query(f"factor == '{name}'") for name, label in FACTORS.items()}
    return Plot(
        plots.curve_grid(rows),
        "One input runs from its 1st to its 99th percentile among simulated survivors of the "
        "stage; the others stay at their medians. The dotted line marks no change.",
        caption=f"Factors two years on, by their current values: {SEXES[sex].lower()}",
    )


@exhibit(STUDY, replicates="Figure 1.E.1")
def transitions_linear(curves: Annotated[BySex, CURVES["linear"]]) -> Plot:
    """Capacities two years on in the linear model."""
    note = "Quantiles are those of 20,000 persons simulated from the linear model."
    return Plot(plots.capacity_grid(curves), note)


@exhibit(STUDY, replicates="Tables 1.4.2–3")
def interventions(effects: AmongSurvivors, published: Annotated[BySex, PUBLISHED_RANKS]) -> Table:
    """Ranks at 86 after moving one investment at 80."""
    rows = []
    for sex, title in SEXES.items():
        for scenario, ours in effects[sex].ranks.iterrows():
            row = {SEX: title, SCENARIO: in_words(scenario)}
            for name, label in FACTORS.items():
                row[label, "Paper"] = published[sex].loc[scenario, name]
                row[label, "Ours"] = ours[name]
            rows.append(row)
    note = (
        "Factors start at their medians at 80, but for the one moved to its first (low) or "
        "third (high) quartile. Our ranks are among the true factors of simulated survivors."
    )
    return Table(pd.DataFrame(rows), note, formats=".2f", panels=SEX)


@exhibit(STUDY)
def sensitivity(
    effects: Annotated[dict[str, dict[str, Effects]], config.EFFECTS],
    experiments: Annotated[dict[str, dict[str, pd.DataFrame]], config.OTHER_EXPERIMENTS],
    published: Annotated[BySex, PUBLISHED_RANKS],
) -> Table:
    """Ranks at 86 and effects on them, under other populations and readings of the experiment."""

    def cells(sex: str, population: str, ranks: pd.DataFrame) -> dict[tuple[str, str], object]:
        row: dict[tuple[str, str], object] = {SEX: SEXES[sex], ("", "Reading"): population}
        row |= {("Baseline", name.capitalize()): ranks.loc["baseline", name] for name in CAPACITIES}
        for investment, capacity in config.CAPACITY_OF.items():
            heading = f"{investment.capitalize()} on {capacity}"
            for side in ("low", "high"):
                row[heading, side] = over_baseline(ranks).loc[f"{investment}_{side}", capacity]
        return row

    rows = []
    for sex in SEXES:
        rows.append(cells(sex, "Paper", published[sex]))
        readings = {label: effects[name][sex].ranks for name, label in POPULATIONS.items()}
        readings |= {label: experiments[sex][name] for name, label in EXPERIMENTS.items()}
        for label, ranks in readings.items():
            gaps = largest_gaps(ranks, published[sex])
            largest = {("Largest gap", kind.capitalize()): gap for kind, gap in gaps.items()}
            rows.append(cells(sex, label, ranks) | largest)
    note = (
        "Gaps are to all 20 published ranks of a sex, and to their 16 differences from the "
        "baseline. Filtered means use the survey's assumed pattern of missing measures. Until "
        "death includes the period of death. The last three readings rank among survivors."
    )
    return Table(grouped(rows), note, formats=".2f", panels=SEX)


@exhibit(STUDY)
def channels(effects: AmongSurvivors) -> Table:
    """Shapley split of the effects at 86 by channel, in percentiles."""
    rows = []
    for sex, title in SEXES.items():
        for scenario, split in effects[sex].channels.items():
            row = {SEX: title, SCENARIO: in_words(scenario)}
            for outcome in CAPACITIES:
                shares = 100 * split[outcome]
                heading = f"{FACTORS[outcome]}, through"
                row |= {(heading, f"{name[:4]}."): share for name, share in shares.items()}
                row[heading, "all"] = shares.sum()
            rows.append(row)
    note = (
        "A channel is a factor at 82 and 84: physical, cognitive, exercise or stimulation. "
        "When it is closed, that factor follows its baseline."
    )
    return Table(pd.DataFrame(rows), note, formats="z.1f", panels=SEX)


@exhibit(STUDY)
def cohort(effects: Annotated[BySex, config.COHORT_EFFECTS]) -> Table:
    """Effects at 86 when the whole cohort is moved at 80 and survival responds."""
    rows = []
    for sex, title in SEXES.items():
        for scenario in SCENARIOS:
            outcomes = effects[sex].loc[scenario]
            row = {SEX: title, SCENARIO: in_words(scenario)}
            for column in ("baseline", "effect"):
                row["Share alive", column.capitalize()] = outcomes.loc["alive", column]
            for name in CAPACITIES:
                row[FACTORS[name], "Effect"] = outcomes.loc[name, "effect"]
                row[FACTORS[name], "Same deaths"] = outcomes.loc[name, "effect_without_selection"]
            rows.append(row)
    note = (
        "Capacities are survivors' means in factor units. Under same deaths, the treated die "
        "as in the baseline. Death rates are those of the paper's sample, far above life tables."
    )
    return Table(pd.DataFrame(rows), note, formats="z.3f", panels=SEX)

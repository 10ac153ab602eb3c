"""Our value for each row of `targets.csv`, and the tests of the paper's conclusions."""

from typing import Annotated

import pandas as pd

from dissertation.health.chapter.analysis.calibration import Channels, WageProfiles
from dissertation.health.chapter.analysis.first_stage import Chains, WageMomentCounts
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.analysis.summaries import gap, persistence_of
from dissertation.health.chapter.analysis.surveys import HrsResults
from dissertation.health.chapter.config import HRS, STUDY, WAGE_MOMENTS
from dissertation.health.chapter.data.elsa import ElsaBasis
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Conclusion, Score, Trial

WAGE_NOTE = "Selection into work rests on our first stage, of which the paper prints only a part."


@scores(STUDY)
def estimates(runs: Runs) -> list[Score]:
    found = []
    for group, outcome in runs["with_me"].costs.loc["living"].index:
        costs = {
            v: run.costs.xs((group, outcome), level=["group", "outcome"]) for v, run in runs.items()
        }
        for variant, cost in costs.items():
            value, error = cost.loc["living", ["value", "se"]]
            name = f"cost_{outcome}_{group}_{variant}"
            found.append(Score(name, value, error=error, trials=_counts(cost["value"])))
        gaps = gap(**{variant: cost["value"] for variant, cost in costs.items()})
        found.append(Score(f"gap_{outcome}_{group}", gaps["living"], trials=_counts(gaps)))
    return found + [
        Score(f"phi_h_{v}", run.fit.model.parameters.phi_h, is_fitted=v == "with_me")
        for v, run in runs.items()
    ]


@scores(STUDY)
def persistence(chains: Chains, basis: ElsaBasis) -> list[Conclusion]:
    if basis == Basis.STAND_IN:
        return []
    hidden, observed = (chains[n].chain.persistence[:, 1].mean() for n in ("full", "observed"))
    return [_persistence("ELSA", hidden, observed)]


@scores(STUDY)
def persistence_in_hrs(results: Annotated[HrsResults, HRS], basis: ElsaBasis) -> list[Conclusion]:
    if basis != Basis.STAND_IN:
        return []
    fits = (results.constant[name] for name in ("hidden", "observed"))
    hidden, observed = (persistence_of(fit)["value"].iloc[-1] for fit in fits)
    return [_persistence("the HRS", hidden, observed)]


@scores(STUDY)
def understatement(runs: Runs, channels: Channels) -> list[Conclusion]:
    phi_h = {variant: run.fit.model.parameters.phi_h for variant, run in runs.items()}
    costs = {variant: run.costs.loc["living", "value"] for variant, run in runs.items()}
    is_lower = costs["ignoring_me"] < costs["with_me"]
    gaps = gap(**costs).xs("earnings", level="outcome")
    parts = channels.loc["initially_bad", "earnings"]
    return [
        Conclusion(
            "time_cost",
            bool(phi_h["ignoring_me"] < phi_h["with_me"]),
            "It is {with_me:,.0f} hours, and {ignoring_me:,.0f} if errors are ignored.".format(
                **phi_h
            ),
        ),
        Conclusion(
            "lifetime_costs",
            bool(is_lower.all()),
            f"Of the {len(is_lower)} costs, {is_lower.sum()} are lower if errors are ignored.",
        ),
        Conclusion(
            "initially_unhealthy",
            bool(gaps["initially_bad"] > max(gaps["all"], 100)),
            f"Modelling the errors changes the cost in earnings by {gaps['initially_bad']:.0f}% "
            f"for them, and by {gaps['all']:.0f}% for everyone.",
        ),
        Conclusion(
            "channels",
            bool(parts["chain"] > 0 and parts["phi_h"] > 0),
            f"For the initially unhealthy, the chain adds {parts['chain']:,.0f} pounds to the cost "
            f"in earnings, and the time cost {parts['phi_h']:,.0f}.",
        ),
    ]


@scores(STUDY)
def wage_profiles(profiles: WageProfiles) -> list[Score]:
    return [
        Score(f"sim_wage_{term}_{variant}", value, note=WAGE_NOTE if term == "alpha_1" else "")
        for (variant, term), value in profiles["whole_lives"].items()
    ]


@scores(STUDY)
def wage_moments(counts: Annotated[WageMomentCounts, WAGE_MOMENTS]) -> list[Score]:
    note = (
        "Those with a lag of at most nine periods. "
        f"This build's panel has {counts.in_panel} of them."
    )
    return [
        Score("n_wage_moments_possible", counts.possible),
        Score("n_wage_moments_used", counts.used, note=note),
    ]


def _counts(values: pd.Series) -> list[Trial]:
    """The paper does not say how the dead count."""
    return [
        Trial("Counting the dead as zeros", values["zeros"], "reading"),
        Trial("Holding survival at its baseline", values["baseline_survival"]),
    ]


def _persistence(survey: str, hidden: float, observed: float) -> Conclusion:
    evidence = (
        f"In {survey}, bad health lasts another wave with a probability of {hidden:.2f}, and of "
        f"{observed:.2f} if reports count as the truth."
    )
    return Conclusion("persistence", bool(hidden > observed), evidence)

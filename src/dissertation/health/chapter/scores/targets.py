"""Our value for each row of `targets.csv`."""

from typing import Annotated

import pandas as pd

from dissertation.health.chapter.analysis.calibration import WageProfiles
from dissertation.health.chapter.analysis.first_stage import WageMomentCounts
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.analysis.summaries import gap
from dissertation.health.chapter.config import STUDY, WAGE_MOMENTS
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score, Trial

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

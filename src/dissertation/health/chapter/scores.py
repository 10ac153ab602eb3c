"""Our value for each row of `targets.csv`."""

from typing import Annotated

from dissertation.health.chapter.analysis.calibration import WageProfiles
from dissertation.health.chapter.analysis.first_stage import WageMomentCounts
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.analysis.summaries import gap
from dissertation.health.chapter.config import STUDY, WAGE_MOMENTS
from dissertation.health.chapter.data.elsa import ElsaBasis
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score

STAND_IN_NOTES = {
    "with_me": "The published value is the stand-in's truth.",
    "ignoring_me": "It depends on the errors assumed for self-ratings; a close match is chance.",
}
WAGE_NOTE = "Selection into work rests on our first stage, of which the paper prints only a part."


@scores(STUDY)
def estimates(runs: Runs, basis: ElsaBasis) -> list[Score]:
    found = []
    for group, outcome in runs["with_me"].costs.loc["living"].index:
        costs = {v: run.costs["value"].loc[:, group, outcome] for v, run in runs.items()}
        for variant, cost in costs.items():
            note = f"With the dead as zeros: {cost['zeros']:,.0f}."
            found.append(Score(f"cost_{outcome}_{group}_{variant}", cost["living"], note=note))
        found.append(Score(f"gap_{outcome}_{group}", gap(**costs)["living"]))
    for variant, run in runs.items():
        note = STAND_IN_NOTES[variant] if basis == Basis.STAND_IN else ""
        found.append(Score(f"phi_h_{variant}", run.fit.model.parameters.phi_h, note=note))
    return found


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

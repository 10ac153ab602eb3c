"""Our value for each row of `targets.csv`."""

from dissertation.health.chapter.labels import GROUPS, OUTCOMES, VARIANTS
from dissertation.health.chapter.results import Results
from dissertation.health.chapter.show_costs import gap
from dissertation.health.first_stage.wages import LONGEST_LAG, list_moments
from dissertation.health.life.moments import LAST_WAGE_PERIOD, WAGE_TERMS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.scorecard import Score

STAND_IN_NOTES = {
    "with_me": "The published value is the stand-in's truth.",
    "ignoring_me": "It depends on the errors assumed for self-ratings; a close match is chance.",
}
WAGE_NOTE = "Selection into work rests on our first stage, of which the paper prints only a part."


def score(results: Results) -> list[Score]:
    basis, scores = results.basis, []
    for group in GROUPS:
        for outcome in OUTCOMES:
            key = ("living", group, outcome)
            ours = {v: run.costs.at[key, "value"] for v, run in results.runs.items()}
            for variant, run in results.runs.items():
                with_zeros = run.costs.at[("zeros", group, outcome), "value"]
                note = f"With the dead as zeros: {with_zeros:,.0f}."
                scores.append(
                    Score(f"cost_{outcome}_{group}_{variant}", ours[variant], basis, note)
                )
            scores.append(Score(f"gap_{outcome}_{group}", gap(**ours), basis))
    for variant in VARIANTS:
        note = STAND_IN_NOTES[variant] * results.is_stand_in
        scores.append(
            Score(f"phi_h_{variant}", results.runs[variant].fit.model.parameters.phi_h, basis, note)
        )
        profile = results.frames["wage_profiles"].loc[variant, "whole_lives"]
        scores += [
            Score(
                f"sim_wage_{term}_{variant}", profile[term], basis, WAGE_NOTE * (term == "alpha_1")
            )
            for term in WAGE_TERMS
        ]
    fitted = len(results.stages["with_me"].wages.moments)
    return [
        *scores,
        Score("n_wage_moments_possible", len(list_moments(LAST_WAGE_PERIOD)), Basis.MODEL),
        Score(
            "n_wage_moments_used",
            len(list_moments(LAST_WAGE_PERIOD, LONGEST_LAG)),
            Basis.MODEL,
            f"Those with a lag of at most nine periods. This build's panel has {fitted} of them.",
        ),
    ]

"""Our value for each published number, and a test of each conclusion."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.descriptives import Survivors
from dissertation.aging.chapter.analysis.estimates import Estimates
from dissertation.aging.chapter.analysis.interventions import Effects, named_ranks
from dissertation.aging.chapter.config import CAPACITIES, FACTORS, SEXES, STUDY
from dissertation.aging.chapter.exhibits import labels
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial

AmongSurvivors = Annotated[dict[str, Effects], config.EFFECTS["true_survivors"]]
POPULATIONS = {
    "true_all": "Letting nobody die",
    "true_until_86": "Keeping those who live to 86",
    "filtered_survivors": "Taking survivors' filtered means",
    "filtered_until_death": "Keeping their period of death too",
    "filtered_all": "Taking the filtered means of everyone, the dead included,",
    "everyone_at_80": "Counting the dead only up to 80",
}
EXPERIMENTS = {
    "with_shocks": "Averaging over shocks",
    "stages_earlier": "Starting each stage a period earlier",
    "stages_later": "Starting each stage a period later",
}
# What the paper's words mean in numbers.
LARGE_ERROR = 0.25  # as a share of a measure's variance
HIGH_CORRELATION, GOOD_PROXY = 0.5, 0.9
STRONG_DECLINE = 0.5  # in standard deviations at 68
STABLE = 0.7  # a rank correlation
INFLUENCE = 0.05  # in rank
SMALL = 0.5  # as a share of the effect on an investment's own capacity


@scores(STUDY)
def model(
    headlines: Annotated[dict[str, dict[str, float]], config.HEADLINES],
    errors: Annotated[dict[str, float], config.HEADLINE_ERRORS],
    experiments: Annotated[dict[str, dict[str, pd.DataFrame]], config.OTHER_EXPERIMENTS],
    targets: Annotated[Path, config.TARGETS],
) -> list[Score]:
    """No reading is offered as a cause: each leaves most rows outside their tolerance."""
    ours = headlines["true_survivors"]
    runs = {what: headlines[name] for name, what in POPULATIONS.items()}
    for name, what in EXPERIMENTS.items():
        runs[what] = named_ranks({sex: experiments[sex][name] for sex in SEXES})
    notes = {
        "corr_serial7_cognitive": (
            f"The mean of women ({ours['f_corr_serial7']:.2f}) and men "
            f"({ours['m_corr_serial7']:.2f})."
        )
    }
    return [
        Score(
            name,
            ours[name],
            note=notes.get(name, ""),
            error=errors[name],
            trials=[Trial(what, run[name]) for what, run in runs.items() if name in run],
        )
        for name in pd.read_csv(targets).query("needs == 'model'")["id"]
    ]


@scores(STUDY)
def rank_tables(effects: AmongSurvivors, file: Annotated[Path, config.RANKS_FILE]) -> list[Cell]:
    """The rows for age 80 are left out, since they only state the scenario."""
    return [
        Cell(
            f"Table {row['table']}",
            labels.in_words(row["scenario"]),
            name.capitalize(),
            row[name],
            effects[row["sex"]].ranks.at[row["scenario"], name],
        )
        for row in pd.read_csv(file, dtype=str).to_dict("records")
        for name in FACTORS
    ]


@scores(STUDY)
def investments(effects: AmongSurvivors) -> list[Conclusion]:
    def gain(investment: str, capacity: str) -> pd.Series:
        ranks = pd.DataFrame({sex: effects[sex].ranks[capacity] for sex in SEXES})
        return ranks.loc[f"{investment}_high"] - ranks.loc[f"{investment}_low"]

    body, mind = (gain("exercise", name) for name in CAPACITIES)
    side_effect, stimulated = (gain("stimulation", name) for name in CAPACITIES)
    move = "At the published estimates, {} at its third quartile in place of its first at 80"
    exercise = f"{move.format('exercise')} changes the physical rank at 86 by {_both(body)}"
    stimulation = f"{move.format('stimulation')} changes the cognitive rank at 86 by "
    return [
        Conclusion(
            "investments_matter",
            bool(min(body.min(), stimulated.min()) >= INFLUENCE),
            f"{exercise}. Stimulation changes the cognitive rank by {_both(stimulated)}; "
            f"we ask for {INFLUENCE}.",
        ),
        Conclusion(
            "stimulation_is_specific",
            bool((side_effect.abs() < SMALL * stimulated).all()),
            f"{stimulation}{_both(stimulated)}. It changes the physical rank by "
            f"{_both(side_effect)}; we ask for less than half as much.",
        ),
        Conclusion(
            "exercise_is_physical",
            bool((body > mind.abs()).all()),
            f"{exercise}, and the cognitive rank by {_both(mind, '.3f')}.",
        ),
        Conclusion(
            "exercise_helps_cognition",
            bool(((mind > 0) & (mind < SMALL * body)).all()),
            f"{move.format('exercise')} changes the cognitive rank at 86 by {_both(mind, '.3f')}. "
            "We ask for a gain, of less than half that in the physical rank.",
        ),
    ]


@scores(STUDY)
def dynamics(
    survivors: Annotated[dict[str, Survivors], config.SURVIVOR_MOMENTS],
) -> list[Conclusion]:
    correlations = pd.DataFrame({sex: x.correlations for sex, x in survivors.items()})
    n_high = (correlations >= HIGH_CORRELATION).sum()
    decline = pd.DataFrame({sex: x.decline for sex, x in survivors.items()})
    unselected = pd.Series({s: x.decline_without_death["physical"] for s, x in survivors.items()})
    lowest = pd.DataFrame({sex: x.stability.min() for sex, x in survivors.items()})
    start = "At the published estimates,"
    return [
        Conclusion(
            "measures_correlate",
            bool((n_high > len(correlations) / 2).all()),
            f"{start} the number of the {len(correlations)} measures whose correlation with their "
            f"factor at 80 reaches {HIGH_CORRELATION} is {_both(n_high, 'd')}.",
        ),
        Conclusion(
            "no_single_proxy",
            bool(correlations.max(axis=None) < GOOD_PROXY),
            f"{start} the highest correlation of a measure with its factor at 80 is "
            f"{_both(correlations.max())}; we would take {GOOD_PROXY} for a proxy.",
        ),
        Conclusion(
            "capacities_decline",
            bool(decline.min(axis=None) >= STRONG_DECLINE),
            f"{start} survivors' mean physical capacity falls from 68 to 92 by "
            f"{_both(decline.loc['physical'])}, and cognitive capacity by "
            f"{_both(decline.loc['cognitive'])}; we ask for {STRONG_DECLINE} initial standard "
            f"deviations. Had nobody died, the first would fall by {_both(unselected)}.",
        ),
        Conclusion(
            "ranks_are_stable",
            bool(lowest.min(axis=None) >= STABLE),
            f"{start} the lowest rank correlation from one period to the next is "
            f"{_both(lowest.loc['physical'])} in physical capacity. In cognitive capacity it is "
            f"{_both(lowest.loc['cognitive'])}; we ask for {STABLE}.",
        ),
    ]


@scores(STUDY)
def panel(
    headlines: Annotated[dict[str, float], config.PANEL_HEADLINES],
    fits: Annotated[dict[str, Estimates], config.ESTIMATES["nonlinear"]],
) -> list[Score | Conclusion]:
    """The stand-in is drawn from the published loadings and transitions."""
    least = pd.Series({sex: _error_shares(fit).min() for sex, fit in fits.items()})
    noisy = Conclusion(
        "measures_are_noisy",
        bool(least.min() >= LARGE_ERROR),
        f"The least share of error in a measure's variance at 68 is {_both(least)}; "
        f"we ask for {LARGE_ERROR}.",
    )
    is_estimate = ("f_loading", "f_persistence")
    return [
        *(Score(k, x, is_fitted=k.startswith(is_estimate)) for k, x in headlines.items()),
        noisy,
    ]


def _error_shares(fit: Estimates) -> pd.Series:
    first = fit.parameters.query("period == 68")
    values = first.set_index(["kind", "name"])["value"].sort_index()
    variances = (values["initial_chol"] ** 2).groupby("name").sum()
    of_factor = pd.Series({m: variances[k] for k, own in config.MEASURES_OF.items() for m in own})
    noise = values["error_sd"] ** 2
    return noise / (noise + values["loading"] ** 2 * of_factor)


def _both(by_sex: pd.Series, spec: str = ".2f") -> str:
    return f"{by_sex['female']:{spec}} for women and {by_sex['male']:{spec}} for men"

"""Moving one investment at 80, under the published parameters and under our estimates."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.curves import bands_of
from dissertation.aging.chapter.analysis.populations import SEED, living
from dissertation.aging.chapter.config import FILTERED, FITS, PUBLISHED, for_each_sex
from dissertation.aging.chapter.data.published import paper_model
from dissertation.aging.parameters import KEY
from dissertation.pipeline.declare import steps

# The factor that is moved, and its new quantile.
SCENARIOS = {
    "exercise_low": {"exercise": 0.25},
    "exercise_high": {"exercise": 0.75},
    "stimulation_low": {"stimulation": 0.25},
    "stimulation_high": {"stimulation": 0.75},
}
AGE = 80
HORIZON = 3
OUTCOME_AGE = 86


@dataclass(frozen=True)
class Effects:
    """On the median person at 86."""

    ranks: pd.DataFrame  # by scenario and factor, the baseline first
    channels: dict[str, pd.DataFrame]  # each scenario's Shapley split, by channel and factor


def largest_gaps(ranks: pd.DataFrame, published: pd.DataFrame) -> dict[str, float]:
    gaps = ranks - published
    return {"levels": gaps.abs().max().max(), "effects": over_baseline(gaps).abs().max().max()}


def over_baseline(ranks: pd.DataFrame) -> pd.DataFrame:
    return ranks - ranks.loc["baseline"]


def named_ranks(by_sex: dict[str, pd.DataFrame]) -> dict[str, float]:
    """The capacities' baseline ranks and the effects on them, by their ids."""
    values = {}
    for sex, ranks in by_sex.items():
        for name in config.CAPACITIES:
            gains = over_baseline(ranks)[name]
            values[f"{sex[0]}_baseline_{name}_86"] = ranks.at["baseline", name]
            values |= {f"{sex[0]}_{scenario}_{name}": gains[scenario] for scenario in SCENARIOS}
    return values


@steps(
    {
        path: {"parameters": PUBLISHED["nonlinear"][sex], "people": config.COHORTS[population][sex]}
        for population, paths in config.EFFECTS.items()
        for sex, path in paths.items()
    }
)
def effects(parameters: pd.DataFrame, people: pd.DataFrame) -> Effects:
    results = _intervene(paper_model(), parameters, people)
    return Effects(_final_ranks(results), {name: x.channels for name, x in results.items()})


@steps(
    for_each_sex(config.COHORT_EFFECTS, parameters=PUBLISHED["nonlinear"], people=config.SURVIVORS)
)
def cohort_effects(parameters: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """At 86, by scenario and outcome, when everyone is moved and survival responds."""
    tables = {}
    for name, quantiles in SCENARIOS.items():
        paths = aging.intervene_on_cohort(
            paper_model(),
            parameters,
            people,
            at=AGE,
            quantiles=quantiles,
            horizon=HORIZON,
            seed=SEED,
            clip=config.CLIP,
        )
        tables[name] = paths[paths["period"] == OUTCOME_AGE].set_index("outcome")
    return pd.concat(tables, names=["scenario"])


@steps(for_each_sex(config.EFFECT_BANDS, fit=FITS["nonlinear"], filtered=FILTERED))
def effect_bands(
    fit: aging.Fit, filtered: pd.DataFrame, n_draws: int = config.N_DRAWS
) -> pd.DataFrame:
    """Each scenario's path by age and factor."""
    results = _intervene(fit.model, fit.parameters, living(filtered), bands_of(fit, n_draws))
    return pd.concat({name: x.paths for name, x in results.items()}, names=["scenario", "row"])


@steps(
    {
        path: {
            "fits": {name: FITS[name][sex] for name in ("nonlinear", *config.VARIANTS)},
            "filtered": FILTERED[sex],
        }
        for sex, path in config.COMPARED_VARIANTS.items()
    }
)
def compare_variants(fits: dict[str, aging.Fit], filtered: pd.DataFrame) -> pd.DataFrame:
    """By estimator: the largest shift of a transition in standard errors, and the effects at 86."""
    main = fits["nonlinear"].parameters.query("kind == 'transition'")
    rows = []
    for fit in fits.values():
        both = main.merge(fit.parameters, on=KEY, suffixes=("", "_variant"))
        shift = ((both["value_variant"] - both["value"]) / both["se"]).abs().max()
        gains = over_baseline(ranks_at_86(fit.model, fit.parameters, living(filtered)))
        row = {
            "converged": fit.converged,
            "log_likelihood": fit.log_likelihood,
            "largest_shift": shift,
        }
        for investment, capacity in config.CAPACITY_OF.items():
            row[f"{investment}_high"] = gains.loc[f"{investment}_high", capacity]
        rows.append(row)
    return pd.DataFrame(rows, index=list(fits))


def ranks_at_86(model: aging.Model, parameters: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    return _final_ranks(_intervene(model, parameters, people))


def _intervene(
    model: aging.Model,
    parameters: pd.DataFrame,
    people: pd.DataFrame,
    bands: aging.Bands | None = None,
) -> dict[str, aging.Intervention]:
    return {
        name: aging.intervene(
            model, parameters, people, at=AGE, quantiles=quantiles, horizon=HORIZON, bands=bands
        )
        for name, quantiles in SCENARIOS.items()
    }


def _final_ranks(results: dict[str, aging.Intervention]) -> pd.DataFrame:
    last = {k: x.paths.set_index(["period", "factor"]).loc[OUTCOME_AGE] for k, x in results.items()}
    baseline = {"baseline": next(iter(last.values()))["baseline_rank"]}
    return pd.DataFrame(baseline | {name: rows["treated_rank"] for name, rows in last.items()}).T

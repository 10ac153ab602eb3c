"""The numbers and claims of the chapter's text, in its order and in sets by what they rest on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis import descriptives, example, sets
from dissertation.careers.chapter.analysis.likelihood import ScoreTest
from dissertation.careers.chapter.analysis.rankings import worst
from dissertation.careers.chapter.analysis.screening import Screened
from dissertation.careers.chapter.analysis.sets import UncertaintySet
from dissertation.careers.chapter.analysis.subsidy import by_group, headlines
from dissertation.careers.chapter.config import STUDY
from dissertation.careers.chapter.exhibits.labels import type_numbers
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number, percent


def _formatted(values: Mapping[str, float], spec: str) -> Findings:
    return {name: Number(value, format=spec) for name, value in values.items()}


@numbers(STUDY)
def setting(
    published: Annotated[pd.DataFrame, config.ESTIMATES],
    sample: Annotated[Basis, config.PANEL],
    has_fit: bool = config.HAS_FIT,
) -> Findings:
    return {
        "sample_is_real": Claim(sample == Basis.REAL_DATA),
        "has_fit": Claim(has_fit),
        "blue_sd": Number(published.at["chol.blue.blue", "estimate"], format=".4f"),
        "blue_error": Number(published.at["meas_error.blue.sd", "estimate"], format=".2f"),
    }


@numbers(STUDY)
def two_policies(ranking: Annotated[careers.Ranking, config.EXAMPLE]) -> Findings:
    return {
        **_formatted(example.chosen_policies(ranking), ".0f"),
        "example_set_lower": Number(example.LOWER, format=".2f"),
        "example_set_upper": Number(example.UPPER, format=".2f"),
        "example_ties": Claim(len(ranking.best["as_if"]) == 2),
    }


@numbers(STUDY)
def data(panel: Annotated[pd.DataFrame, config.PANEL]) -> Findings:
    counts = {
        "n_working": panel["choice"].isin(config.OCCUPATIONS).sum(),
        "n_wages": panel["wage"].count(),
    }
    years = descriptives.years_by_initial_schooling(panel)
    return {
        **_formatted(descriptives.sample_facts(panel) | counts, ",.0f"),
        "school_added_h7": Number(years.at[7, "school"], format=".2f"),
    }


@numbers(STUDY)
def estimates(
    published: Annotated[pd.DataFrame, config.ESTIMATES],
    test: Annotated[ScoreTest, config.SCORE_TEST],
    panel: Annotated[pd.DataFrame, config.PANEL],
    simulated: Annotated[pd.DataFrame, config.SIMULATED],
) -> Findings:
    gaps = (descriptives.mean_wages(simulated) / descriptives.mean_wages(panel) - 1).abs().mean()
    return {
        **{f"wage_error_{job}": percent(gap, 0) for job, gap in gaps.items()},
        "share_error": Number(descriptives.share_error(panel, simulated), format=".1f"),
        "score_statistic": Number(test.statistic, format=".0f"),
        "score_freedom": Number(test.degrees_of_freedom),
        "se_ratio": Number((test.se / published["se"]).median(), format=".2f"),
        "is_no_maximum": Claim(test.p_value < 0.001),
    }


if config.HAS_FIT:

    @numbers(STUDY)
    def own_fit(
        published: Annotated[pd.DataFrame, config.ESTIMATES],
        test: Annotated[ScoreTest, config.SCORE_TEST],
        panel: Annotated[pd.DataFrame, config.PANEL],
        fit: Annotated[careers.Fit, config.FIT],
        effects: Annotated[careers.Effects, config.FIT_EFFECTS],
        simulated: Annotated[pd.DataFrame, config.FIT_SIMULATED],
    ) -> Findings:
        values = fit.parameters["value"]
        moves = ((values - published["estimate"]) / published["se"]).abs()
        return {
            "fit_gain": Number(fit.log_likelihood - test.log_likelihood, format=",.0f"),
            "fit_statistic": Number(fit.statistic, format=".1f"),
            "fit_evaluations": Number(fit.n_evaluations),
            "fit_delta": Number(values["discount.delta"], format=".3f"),
            "fit_blue_sd": Number(abs(values["chol.blue.blue"]), format=".2f"),
            "fit_blue_error": Number(abs(values["meas_error.blue.sd"]), format=".2f"),
            "fit_moved": Number(int((moves > 2).sum())),
            "fit_effect": Number(effects.schooling["general"], format=".2f"),
            "fit_share_error": Number(descriptives.share_error(panel, simulated), format=".1f"),
            "fit_converged": Claim(fit.converged),
        }


@numbers(STUDY)
def subsidy(
    effects: Annotated[careers.Effects, config.EFFECTS],
    variants: Annotated[pd.DataFrame, config.VARIANTS],
    trace: Annotated[pd.DataFrame, config.DELTA_TRACE],
    reach: Annotated[float, config.DELTA_REACH],
) -> Findings:
    final = by_group(effects, "baseline")["schooling"]
    by_delta = trace["general"]
    return {
        **_formatted(headlines(effects), ".1f"),
        **_formatted(effects.schooling.drop("general").add_prefix("effect_"), ".2f"),
        **_formatted(variants["general"].add_prefix("variant_"), ".3f"),
        "subsidy_effect_years": Number(effects.schooling["general"], format=".2f"),
        "effect_error": Number(by_group(effects, "se").at["general", "schooling"], format=".3f"),
        "type_1_final_schooling": Number(final["type_1"], format=".1f"),
        "n_simulated": Number(effects.n_persons, format=",.0f"),
        "effect_low_delta": Number(by_delta.iloc[0], format=".2f"),
        "effect_high_delta": Number(by_delta.iloc[-1], format=".2f"),
        "effect_peak": Number(by_delta.max(), format=".2f"),
        "delta_low": Number(by_delta.index[0], format=".4f"),
        "delta_high": Number(by_delta.index[-1], format=".4f"),
        "delta_peak": Number(by_delta.idxmax(), format=".3f"),
        "delta_reach": Number(reach, format=".4f"),
        "trace_turns": Claim(by_delta.index[0] < by_delta.idxmax() < by_delta.index[-1]),
    }


@numbers(STUDY)
def reported_set(
    kept: Annotated[UncertaintySet, config.REPORTED_SET],
    ranking: Annotated[careers.Ranking, config.RANKING],
    parts: Annotated[pd.DataFrame, config.WINS_IN_PARTS],
) -> Findings:
    findings = _formatted(sets.named_ends("set", sets.sampled_range(kept.effects)), ".2f")
    for rule, best in ranking.best.items():
        if rule != "as_if":  # that choice needs no draws
            findings[f"best_{rule}"] = Number(type_numbers(best))
            findings[f"wins_{rule}"] = percent(ranking.wins.loc[best, rule].sum(), 0)
            findings[f"parts_{rule}"] = percent(parts.loc[best, rule].sum(), 0)
    return findings | {
        "type_1_regret_rank": Number(int(ranking.ranks.at["type_1", "minimax_regret"])),
        "n_kept": Number(len(kept.effects), format=",.0f"),
        "maximin_as_published": Claim(ranking.best["maximin"] == ["type_1"]),
        "maximin_ties": Claim(len(ranking.best["maximin"]) > 1),
    }


@numbers(STUDY)
def rankings(uniform: Annotated[careers.Ranking, config.UNIFORM_RANKING]) -> Findings:
    return {
        "best_as_if": Number(type_numbers(uniform.best["as_if"])),
        "worst_as_if": Number(type_numbers(worst(uniform, "as_if"))),
        "best_uniform": Number(type_numbers(uniform.best["bayes"])),
        "n_uniform": Number(uniform.n_draws, format=",.0f"),
    }


@numbers(STUDY)
def screening(screened: Annotated[Screened, config.SCREENED]) -> Findings:
    if screened.ends.empty:
        return {"is_screened": Claim(False)}
    return {
        **_formatted(sets.named_ends("screened", screened.ends), ".2f"),
        "is_screened": Claim(True),
        "n_screened": Number(screened.n_draws, format=",.0f"),
        "n_solved": Number(screened.n_solved, format=",.0f"),
    }


@numbers(STUDY)
def trimming(
    draws: Annotated[pd.DataFrame, config.DRAWS_INSIDE],
    trimmed: Annotated[UncertaintySet, config.TRIMMED_SET],
    panel: Annotated[pd.DataFrame, config.PANEL],
) -> Findings:
    dropped = trimmed.dropped(draws)
    observed = descriptives.choice_shares(panel).at[20, "military"]
    serving = 100 * dropped["share_military_20"].min()
    if not (len(dropped) > 1 and (dropped["curvature"] > 0).all() and serving > 2 * observed):
        return {"trimming_drops_soldiers": Claim(False)}
    return {
        "trimming_drops_soldiers": Claim(True),
        "n_dropped": Number(len(dropped), format=",.0f"),
        "dropped_serving": Number(serving, format=".0f"),
        "sample_serving": Number(observed, format=".1f"),
    }


@numbers(STUDY)
def without_trimming(
    normal: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
    inside: Annotated[pd.DataFrame, config.DRAWS_INSIDE],
    untrimmed: Annotated[UncertaintySet, config.UNTRIMMED_SET],
    bounds: Annotated[careers.Bounds, config.BOUNDS],
) -> Findings:
    sampled = sets.sampled_range(untrimmed.effects)
    optimized = bounds.ends["effect"].unstack()
    beyond = (optimized - sampled).loc["general"]
    gaps = (bounds.ends["effect"] - bounds.ends["searched"]).abs()
    return {
        **_formatted(sets.named_ends("untrimmed", sampled), ".2f"),
        **_formatted(sets.named_ends("quantile", sets.quantile_range(normal)), ".2f"),
        **_formatted(sets.named_ends("bound", optimized), ".2f"),
        "radius": Number(untrimmed.radius, format=".2f"),
        "general_sd": Number(normal["general"].std(), format=".2f"),
        "n_draws": Number(len(normal), format=",.0f"),
        "accepted_percent": Number(100 * len(inside) / len(normal), format=".1f"),
        "convex_percent": percent((inside["curvature"] > 0).mean(), 0),
        "shortcut_far_gap": Number(gaps.max(), format=".2f"),
        "has_all_draws": Claim(len(normal) >= config.PAPER_DRAWS),
        "bounds_are_wider": Claim(beyond["lower"] <= 0 < beyond["upper"]),
        "bounds_reach_zero": Claim((optimized["lower"].abs() < 0.005).all()),
        "untrimmed_reach_zero": Claim((sampled["lower"].abs() < 0.005).all()),
        "bounds_converged": Claim(bounds.converged),
    }


@numbers(STUDY)
def shortcuts(extremes: Annotated[pd.DataFrame, config.EXTREMES]) -> Findings:
    gaps = sets.shortcut_gaps(extremes)
    return _formatted({"shortcut_gap": gaps.max(), "shortcut_median_gap": gaps.median()}, ".3f")

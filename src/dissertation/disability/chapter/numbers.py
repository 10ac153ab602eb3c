"""The numbers and claims of the chapter's text, in sets by what they rest on."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.disability.chapter import config
from dissertation.disability.chapter.analysis.bootstrap import Intervals
from dissertation.disability.chapter.analysis.fits import Fit, SageFits, SurveyFits
from dissertation.disability.chapter.analysis.monte_carlo import TRUE, Experiment
from dissertation.disability.chapter.config import FITS, INTERVALS, STUDY
from dissertation.disability.chapter.data.published import Published
from dissertation.disability.chapter.data.stand_in_sage import Truth
from dissertation.disability.chapter.exhibits import cells
from dissertation.disability.masks import LEAST_STRENGTH
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number


@numbers(STUDY)
def printed_stars(published: Annotated[Published, config.PUBLISHED]) -> Findings:
    free = published.coefficients.dropna(subset="se")
    computed = [cells.stars(*pair) for pair in zip(free["estimate"], free["se"], strict=True)]
    lacking = (free["table"] == "2.A.1") & (free["stars_printed"] < computed)
    return {"stars_lacking": Number(int(lacking.sum()))}


@numbers(STUDY)
def sage_recovery(
    fits: SageFits,
    published: Annotated[Published, config.PUBLISHED],
    truths: Annotated[dict[str, Truth | None], config.TRUTHS],
) -> Findings:
    """Our coefficients and effects beside the published ones, over all twelve fits."""
    tables = []
    for case, (country, cutoff) in config.SAGE_CASES.items():
        fit = fits[cutoff][country]
        truth = truths[case]
        table = published.estimates_of(country, cutoff)
        distance = (fit.coefficients["estimate"] - table["estimate"]).abs() / fit.coefficients["se"]
        true = truth.effects if truth else np.nan
        own = distance * fit.coefficients["se"] / fit.spline.se
        table = table.assign(spline_distance=own, spline=fit.spline.effects["effect"])
        tables.append(table.assign(distance=distance, effect=fit.effects["effect"], true=true))
    both = pd.concat(tables)
    free = both.dropna(subset="se")
    close = (free["distance"] <= 1.96).groupby(free["index"]).mean()
    effect, true, printed = (both[name] for name in ("effect", "true", "ape"))
    return {
        "close_intrinsic": _number(close["intrinsic"], ".0%"),
        "close_environmental": _number(close["environmental"], ".0%"),
        "intervals_are_short": Claim(close.min() < 0.9),
        "effect_error": _number(np.sqrt(((effect - printed) ** 2).mean()), ".3f"),
        "calibration_error": _number(np.sqrt(((true - printed) ** 2).mean()), ".3f"),
        "close_spline": _number((free["spline_distance"] <= 1.96).mean(), ".0%"),
        "close_paper": _number((free["distance"] <= 1.96).mean(), ".0%"),
        "spline_slope": _number(both["spline"] @ true / (true @ true), ".0%"),
        "effect_slope": _number(effect @ true / (true @ true), ".0%"),
    }


@numbers(STUDY)
def sage_searches(
    fits: Annotated[list[Fit], [FITS[case] for case in config.SAGE_CASES]],
) -> Findings:
    return {
        "sage_is_real": Claim(not any(fit.is_stand_in for fit in fits)),
        "fits_with_several_peaks": _number(sum(not fit.at_best.all() for fit in fits)),
        "binary_loss": _number(max(f.pilot_share - f.pilot_share_binary for f in fits), ".1%"),
        "fits_reversed": _number(sum(fit.is_reversed for fit in fits)),
        "fits_weak": _number(sum(f.spline.strength.min() < LEAST_STRENGTH for f in fits)),
        "some_reversed": Claim(any(fit.is_reversed for fit in fits)),
    }


@numbers(STUDY)
def sage_interaction(
    fits: Annotated[list[Fit], [FITS[case] for case in config.SAGE_CASES]],
    intervals: Annotated[dict[str, Intervals], config.SAGE_INTERVALS],
    truths: Annotated[dict[str, Truth | None], config.TRUTHS],
) -> Findings:
    tests = pd.concat({case: found.oriented_test for case, found in intervals.items()})
    mean = tests["estimate"].unstack().mean()
    mean["true"] = np.mean([t.double_difference if t else np.nan for t in truths.values()])
    spline = pd.concat({fit.case: fit.spline.oriented_test for fit in fits})
    mean["spline"] = spline["estimate"].unstack()["double_index"].mean()
    return {
        "spline_rejections": _number((spline["pvalue"].unstack()["excess"] < 0.05).sum()),
        **{f"mean_{name}": _number(value, ".2f") for name, value in mean.items()},
        "excess_rejections": _number((tests["pvalue"].unstack()["excess"] < 0.05).sum()),
        "floors_shrink": Claim(mean["without_floors"] > mean["double_index"]),
    }


@numbers(STUDY)
def income(readings: Annotated[pd.DataFrame, config.INCOME]) -> Findings:
    return {
        f"income_{row['reading']}_{name}": _number(row[name], spec)
        for _, row in readings.iterrows()
        for name, spec in (("effect", ".4f"), ("difference", ".2f"))
    }


@numbers(STUDY, "hrs", given={"fit": FITS["hrs"], "intervals": INTERVALS["hrs"]})
@numbers(STUDY, "nhanes", given={"fit": FITS["nhanes"], "intervals": INTERVALS["nhanes"]})
def survey(fit: Fit, intervals: Intervals) -> Findings:
    raw = fit.raw_difference
    findings: Findings = {
        "is_real": Claim(not fit.is_stand_in),
        "nobs": _number(fit.nobs, ",.0f"),
        "dropped": _number(fit.n_dropped, ",.0f"),
        "rate": _number(fit.moments.loc["disability", "mean"], ".1%"),
        "correlation": _number(fit.correlation, ".2f"),
        "pilot_share": _number(fit.pilot_share, ".1%"),
        "pilot_share_binary": _number(fit.pilot_share_binary, ".1%"),
        "age_effect": _number(fit.effects.loc["age", "effect"], ".4f"),
        "age_effect_asf": _number(fit.age_effect_asf, ".4f"),
        "drop_low": _number(fit.drops.loc[("environmental", "low"), "drop"], ".2f"),
        "drop_high": _number(fit.drops.loc[("environmental", "high"), "drop"], ".2f"),
        "thinnest": _number(fit.drops["effective_size"].min(), ".0f"),
        "is_thin": Claim(fit.masked_drops.isna().any()),
        "raw": _number(raw.estimate, ".2f"),
        "raw_error": _number(raw.se, ".2f"),
        "raw_link": _number(raw.fitted, ".2f"),
        "raw_positive": Claim(raw.estimate > 1.96 * raw.se),
        "raw_spline": _number(fit.spline.fifths_difference, ".2f"),
        "spline_age_effect": _number(fit.spline.effects.loc["age", "effect"], ".4f"),
        "is_weak": Claim(fit.spline.strength.min() < LEAST_STRENGTH),
    }
    spline = fit.spline.oriented_test.rename({"double_index": "spline", "excess": "spline_excess"})
    for name, row in pd.concat([intervals.test, spline.drop("probit")]).iterrows():
        findings[str(name)] = _number(row["estimate"], ".2f")
        findings[f"{name}_interval"] = Number(cells.interval(row["lower"], row["upper"]))
        findings[f"{name}_positive"] = Claim(row["lower"] > 0)
        findings[f"{name}_negative"] = Claim(row["upper"] < 0)
    return {f"{fit.case}_{name}": finding for name, finding in findings.items()}


@numbers(STUDY)
def both_surveys(fits: SurveyFits) -> Findings:
    lower_ends = [fit.spline.oriented_test.loc["excess", "lower"] for fit in fits.values()]
    return {"beyond_probit": Claim(any(end > 0 for end in lower_ends))}


@numbers(STUDY)
def monte_carlo(experiment: Annotated[Experiment, config.EXPERIMENT]) -> Findings:
    table = experiment.statistics
    difference = table.xs("double_index", level="quantity")
    coefficients = table[table.index.isin(TRUE.index, level="quantity")]
    relative_bias = (coefficients["bias"] / coefficients["true"]).abs()
    bias = (table["bias"] / table["true"]).unstack()
    product = table.loc["product"]
    return {
        "mc_effect_bias": _number(bias["effect"].mean(), ".0%"),
        "mc_spline_effect_bias": _number(bias["spline_effect"].mean(), ".0%"),
        "mc_difference_bias": _number(bias["double_index"].mean(), ".0%"),
        "mc_spline_bias": _number(bias["spline"].mean(), ".0%"),
        "mc_spline_coverage": _number(table["coverage"].unstack()["spline"].mean(), ".0%"),
        "mc_spline_size": _number(table.loc[("probit", "spline_excess"), "rejects"], ".0%"),
        "mc_spline_power": _number(product.loc["spline_excess", "rejects"], ".0%"),
        "mc_samples": Number(experiment.n_samples),
        "mc_coverage": _number(coefficients["coverage"].mean(), ".0%"),
        "mc_largest_bias": _number(relative_bias.max(), ".0%"),
        "mc_difference_coverage": _number(difference["coverage"].mean(), ".0%"),
        "mc_shrinks": Claim((difference["bias"] < 0).all()),
        "mc_size": _number(table.loc[("probit", "excess"), "rejects"], ".0%"),
        "mc_power": _number(table.loc[("product", "excess"), "rejects"], ".0%"),
    }


def _number(value: float, spec: str | None = None) -> Number:
    return Number(float(value) if np.isfinite(value) else "not available", format=spec)

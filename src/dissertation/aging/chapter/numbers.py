"""The numbers and claims of the chapter's text, in sets by what they rest on."""

from pathlib import Path
from typing import Annotated

import pandas as pd
from scipy.special import chdtrc

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.descriptives import Survivors
from dissertation.aging.chapter.analysis.estimates import Estimates
from dissertation.aging.chapter.analysis.interventions import Effects, largest_gaps
from dissertation.aging.chapter.analysis.readings import LateEntry
from dissertation.aging.chapter.config import CAPACITIES, OTHER_ESTIMATES, STUDY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number, percent
from dissertation.pipeline.exhibits.tolerances import window_of

BySex = dict[str, pd.DataFrame]
ALIVE_INTERCEPTS = "name == 'alive' and kind == 'intercept'"


@numbers(STUDY)
def model(
    headlines: Annotated[dict[str, float], config.HEADLINES["true_survivors"]],
    survivors: Annotated[dict[str, Survivors], config.SURVIVOR_MOMENTS],
    cohort_effects: Annotated[BySex, config.COHORT_EFFECTS],
    published: Annotated[BySex, config.PUBLISHED["nonlinear"]],
) -> Findings:
    free = pd.concat(published.values()).query("not fixed")
    is_specific = all(
        abs(headlines[f"{s}_{investment}_low_{own}"])
        > abs(headlines[f"{s}_{investment}_low_{other}"])
        for s in "fm"
        for investment, own in config.CAPACITY_OF.items()
        for other in set(CAPACITIES) - {own}
    )
    found: Findings = {
        name: Number(value, format=".1f" if "survival_gain" in name else ".2f")
        for name, value in headlines.items()
    }
    for sex, effects in cohort_effects.items():
        found[f"{sex[0]}_saved"] = percent(effects["effect"]["exercise_high", "alive"])
        found[f"{sex[0]}_clipped"] = percent(survivors[sex].share_clipped, 2)
        found[f"{sex[0]}_decline"] = Number(survivors[sex].decline["physical"], format=".2f")
        for name, correlation in survivors[sex].stability.loc[80].items():
            found[f"{sex[0]}_stability_{name}"] = Number(correlation, format=".2f")
    return found | {
        "cohort_size": Number(survivors["female"].cohort_size, format=",.0f"),
        "m_decline_without_death": Number(
            survivors["male"].decline_without_death["physical"], format=".2f"
        ),
        "n_free": Number(len(free) / 2, format=".0f"),
        "alive_se_paper": Number(free.query(ALIVE_INTERCEPTS)["se"].median(), format=".2f"),
        "investments_are_specific": Claim(is_specific),
    }


@numbers(STUDY)
def populations(
    effects: Annotated[dict[str, dict[str, Effects]], config.EFFECTS],
    published: Annotated[BySex, config.PUBLISHED_RANKS],
) -> Findings:
    gaps = pd.DataFrame(
        largest_gaps(by_sex[sex].ranks, published[sex])
        for by_sex in effects.values()
        for sex in by_sex
    )
    ends = gaps.agg(["min", "max"]).unstack()
    return {
        **{f"gap_{kind}_{end}": Number(gap, format=".2f") for (kind, end), gap in ends.items()},
        "effects_are_robust": Claim(gaps["effects"].max() < gaps["levels"].max() / 2),
    }


@numbers(STUDY)
def readings(
    headlines: Annotated[dict[str, dict[str, float]], config.HEADLINES],
    errors: Annotated[dict[str, float], config.HEADLINE_ERRORS],
    filled_shift: Annotated[float, config.FILLED_SHIFT],
    targets: Annotated[Path, config.TARGETS],
    size: int = config.COHORT_SIZE,
) -> Findings:
    rows = pd.read_csv(targets, dtype=str, index_col="id").query("needs == 'model'")
    windows = {name: window_of(row["published"], row["form"]) for name, row in rows.iterrows()}
    matches = pd.DataFrame(
        {
            k: {name: w.holds(run[name]) for name, w in windows.items()}
            for k, run in headlines.items()
        }
    )
    ours, filtered = matches["true_survivors"], matches["filtered_all"]
    at_survey_size = (size / config.FULL_PANEL["male"]) ** 0.5
    quoted = ("f_cognitive_q3_80", "f_exercise_q3_80", "m_baseline_physical_86")
    return {
        **{f"filtered_{x}": Number(headlines["filtered_all"][x], format=".2f") for x in quoted},
        "n_model_rows": Number(len(rows)),
        "n_matching": Number(int(ours.sum())),
        "n_matching_best": Number(int(matches.sum().max())),
        "n_mended": Number(int((filtered & ~ours).sum())),
        "n_broken": Number(int((ours & ~filtered).sum())),
        "effect_noise": Number(at_survey_size * errors["m_exercise_high_physical"], format=".3f"),
        "rank_noise": Number(at_survey_size * errors["m_baseline_physical_86"], format=".3f"),
        "filled_shift": Number(filled_shift, format=".4f"),
    }


@numbers(STUDY)
def late_entry(chances: Annotated[LateEntry, config.LATE_ENTRY]) -> Findings:
    return {
        "survival_from_interview": Number(chances.from_first_interview, format=".3f"),
        "survival_from_68": Number(chances.from_68, format=".3f"),
        "late_entry_is_imposed": Claim(chances.is_imposed),
    }


@numbers(STUDY)
def fits(
    nonlinear: Annotated[dict[str, Estimates], config.ESTIMATES["nonlinear"]],
    linear: Annotated[dict[str, Estimates], config.ESTIMATES["linear"]],
    variants: Annotated[BySex, config.COMPARED_VARIANTS],
    basis: Annotated[Basis, config.PANELS["female"]],
) -> Findings:
    table = pd.concat(fit.beside_published() for fit in nonlinear.values())
    alive = table.query("group == 'alive'")
    intercepts = table.query(ALIVE_INTERCEPTS)
    shifts = pd.concat(variants.values())["largest_shift"]
    values = {
        "n_on_bound": ((table["flag"] == "boundary").sum(), ".0f"),
        "covered": (100 * table.query("group != 'alive'")["covered"].mean(), ".0f"),
        "covered_alive": (100 * alive["covered"].mean(), ".0f"),
        "alive_bias": (alive.query("kind == 'loading'")["error"].mean(), ".3f"),
        "alive_se_sandwich": (intercepts["se"].median(), ".3f"),
        "alive_se_outer": (intercepts["se_outer_product"].median(), ".2f"),
        "probit_shift": (shifts["probit"].max(), ".2f"),
        "exact_shift": (shifts["exact_moments"].max(), ".2f"),
    }
    for sex, fit in nonlinear.items():
        values[f"{sex[0]}_persons"] = (fit.n_persons, ",.0f")
        values[f"{sex[0]}_gain"] = (fit.log_likelihood - linear[sex].log_likelihood, ",.0f")
    return {
        # A fit that stopped far from its peak may have no standard errors.
        **{k: Number("n/a" if pd.isna(x) else x, format=spec) for k, (x, spec) in values.items()},
        "all_converged": Claim(all(x.converged for x in [*nonlinear.values(), *linear.values()])),
        "is_stand_in": Claim(basis == Basis.STAND_IN),
    }


def _of(panel: str, cross: str) -> dict[str, object]:
    fits = OTHER_ESTIMATES[panel]
    return {"panel": panel, "cross": cross, "fits": fits, "basis": fits["linear"]}


@numbers(STUDY, "paquid", given=_of("paquid", cross="independence"))
@numbers(STUDY, "cnlsy", given=_of("cnlsy", cross="investment"))
def other_panel(panel: str, cross: str, fits: dict[str, Estimates], basis: Basis) -> Findings:
    """`cross` is the factor whose effect on the panel's main factor is quoted."""
    own = config.MAIN_FACTOR[panel]
    linear = fits["linear"]
    translog = fits["translog"]
    ratio = 2 * (translog.log_likelihood - linear.log_likelihood)
    extra = len(translog.parameters) - len(linear.parameters)
    terms = linear.parameters.query(f"kind == 'transition' and name == '{own}'").set_index("term")
    found: Findings = {
        f"{panel}_is_real": Claim(basis != Basis.STAND_IN),
        f"{panel}_persons": Number(linear.n_persons, format=",.0f"),
        f"{panel}_ratio": Number(ratio, format=".1f"),
        f"{panel}_curved": Claim(chdtrc(extra, ratio) < 0.05),  # the chi-square's upper tail
        f"{panel}_own": Number(terms["value"][own], format=".2f"),
        f"{panel}_cross": Number(terms["value"][cross], format=".2f"),
        f"{panel}_cross_clear": Claim(abs(terms["value"][cross]) > 1.96 * terms["se"][cross]),
    }
    if "ces" in fits:
        found["ces_fits_worse"] = Claim(fits["ces"].log_likelihood < translog.log_likelihood)
    return found

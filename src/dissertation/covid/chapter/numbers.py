"""The numbers and claims of the chapter's text, in the order of its sections."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.effects import Effects
from dissertation.covid.chapter.analysis.estimates import CriterionValue, Estimate
from dissertation.covid.chapter.analysis.experiments import FACTORS, FORECASTS, PROFILES
from dissertation.covid.chapter.analysis.fit import (
    FIT_PERIOD,
    Baseline,
    Fit,
    Observed,
    Runs,
    error_of_mean,
    recorded,
    rms_log_error,
)
from dissertation.covid.chapter.analysis.moments import FLOOR_PER_MILLION
from dissertation.covid.chapter.analysis.reestimation import Recovery
from dissertation.covid.chapter.config import RKI_AGES, STATES, STUDY, SWITCHES
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.exhibits import labels
from dissertation.covid.chapter.exhibits.labels import parameter_label, with_bounds
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number

# The prefixes of the effects in the text, by specification.
QUOTED = {
    "as_published": "",
    "refit_as_published": "refit_",
    "refit_as_described": "text_",
    "home_office": "switch_1_",
    "rapid_isolation": "switch_2_",
    "symptom_trigger": "switch_7_",
}
LEVELS = (*FORECASTS, "seasonality_alone", "seasonality_alone_recorded")  # not in percent
COMPARED_SERIES = ("cases", "age/0", "state/BY", "deaths", "reproduction_number", "b117_share")


@numbers(STUDY)
def setting(
    households: Annotated[Basis, config.HOUSEHOLDS],
    simulation: Annotated[Basis, config.BASELINE_RUNS],
    targets: Annotated[dict[str, float], config.PAPER_VALUES],
) -> Findings:
    return {
        "microcensus": Claim(households == Basis.REAL_DATA),
        "real_inputs": Claim(simulation == Basis.REAL_DATA),
        **_formatted("g", **{f"paper_{name}": value for name, value in targets.items()}),
    }


@numbers(STUDY)
def parameters(published: Annotated[Published, config.PUBLISHED]) -> Findings:
    def mean_days(transition: str) -> float:
        return sum((days or 0) * p for days, p in published.durations(transition)[0].items())

    symptoms = [1 - days[None] for days in published.durations("infectious_to_symptoms").values()]
    hygiene = published.tables["estimated"].set_index("name").at["rho_hygiene", "value"]
    names = ("kappa_strong", "kappa_weak", "sigma_b117", "icu_beds_per_100k")
    shares = [name for name in published.tables["scalars"]["name"] if "rapid_sens" in name]
    shares += ["same_county_share", "pcr_confirmation_share", "vaccine_refusers"]
    return {
        **_formatted("g", **{name: published[name] for name in names}),
        **_formatted(
            ".0%",
            **{name: published[name] for name in shares},
            fewest_symptomatic=min(symptoms),
            most_symptomatic=max(symptoms),
            vaccine_protects=1 - published.durations("vaccination_to_immunity")[0][None],
            hygiene=hygiene,
            hygiene_squared=hygiene**2,
        ),
        "rapid_specificity": Number(published["rapid_specificity"], format=".1%"),
        "mean_latent": Number(mean_days("infection_to_infectious"), format=".2f"),
        "mean_infectious": Number(mean_days("infectious_duration"), format=".2f"),
    }


@numbers(STUDY)
def epidemic(runs: Baseline, published: Annotated[Published, config.PUBLISHED]) -> Findings:
    infections = runs["new_infections"].sum(axis=None)
    shares = {
        f"share_{name}": runs[f"setting/new_infections/{name}"].sum(axis=None) / infections
        for name in labels.SETTINGS
    }
    shares["share_education"] = shares["share_school"] + shares["share_childcare"]
    cases = (1e6 * runs.share("new_recorded")).clip(lower=FLOOR_PER_MILLION)[FIT_PERIOD]
    gaps = np.log(cases.resample("W").mean()) - np.log(cases).resample("W").mean()
    occupied = 1e5 * runs.share("in_icu").max(axis=None) / published["icu_beds_per_100k"]
    return {
        "persons": Number(runs["persons"].iloc[0, 0], format=",.0f"),
        "runs": Number(len(runs)),
        "infected": Number(runs.share("new_infections").sum().mean(), format=".1%"),
        "deaths_simulated": Number(runs.total_deaths(), format=".0f"),
        "log_mean_gap": Number(gaps.mean(axis=None), format=".3f"),
        **_formatted(".0%", **shares, icu_peak=occupied),
    }


@numbers(STUDY)
def fit(
    runs: Baseline, observed: Observed, published: Annotated[Published, config.PUBLISHED]
) -> Findings:
    """Comparisons are made only if the files of their series are there."""
    if not _can_compare(observed):
        return {"can_compare": Claim(False)}
    data, error = recorded(observed), error_of_mean(runs, observed)
    assert data is not None and error is not None
    single = pd.Series([rms_log_error(run, data) for _, run in runs.cases().items()])
    r_gap = (runs["r_effective"].mean(axis=1) - observed["reproduction_number"])[FIT_PERIOD]
    strain_gap = runs.b117_share().mean(axis=1) - observed["b117_share"]
    deaths = observed["deaths"][runs["persons"].index].sum()
    gap = death_gap(runs, observed, published)
    spring = slice("2021-03-15", None)
    end = runs.cases().iloc[-1]
    ages = {group: label.lower() for group, label in labels.AGE_GROUPS.items()}
    states = {f"state/{code}": name for code, name in STATES.items()}
    return {
        **_formatted(".2f", error=error, error_lowest=single.min(), error_highest=single.max()),
        **_formatted(
            ".0f",
            spring_peak_lowest=runs.cases()[spring].max().min(),
            spring_peak_highest=runs.cases()[spring].max().max(),
            spring_peak_data=data[spring].max(),
            end_simulated=end.mean(),
            end_data=data.iloc[-1],
            error_strain=100 * strain_gap.abs().mean(),
            deaths_data=deaths,
        ),
        **_best_and_worst("age", ages, runs, observed),
        **_best_and_worst("state", states, runs, observed),
        "error_r": Number(np.sqrt((r_gap**2).mean()), format=".2f"),
        "deaths_ratio": Number(runs.total_deaths() / deaths, format=".1f"),
        "cases_ratio": Number(gap["cases_ratio"], format=".2f"),
        "fatality_ratio": Number(gap["fatality_ratio"], format=".1f"),
        "deaths_by_tables": Number(gap["deaths_by_tables"], format=".0f"),
        "deaths_under_80": Number(gap["deaths_under_80"], format=".0f"),
        "gap_is_fatality": Claim(gap["fatality_ratio"] > max(1.25, gap["cases_ratio"])),
        "can_compare": Claim(True),
        "follows_waves": Claim(error < 0.25),
        "ends_too_high": Claim(end.mean() - 2 * end.sem() > data.iloc[-1]),
        "too_many_deaths": Claim(runs.total_deaths() > 1.25 * deaths),
    }


@numbers(STUDY)
def scenarios(
    effects: Annotated[dict[str, Effects], config.EFFECTS],
    targets: Annotated[dict[str, float], config.PAPER_VALUES],
) -> Findings:
    program, text = effects["as_published"], effects["refit_as_described"]
    shares = {name: [e[f"factors_{name}"].value for e in (program, text)] for name in FACTORS}
    moves = [abs(after - before) for before, after in shares.values()]
    bound = targets["work_attendance_max_effect"]
    fewer = text["attendance_low"].interval
    by_switch = {name: effects[name]["attendance_low"].value for name in SWITCHES}
    claims = {
        "vaccinations_last": _smallest(program) == "vaccinations",
        "tests_robust": all(
            program[f"{profile}_rapid_tests"].value > program[f"{profile}_vaccinations"].value
            for profile in PROFILES
        ),
        "tests_beat_home_office": program["mandatory_tests"].value
        < program["attendance_low"].value,
        "targeting_pays": program["random_equal"].interval.lower > 0,
        "shares_survive": max(moves) < 5 and _smallest(text) == _smallest(program),
        "home_office_exceeds_bound": fewer.upper < -bound,
        "home_office_within_bound": fewer.lower > -bound,
        "first_switch_matters_most": min(by_switch, key=by_switch.__getitem__) == "home_office",
        "text_has_channels": "channels_work" in text,
        "channels_reverse": "channels_work" in text
        and _private_lead(text) < 0 < _private_lead(program),
        "closing_backfires": "schools_closed" in text and text["schools_closed"].interval.lower > 0,
        "text_has_work": "mandatory_tests" in text,
        "text_tests_beat_home_office": "mandatory_tests" in text
        and text["mandatory_tests"].interval.upper < fewer.lower,
    }
    return {
        **{
            prefix + key: Number(
                with_bounds(effect, "" if key in LEVELS or "incidence" in key else "%")
            )
            for name, prefix in QUOTED.items()
            for key, effect in effects[name].items()
        },
        **{name: Claim(holds) for name, holds in claims.items()},
        "largest_share_move": Number(format(max(moves), ".1f")),
    }


@numbers(STUDY)
def estimates(
    estimate: Annotated[Estimate, config.ESTIMATES["as_published"]],
    criteria: Annotated[dict[str, CriterionValue], config.CRITERIA],
    budgets: dict[str, dict[str, int]] = config.BUDGETS,
) -> Findings:
    assert estimate.se_by_round is not None
    se = estimate.se_by_round.T
    rows = estimate.parameters.dropna(subset="se")
    relative = estimate.relative_se.dropna()
    longest_step = rows["next_step"].abs().max()
    published, refit = criteria["as_published"], criteria["refit_as_published"]
    found: Findings = {
        "full_estimation": Claim("all" in budgets["as_published"]),
        **{f"budget_{name}": Number(sum(runs.values())) for name, runs in budgets.items()},
        "n_parameters": Number(len(estimate.parameters)),
        "n_moments": Number(published.n_moments),
        "n_with_se": Number(len(rows)),
        "n_near_published": Number(((rows["value"] - rows["start"]).abs() < 2 * rows["se"]).sum()),
        "most_precise": Number(parameter_label(relative.idxmin())),
        "least_precise": Number(parameter_label(relative.idxmax())),
        **_formatted(".0%", most_precise_se=relative.min(), least_precise_se=relative.max()),
        **_formatted(".0%", median_se=relative.median(), work_se=relative["beta_work"]),
        **_formatted(
            ".1f",
            **{f"criterion_{name}": criterion.total for name, criterion in criteria.items()},
            criterion_2020_as_published=published.in_2020,
            criterion_2020_refit_as_published=refit.in_2020,
            longest_next_step=longest_step,
        ),
        "search_has_settled": Claim(longest_step < 1),
        "refit_is_better": Claim(refit.total < published.total),
        "text_fits_as_well": Claim(criteria["refit_as_described"].total <= published.total),
        "n_rounds": Number(len(se)),
        "has_rounds": Claim(len(se) > 1),
    }
    if len(se) > 1:
        found["se_over_first_round"] = Number((se.iloc[-1] / se.iloc[0]).median(), format=".1f")
        found["se_over_last_round"] = Number((se.iloc[-1] / se.iloc[-2]).median(), format=".2f")
    return found


@numbers(STUDY)
def recovery(
    found: Annotated[Recovery, config.RECOVERY],
    estimate: Annotated[Estimate, config.ESTIMATES["as_published"]],
) -> Findings:
    before, after = (found.log_errors(at).abs() for at in ("start", "value"))
    excess = {at: found.criteria[at] - found.criteria["truth"] for at in ("start", "value")}
    return {
        **_formatted(".1f", **{f"recovery_criterion_{at}": x for at, x in found.criteria.items()}),
        **_formatted(".2f", recovery_start=before.median(), recovery_end=after.median()),
        "recovery_parameters": Number(len(after)),
        "recovery_closer": Number((after < before).sum()),
        "recovery_within_se": Number((after < estimate.relative_se[after.index]).sum()),
        "recovery_worst": Number(parameter_label(after.idxmax())),
        "recovery_worst_error": Number(after.max(), format=".2f"),
        "recovery_halves": Claim(after.median() < before.median() / 2),
        "recovery_fits": Claim(excess["value"] < excess["start"] / 4),
    }


@numbers(STUDY)
def switches(
    fits: Annotated[dict[str, Fit], config.VARIANT_FITS],
    effects: Annotated[Effects, config.SWITCH_EFFECTS],
    observed: Observed,
) -> Findings:
    found: Findings = {f"switch_{name}": Number(with_bounds(e, "%")) for name, e in effects.items()}
    found["switch_runs"] = Number(fits["as_described"].n_runs)
    if not _can_compare(observed):
        return found
    errors = pd.Series({name: variant.error for name, variant in fits.items()})
    largest = errors[list(SWITCHES)].idxmax()
    infections = pd.Series({name: variant.infections.sum() for name, variant in fits.items()})
    changes = infections[list(SWITCHES)] - infections["as_published"]
    have_both_signs = changes.min() < 0 < changes.max()
    return found | {
        "error_published": Number(errors["as_published"], format=".2f"),
        "error_described": Number(errors["as_described"], format=".2f"),
        "largest_switch": Number(labels.VARIANT_LABELS[largest].split(". ")[1].lower()),
        "largest_switch_error": Number(errors[largest], format=".2f"),
        "switches_offset": Claim(have_both_signs and errors["as_described"] < errors[largest]),
    }


@numbers(STUDY)
def departures(
    effects: Annotated[Effects, config.DEPARTURE_EFFECTS],
    by_onset: Annotated[dict[str, float], config.ONSET_ERROR],
    runs: Baseline,
    observed: Observed,
) -> Findings:
    errors = {
        "error_by_onset": by_onset.get("error_by_onset"),
        "error_by_report": error_of_mean(runs, observed),
    }
    return {
        **{name: Number(with_bounds(effect, "%")) for name, effect in effects.items()},
        **{name: Number("unknown" if x is None else f"{x:.2f}") for name, x in errors.items()},
    }


def course_by_age(published: Published) -> pd.DataFrame:
    """From the tables alone, by year of age: the chance that an infection kills, and its days."""

    def stage(transition: str) -> tuple[pd.Series, pd.Series]:
        """The chance that it happens, and its days times that chance."""
        table = {
            age: (1 - days.get(None, 0), sum((n or 0) * p for n, p in days.items()))
            for age, days in published.durations(transition).items()
        }
        by_year = pd.DataFrame(table).T.sort_index().reindex(range(100), method="ffill")
        return by_year[0], by_year[1]

    (ill, to_symptoms), (severe, to_icu), (dies, to_death) = map(
        stage, ("infectious_to_symptoms", "symptoms_to_icu", "icu_to_death")
    )
    latent, infectious, symptoms, recovery = (
        stage(name)[1]
        for name in (
            *("infection_to_infectious", "infectious_duration"),
            *("symptoms_duration", "icu_to_recovery"),
        )
    )
    # In these tables, symptoms outlast infectiousness.
    days_ill = (1 - severe) * symptoms + to_icu + severe * (to_death + (1 - dies) * recovery)
    days = latent + (1 - ill) * infectious + to_symptoms + ill * days_ill
    return pd.DataFrame({"fatality": ill * severe * dies, "days": days})


def death_gap(runs: Runs, observed: pd.DataFrame, published: Published) -> dict[str, float]:
    """Simulated over recorded deaths as two factors, and the deaths that the tables imply.

    A run keeps the stock of the infected by age group, so infections are its sum over the mean
    days of a course. Within a group, each year of age is taken to have as many infections.
    """
    course = course_by_age(published)
    groups = course.groupby(pd.cut(course.index, [*RKI_AGES, np.inf], right=False, labels=False))
    by_group = groups.mean().set_axis(list(RKI_AGES))
    days = pd.Series({age: runs.share(f"age/infected/{age}").sum().mean() for age in RKI_AGES})
    deaths = 1e6 * days / by_group["days"] * by_group["fatality"]
    data = observed.loc[runs["persons"].index, ["cases", "deaths"]].sum()
    cases_ratio = 1e6 * runs.share("new_recorded").sum().mean() / data["cases"]
    return {
        "cases_ratio": cases_ratio,
        "fatality_ratio": runs.total_deaths() / data["deaths"] / cases_ratio,
        "deaths_by_tables": round(deaths.sum(), -2),
        "deaths_under_80": round(deaths.drop(80).sum(), -2),
    }


def _formatted(spec: str, /, **values: float) -> Findings:
    return {name: Number(value, format=spec) for name, value in values.items()}


def _can_compare(observed: pd.DataFrame) -> bool:
    return all(recorded(observed, series) is not None for series in COMPARED_SERIES)


def _best_and_worst(
    kind: str, groups: dict[str, str], runs: Runs, observed: pd.DataFrame
) -> Findings:
    errors = pd.Series({label: error_of_mean(runs, observed, g) for g, label in groups.items()})
    found: Findings = {}
    for rank, label in {"best": errors.idxmin(), "worst": errors.idxmax()}.items():
        found[f"{rank}_{kind}"] = Number(label)
        found[f"{rank}_{kind}_error"] = Number(errors[label], format=".2f")
    return found


def _smallest(effects: Effects) -> str:
    return min(FACTORS, key=lambda factor: effects[f"factors_{factor}"].value)


def _private_lead(effects: Effects) -> float:
    return effects["channels_private"].value - effects["channels_work"].value

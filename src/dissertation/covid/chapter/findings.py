"""The numbers and claims of the text, and the scorecard's values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dissertation.covid.chapter.country import RKI_AGES, STATES
from dissertation.covid.chapter.fit import (
    FIT_PERIOD,
    Runs,
    error_of_mean,
    recorded,
    rms_log_error,
    smooth,
)
from dissertation.covid.chapter.labels import VARIANT_LABELS, age_label
from dissertation.covid.chapter.moments import FLOOR_PER_MILLION
from dissertation.covid.chapter.published import Published
from dissertation.covid.chapter.switches import SWITCHES
from dissertation.covid.schedule import seasonal_factor
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.scores import Score

Findings = dict[str, Number | Claim]
MARCH, MAY = slice("2021-03-01", "2021-03-31"), slice("2021-05-01", "2021-05-31")


def parameter_findings(published: Published) -> Findings:
    def percent(share: float, spec: str = ".0%") -> Number:
        return Number(share, Basis.MODEL, spec)

    def mean_days(transition: str) -> Number:
        days = published.durations(transition)[0]
        return Number(sum((d or 0) * p for d, p in days.items()), Basis.MODEL, ".2f")

    symptoms = [1 - days[None] for days in published.durations("infectious_to_symptoms").values()]
    hygiene = published.tables["estimated"].set_index("name").at["rho_hygiene", "value"]
    names = ("kappa_strong", "kappa_weak", "sigma_b117", "icu_beds_per_100k")
    shares = [name for name in published.tables["scalars"]["name"] if "rapid_sens" in name]
    shares += ["same_county_share", "pcr_confirmation_share", "vaccine_refusers"]
    return {
        **{name: Number(published[name], Basis.MODEL, "g") for name in names},
        **{name: percent(published[name]) for name in shares},
        "rapid_specificity": percent(published["rapid_specificity"], ".1%"),
        "mean_latent": mean_days("infection_to_infectious"),
        "mean_infectious": mean_days("infectious_duration"),
        "fewest_symptomatic": percent(min(symptoms)),
        "most_symptomatic": percent(max(symptoms)),
        "vaccine_protects": percent(1 - published.durations("vaccination_to_immunity")[0][None]),
        "hygiene": percent(hygiene),
        "hygiene_squared": percent(hygiene**2),
    }


def fit_findings(
    runs: Runs, variants: Mapping[str, Runs], observed: pd.DataFrame, basis: Basis
) -> Findings:
    """Comparisons are made only with the series whose files are there."""
    by_setting = {
        name: runs[f"setting/new_infections/{name}"].sum(axis=None)
        / runs["new_infections"].sum(axis=None)
        for name in ("household", "work", "other", "school", "childcare")
    }
    deaths = 1e6 * runs.share("new_deaths").sum()
    found: Findings = {
        "persons": Number(runs["persons"].iloc[0, 0], basis, ",.0f"),
        "runs": Number(len(runs), basis),
        "switch_runs": Number(len(variants["as_described"]), basis),
        "infected": Number(runs.share("new_infections").sum().mean(), basis, ".1%"),
        "deaths_simulated": Number(deaths.mean(), basis, ".0f"),
        "share_education": Number(by_setting["school"] + by_setting["childcare"], basis, ".0%"),
        **{f"share_{name}": Number(share, basis, ".0%") for name, share in by_setting.items()},
        "real_inputs": Claim(basis == Basis.REAL_DATA, basis),
    }
    needed = ("cases", "age/0", "state/BY", "deaths", "reproduction_number", "b117_share")
    can_compare = all(recorded(observed, name) is not None for name in needed)
    found["can_compare"] = Claim(can_compare, basis)
    return found | (_comparisons(runs, variants, observed, basis) if can_compare else {})


def departure_findings(runs: Runs, beds_per_100k: float, basis: Basis) -> Findings:
    cases = (1e6 * runs.share("new_recorded")).clip(lower=FLOOR_PER_MILLION)[FIT_PERIOD]
    gaps = cases.resample("W").mean().apply(np.log) - cases.apply(np.log).resample("W").mean()
    occupied = 1e5 * runs.share("in_icu").max(axis=None) / beds_per_100k
    return {
        "icu_peak": Number(occupied, basis, ".0%"),
        "log_mean_gap": Number(gaps.mean(axis=None), basis, ".3f"),
    }


def _comparisons(
    runs: Runs, variants: Mapping[str, Runs], observed: pd.DataFrame, basis: Basis
) -> Findings:
    data, error = recorded(observed), error_of_mean(runs, observed)
    assert data is not None and error is not None
    single = pd.Series([rms_log_error(run, data) for _, run in runs.cases().items()])
    by_variant = pd.Series({name: error_of_mean(r, observed) for name, r in variants.items()})
    groups = {
        "age": {f"age/{age}": age_label(age).lower() for age in RKI_AGES},
        "state": {f"state/{code}": name for code, name in STATES.items()},
    }
    r_gap = (runs["r_effective"].mean(axis=1) - observed["reproduction_number"])[FIT_PERIOD]
    strain_gap = runs.b117_share().mean(axis=1) - observed["b117_share"]
    deaths = observed["deaths"][runs["persons"].index].sum()
    simulated_deaths = 1e6 * runs.share("new_deaths").sum().mean()
    spring, end = slice("2021-03-15", None), runs.cases().iloc[-1]
    values = {
        "error": error,
        "error_published": by_variant["as_published"],
        "error_lowest": single.min(),
        "error_highest": single.max(),
        "error_described": by_variant["as_described"],
        "error_r": np.sqrt((r_gap**2).mean()),
    }
    counts = {
        "spring_peak_lowest": runs.cases()[spring].max().min(),
        "spring_peak_highest": runs.cases()[spring].max().max(),
        "spring_peak_data": data[spring].max(),
        "end_simulated": end.mean(),
        "end_data": data.iloc[-1],
        "error_strain": 100 * strain_gap.abs().mean(),
        "deaths_data": deaths,
    }
    found: Findings = {name: Number(value, basis, ".2f") for name, value in values.items()}
    found |= {name: Number(value, basis, ".0f") for name, value in counts.items()}
    for kind, labels in groups.items():
        errors = pd.Series({label: error_of_mean(runs, observed, g) for g, label in labels.items()})
        for rank, label in {"best": errors.idxmin(), "worst": errors.idxmax()}.items():
            found[f"{rank}_{kind}"] = Number(label, basis)
            found[f"{rank}_{kind}_error"] = Number(errors[label], basis, ".2f")
    largest = by_variant[list(SWITCHES)].idxmax()
    infections = pd.Series(
        {name: r["new_infections"].sum(axis=None) for name, r in variants.items()}
    )
    changes = infections[list(SWITCHES)] - infections["as_published"]
    return found | {
        "largest_switch": Number(VARIANT_LABELS[largest].split(". ")[1].lower(), basis),
        "largest_switch_error": Number(by_variant[largest], basis, ".2f"),
        "deaths_ratio": Number(simulated_deaths / deaths, basis, ".1f"),
        "follows_waves": Claim(error < 0.25, basis),
        "ends_too_high": Claim(end.mean() - 2 * end.sem() > data.iloc[-1], basis),
        "too_many_deaths": Claim(simulated_deaths > 1.25 * deaths, basis),
        "switches_offset": Claim(
            changes.min() < 0 < changes.max() and by_variant["as_described"] < by_variant[largest],
            basis,
        ),
    }


def simulation_scores(runs: Runs, basis: Basis) -> list[Score]:
    def score(name: str, by_seed: pd.Series, reading: str, if_differs: str = "") -> Score:
        if by_seed.isna().any() or np.isinf(by_seed).any():
            return Score(name, None, basis, "A run had no such cases.")
        error = f"Monte Carlo s.e. {100 * by_seed.sem():.2g} from {len(by_seed)} runs."
        return Score(
            name,
            100 * by_seed.mean(),
            basis,
            f"{reading} {error}".strip(),
            note_if_differs=if_differs,
        )

    def detected(age: int, period: slice) -> pd.Series:
        known, infected = (
            runs[f"age/{c}/{age}"][period] for c in ("infected_and_known", "infected")
        )
        return known.sum() / infected.sum()

    weekly, before_tests = runs.share("tested_last_week"), slice("2020-10-01", "2020-12-31")
    found, tested = (
        runs[f"rapid/{c}/any"].sum() for c in ("positive_and_infected", "tests_of_infected")
    )
    return [
        score("weekly_tested_share_may", weekly[MAY].mean(), ""),
        score("weekly_tested_share_march", weekly[MARCH].mean(), ""),
        score("daily_tested_share_may", runs.share("rapid/tests/any")[MAY].mean(), ""),
        score(
            "undetected_5_14_april",
            1 - detected(5, slice("2021-04-01", "2021-04-07")),
            "Among the infected, 1 to 7 April.",
        ),
        score(
            "undetected_5_14_end",
            1 - detected(5, slice("2021-05-25", None)),
            "Among the infected, 25 to 31 May.",
        ),
        score(
            "detection_old_over_school_age",
            detected(80, before_tests) / detected(5, before_tests) - 1,
            "October to December.",
        ),
        score("mean_rapid_test_sensitivity", found / tested, ""),
    ]


def data_scores(observed: pd.DataFrame) -> list[Score]:
    """Published facts about the data. A missing file leaves its rows empty."""
    values = {}
    if (doses := observed["first_doses"]).notna().any():
        values["first_dose_may_1"], values["first_dose_may_31"] = 100 * doses[MAY].iloc[[0, -1]]
        for percent in (10, 20):
            values[f"first_dose_{percent}_percent_day"] = (
                (100 * doses >= percent).idxmax().day_of_year
            )
    if observed["cases"].notna().any():
        cases = smooth(observed["cases"])
        values["cases_fall_may"] = 100 * (1 - cases["2021-05-31"] / cases["2021-05-01"])
        values["cases_fall_winter"] = 100 * (1 - cases["2021-02"].min() / cases["2020-12"].max())
    return [Score(name, value, Basis.REAL_DATA) for name, value in values.items()]


def population_scores(occupation: pd.Series, basis: Basis) -> list[Score]:
    in_education = occupation.isin(["nursery", "preschool", "school", "teacher"])
    return [
        Score("population_workers", 100 * (occupation == "worker").mean(), basis),
        Score("population_education", 100 * in_education.mean(), basis),
    ]


def seasonality_scores(published: Published) -> list[Score]:
    year = pd.date_range("2021-01-01", "2021-12-31")
    return [
        Score(
            f"seasonality_trough_{name}",
            100 * (1 - seasonal_factor(year, kappa).min()),
            Basis.MODEL,
        )
        for name, kappa in {
            "other": published["kappa_strong"],
            "weak": published["kappa_weak"],
        }.items()
    ]

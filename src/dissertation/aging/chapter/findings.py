"""Scores, and numbers for the text."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.aging.chapter import labels
from dissertation.aging.chapter.labels import CAPACITIES, FACTORS, FORMS, SCENARIOS, SEXES
from dissertation.aging.chapter.populations import read_population
from dissertation.aging.chapter.published import paper_model
from dissertation.aging.chapter.show_estimates import Estimates
from dissertation.aging.chapter.show_fits import free_parameters
from dissertation.aging.chapter.show_model import Published, ranks_at_86, run_scenarios
from dissertation.aging.parameters import KEY, Layout
from dissertation.aging.simulation import move
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scores import Score, save_scores

Findings = dict[str, Number | Claim]


def model_values(model: Published, population: str) -> dict[str, float]:
    """More than the targets ask for, under their ids."""
    values: dict[str, float] = {}
    for sex in SEXES:
        s, people = sex[0], read_population(model.cohorts[sex], population)
        ranks = ranks_at_86(run_scenarios(paper_model(), model.parameters[sex], people))
        for scenario in SCENARIOS:
            effects = ranks.loc[scenario] - ranks.loc["baseline"]
            values |= {f"{s}_{scenario}_{name}": effects[name] for name in CAPACITIES}
        at = {age: people[people["period"] == age] for age in (70, 80, 82)}
        spread = np.diff(at[70]["physical"].quantile([0.25, 0.75]))[0]
        loading = _value(model.parameters[sex], "loading", 70, "alive")
        values |= {f"{s}_iqr_physical_70": spread, f"{s}_survival_gain_70": 100 * loading * spread}
        values[f"{s}_corr_grip_70"] = at[70]["grip_strength"].corr(at[70]["physical"])
        values[f"{s}_corr_serial7"] = at[80]["serial_7_subtraction"].corr(at[80]["cognitive"])
        # The ends of both moves are those that the paper prints.
        cognitive = _next_physical(model.parameters[sex], at[80], "cognitive", (-0.63, -0.17))
        exercise = _next_physical(model.parameters[sex], at[80], "exercise", (-0.81, -0.06))
        values[f"{s}_cognitive_iqr_on_physical_80"] = np.diff(cognitive)[0]
        values[f"{s}_exercise_iqr_units"] = np.diff(exercise)[0]
        values[f"{s}_exercise_iqr_on_physical_80"] = (
            at[82]["physical"].between(*sorted(exercise)).mean()
        )
    return values | {
        "corr_serial7_cognitive": (values["f_corr_serial7"] + values["m_corr_serial7"]) / 2
    }


def write_model_findings(
    model: Published, tables: dict[str, pd.DataFrame], targets: pd.DataFrame, paths: dict[str, Any]
) -> None:
    with np.errstate(all="ignore"):
        ours, filtered = (model_values(model, name) for name in ("true_survivors", "filtered_all"))
    notes = {
        "corr_serial7_cognitive": f"The mean of women ({ours['f_corr_serial7']:.2f}) and men "
        f"({ours['m_corr_serial7']:.2f})."
    }
    scores = []
    for name in targets.loc[targets["needs"] == "model", "id"]:
        cause = "We use the true factors of simulated survivors; the paper names no population."
        if np.isfinite(filtered[name]):
            cause += f" With the filtered means of everyone it is {filtered[name]:.3f}."
        scores.append(
            Score(name, ours[name], Basis.MODEL, notes.get(name, ""), note_if_differs=cause)
        )
    save_scores(scores, paths["scores"])

    numbers = {name: (value, ".2f") for name, value in ours.items() if "survival" not in name}
    for sex, people in model.survivors.items():
        s, wide = sex[0], people.pivot(index="id", columns="period", values=list(CAPACITIES))
        clipped = (people[list(FACTORS)].abs() == labels.CLIP).any(axis=1).mean()
        alive = tables["cohort"].loc[(sex, "exercise_high", "alive"), "effect"]
        numbers[f"{s}_survival_gain_70"] = (ours[f"{s}_survival_gain_70"], ".1f")
        numbers[f"{s}_clipped"], numbers[f"{s}_saved"] = (
            (100 * clipped, ".2f"),
            (100 * alive, ".1f"),
        )
        for name in CAPACITIES:
            numbers[f"{s}_stability_{name}"] = (
                wide[name][80].corr(wide[name][82], "spearman"),
                ".2f",
            )
    numbers["cohort_size"] = (model.survivors["female"]["id"].nunique(), ",.0f")
    gaps = tables["sensitivity"]["Largest gap"]
    for column in gaps:
        numbers[f"gap_{column.lower()}_min"] = (gaps[column].min(), ".2f")
        numbers[f"gap_{column.lower()}_max"] = (gaps[column].max(), ".2f")
    findings: Findings = {k: Number(v, Basis.MODEL, spec) for k, (v, spec) in numbers.items()}
    specific = all(
        abs(ours[f"{s}_{investment}_low_{own}"]) > abs(ours[f"{s}_{investment}_low_{other}"])
        for s in "fm"
        for investment, (own, other) in {
            "exercise": CAPACITIES,
            "stimulation": CAPACITIES[::-1],
        }.items()
    )
    findings["investments_are_specific"] = Claim(specific, Basis.MODEL)
    findings["effects_are_robust"] = Claim(
        gaps["Effects"].max() < gaps["Levels"].max() / 2, Basis.MODEL
    )
    save_numbers(findings, paths["numbers"])


def write_panel_scores(estimates: Estimates, everyone: dict[str, pd.DataFrame], path: Path) -> None:
    values: dict[str, float] = {}
    fitted = estimates.fits["female"]["nonlinear"].parameters
    for sex in SEXES:
        fit, people = estimates.fits[sex]["nonlinear"], everyone[sex]
        baseline = ranks_at_86(run_scenarios(fit.model, fit.parameters, people)).loc["baseline"]
        values |= {f"{sex[0]}_baseline_{name}_86": baseline[name] for name in CAPACITIES}
    women, filtered = everyone["female"], pd.concat(everyone.values())
    quartiles = [(name, q, 80) for name in ("cognitive", "exercise") for q in (1, 3)]
    for name, q, age in [*quartiles, ("physical", 1, 90)]:
        values[f"f_{name}_q{q}_{age}"] = women.loc[women["period"] == age, name].quantile(q / 4)
    note = "Among the filtered means of everyone, the dead included."
    scores = [Score(name, value, estimates.basis, note) for name, value in values.items()]
    grip, old = filtered.groupby("period")["grip_strength"].mean(), women[women["period"] >= 80]
    direct = {
        "f_loading_mobility": _value(fitted, "loading", 68, "mobility"),
        "f_loading_immediate_recall": _value(fitted, "loading", 68, "immediate_word_recall"),
        "f_loading_alive_80": _value(fitted, "loading", 80, "alive"),
        **{f"f_persistence_{k}_68": _value(fitted, "transition", 68, k, k) for k in CAPACITIES},
        "grip_decline_to_90": grip[68] - grip[90],
        "f_corr_reading_serial7_80plus": old["reading"].corr(old["serial_7_subtraction"]),
    }
    save_scores([*scores, *(Score(k, v, estimates.basis) for k, v in direct.items())], path)


def write_fit_numbers(estimates: Estimates, variants: pd.DataFrame, path: Path) -> None:
    table = pd.concat(free_parameters(estimates, sex) for sex in SEXES)
    alive, rest = table[table["group"] == "Alive"], table[table["group"] != "Alive"]
    intercepts, shifts = alive[alive["kind"] == "intercept"], variants.groupby("Estimator")
    numbers = {
        "n_free": (len(table) / 2, ".0f"),
        "n_on_bound": ((table["flag"] == "boundary").sum(), ".0f"),
        "covered": (100 * rest["covered"].mean(), ".0f"),
        "covered_alive": (100 * alive["covered"].mean(), ".0f"),
        "alive_bias": (alive.loc[alive["kind"] == "loading", "error"].mean(), ".3f"),
        "alive_se_sandwich": (intercepts["se"].median(), ".3f"),
        "alive_se_outer": (intercepts["se_outer_product"].median(), ".2f"),
        "probit_shift": (shifts["Largest shift"].max()["Probit mortality"], ".2f"),
        "exact_shift": (shifts["Largest shift"].max()["Exact moments"], ".2f"),
    }
    for sex, fits in estimates.fits.items():
        numbers[f"{sex[0]}_persons"] = (fits["nonlinear"].n_persons, ",.0f")
        gain = fits["nonlinear"].log_likelihood - fits["linear"].log_likelihood
        numbers[f"{sex[0]}_gain"] = (gain, ",.0f")
    # A fit that stopped far from its peak may have no standard errors.
    findings: Findings = {
        name: Number("n/a" if pd.isna(value) else value, estimates.basis, spec)
        for name, (value, spec) in numbers.items()
    }
    findings["n_free"] = Number(numbers["n_free"][0], Basis.MODEL, ".0f")
    findings["alive_se_paper"] = Number(intercepts["se_paper"].median(), Basis.MODEL, ".2f")
    converged = all(fits[form].converged for fits in estimates.fits.values() for form in FORMS)
    findings["all_converged"] = Claim(converged, estimates.basis)
    findings["is_stand_in"] = Claim(estimates.basis == Basis.STAND_IN, estimates.basis)
    save_numbers(findings, path)


def _value(parameters: pd.DataFrame, kind: str, period: int, name: str, term: str = "") -> float:
    return parameters.set_index(KEY)["value"].to_dict()[kind, period, name, term]


def _next_physical(
    parameters: pd.DataFrame, people: pd.DataFrame, factor: str, ends: tuple[float, float]
) -> np.ndarray:
    layout = Layout(paper_model())
    state = pd.DataFrame([people[list(FACTORS)].median()] * 2).assign(**{factor: ends})
    return move(layout, layout.vector(parameters), layout.index_of(80), state.to_numpy().T)[0]

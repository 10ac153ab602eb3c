"""Our value for each published number. It is the text's number of the same name."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config, numbers
from dissertation.demography.chapter.analysis.model import Identities, SteadyStates
from dissertation.demography.chapter.config import DOMAINS, STUDY
from dissertation.demography.chapter.data.published import Parameters
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.findings import Findings, Number
from dissertation.pipeline.exhibits.scores import Score


@scores(STUDY)
def model(
    parameters: Annotated[Parameters, config.PARAMETERS],
    states: Annotated[SteadyStates, config.STEADY_STATES],
) -> list[Score]:
    changes = ("theta_production", "theta_services", "interest_rate", "wage")
    technology = ("growth_to_2040", "growth_to_2040_decay_3", "peak_year")
    targets = [f"{name}_change_2002_2022" for name in changes]
    targets += [f"theta_production_{name}" for name in technology]
    findings = numbers.by_growth(parameters, states) | numbers.by_calendar_year(states)
    return _scored(findings, [*targets, "labor_share", "machines_share"])


@scores(STUDY)
def identities(found: Annotated[Identities, config.IDENTITIES]) -> list[Score]:
    return [Score(name, value) for name, value in asdict(found).items()]


@scores(STUDY)
def population(people: Annotated[pd.DataFrame, config.POPULATION]) -> list[Score]:
    findings = numbers.population(people)
    working = ("first_year_above_50m", "year_below_50m", "population_2050", "change_2023_2050")
    sizes = _scored(findings, ["population_peak", *(f"working_age_{name}" for name in working)])
    note = "The mean age of the whole population."
    return sizes + _scored(findings, ["mean_age_1980", "mean_age_2050"], note)


@scores(STUDY)
def employment(ratio: Annotated[pd.Series, config.RELATIVE_EMPLOYMENT]) -> list[Score]:
    first = Score("relative_employment_2000", ratio[2000], note="Employed persons in EU KLEMS.")
    note = f"{first.note} The value is for {ratio.index[-1]}, where the data end."
    return [first, replace(first, id="relative_employment_2022", ours=ratio.iloc[-1], note=note)]


@scores(STUDY, "aging", given=dict.fromkeys(("fits", "basis"), config.AGING_FITS))
@scores(STUDY, "agency", given=dict.fromkeys(("fits", "basis"), config.AGENCY_FITS))
@scores(STUDY, "responses", given=dict.fromkeys(("fits", "basis"), config.RESPONSE_FITS))
def regressions(fits: pd.DataFrame, basis: Basis) -> list[Score]:
    findings = numbers.coefficients(fits)
    return _scored(findings, findings, "Planted, not chosen to match." * (basis == Basis.STAND_IN))


@scores(STUDY)
def workforce(ages: Annotated[pd.DataFrame, config.AGES["siab_ages"]]) -> list[Score]:
    return _scored(numbers.workforce(ages), [f"median_age_{domain}_2015" for domain in DOMAINS])


def _scored(findings: Findings, targets: Iterable[str], note: str = "") -> list[Score]:
    return [
        Score(target, float(number.value), note=note)
        if isinstance(number := findings.get(target), Number)
        else Score(target, None, note="The data have no such year.")
        for target in targets
    ]

"""An overview of the parameters that are not estimated."""

from typing import Annotated

import pandas as pd

from dissertation.covid.chapter.config import PUBLISHED, STUDY
from dissertation.covid.chapter.data.published import Published
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.tables import Table

DURATIONS = {
    "Latent period": "infection_to_infectious",
    "Infectious period": "infectious_duration",
    "From infectiousness to symptoms": "infectious_to_symptoms",
    "Symptoms": "symptoms_duration",
    "From symptoms to intensive care": "symptoms_to_icu",
    "In intensive care, until death": "icu_to_death",
    "In intensive care, until recovery": "icu_to_recovery",
    "From a first dose to immunity": "vaccination_to_immunity",
    "Immunity after infection": "immunity_duration",
}


@exhibit(STUDY, replicates="Tables 1.A.2 to 1.A.6")
def calibration(published: Annotated[Published, PUBLISHED]) -> Table:
    """The parameters that are set from outside."""

    def value(*names: str) -> str:
        return "; ".join(f"{published[name]:g}" for name in names)

    def path(series: str) -> str:
        return _span(published.points(series)["2020-09-01":])

    def contacts(setting: str) -> str:
        kinds = ("non_recurrent", "recurrent_daily", "recurrent_weekly")
        return "; ".join(f"{published.mean_contacts(f'{setting}_{kind}'):.2f}" for kind in kinds)

    def days(transition: str) -> str:
        by_age = pd.DataFrame(published.durations(transition)).fillna(0)
        finite = by_age[by_age.index.notna()]
        text = f"{_span(finite.index[finite.any(axis=1)].to_series())} days"
        return text + f", with probability {_span(finite.sum())}" * bool(finite.sum().min() < 0.999)

    def kept(event: str) -> str:
        return value(f"keep_contacts_{event}", f"keep_contacts_{event}_household")

    stages = ("before_infectious", "first_day", "infectious_authors", "after_infectious")
    panels = {
        "Contacts and matching": {
            r"Mean contacts at work: random; daily; weekly": contacts("work"),
            r"Mean other contacts: random; daily; weekly": contacts("other"),
            "Share of partners sought in the own county": value("same_county_share"),
            "Children in a class; preschool; nursery": value(
                "class_size", "preschool_group_children", "nursery_group_children"
            ),
        },
        "Infection": {
            r"Susceptibility by age, $\zeta$": _span(
                published.tables["susceptibility"]["normalised"]
            ),
            r"Seasonality in other places; elsewhere, $\kappa$": value(
                "kappa_strong", "kappa_weak"
            ),
            r"Infectiousness of B.1.1.7 against the wild type": value("sigma_b117"),
        },
        "Disease and vaccination": {
            **{label: days(transition) for label, transition in DURATIONS.items()},
            "Share who refuse vaccination": value("vaccine_refusers"),
        },
        "Rapid tests": {
            "Sensitivity before; on the first day of; in; after infectiousness": value(
                *(f"rapid_sens_{stage}" for stage in stages)
            ),
            "Specificity": value("rapid_specificity"),
            "Share of workers with an offer": path("work_offer"),
            "Share who accept it": value("work_test_acceptance"),
            "Share of teachers; pupils who test": f"{path('teacher')}; {path('student')}",
            "Days between tests at work; in education": "; ".join(
                path(f"{place}_test_interval_days") for place in ("work", "educ")
            ),
        },
        "PCR tests and isolation": {
            r"Share of infections found without rapid tests, $\psi$": path("share_detected"),
            r"Share of them with symptoms, $\chi$": path("share_pcr_symptomatic"),
            "Wait for a result": days("pcr_to_result"),
            "Share of positive rapid tests that are confirmed": value("pcr_confirmation_share"),
            r"Share $\tau$ who keep contacts outside; at home: symptoms": kept("symptoms"),
            "The same after a positive rapid test": kept("rapid_positive"),
            "The same after a positive PCR test": kept("pcr_positive"),
        },
    }
    rows = [(kind, *row) for kind, entries in panels.items() for row in entries.items()]
    return Table(
        pd.DataFrame(rows, columns=["Kind", "Parameter", "Value"]),
        "Ranges are over ages, dates or the support of a distribution. The values are those of the "
        "authors' parameter files.",
        panels="Kind",
    )


def _span(values: pd.Series) -> str:
    ends = (f"{end:.0f}" if end >= 1 else f"{end:.2g}" for end in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))

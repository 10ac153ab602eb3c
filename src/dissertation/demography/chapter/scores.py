"""Our value for each published number and cell, and our test of each conclusion.

A change is flat beside another if it is less than half as large, and of the size of another if it
is within a factor of two.
"""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config, numbers
from dissertation.demography.chapter.analysis.model import Identities, SteadyStates
from dissertation.demography.chapter.analysis.summaries import (
    HEADLINE,
    INVESTMENT,
    by_year,
    changes,
    of_domains,
    population_series,
    relative,
    rises,
    share_explained,
    working_age_facts,
    yearly_growth,
)
from dissertation.demography.chapter.config import (
    BASE_YEAR,
    COST_DECAYS,
    DOMAINS,
    END_YEAR,
    FIRST_YEAR,
    LAST_YEAR,
    STUDY,
)
from dissertation.demography.chapter.data.published import Parameters
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.findings import Findings, Number
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Reported, Score, Trial

States = Annotated[SteadyStates, config.STEADY_STATES]
Accounts = Annotated[pd.DataFrame, config.ACCOUNTS]
TRIALS = {
    "smooth_tables": "Taking smooth death rates and workers aged 20 to 64",
    "frozen_survival": f"Freezing survival at {FIRST_YEAR}",
    "cohort_ratios": "Taking survival from population counts",
    "later_retirement": "Retiring a year later",
    "predetermined": "Making capital predetermined",
}
OTHERS = "The chapter's table of other assumptions lists the remaining runs."


@scores(STUDY)
def model(parameters: Annotated[Parameters, config.PARAMETERS], states: States) -> list[Score]:
    runs = states.variants.assign(wage=of_domains(states.variants, "wages").mean(axis=1))
    names = {f"theta_{domain}": f"technology_{domain}" for domain in DOMAINS}
    names |= {name: name for name in ("interest_rate", "wage")}
    columns = {f"{name}_change_2002_2022": column for name, column in names.items()}
    found = [
        Score(
            name,
            runs[column]["baseline"],
            note_if_differs=OTHERS * (column != "peak_year"),
            trials=[Trial(what, runs[column][run]) for run, what in TRIALS.items()],
        )
        for name, column in (columns | {"theta_production_peak_year": "peak_year"}).items()
    ]
    technology = states.scenario()[HEADLINE]
    shorter = yearly_growth(technology, FIRST_YEAR, 2040)
    found.append(
        Score(
            "theta_production_growth_to_2050",
            yearly_growth(technology, FIRST_YEAR, LAST_YEAR),
            trials=[Trial("Ending in 2040, as Sections 2.1 and 2.5.3 do,", shorter, "paper")],
        )
    )
    growth = "theta_production_growth_to_2040"
    targets = [growth, f"{growth}_decay_3", "labor_share", "machines_share"]
    findings = numbers.by_growth(parameters, states) | numbers.by_calendar_year(states)
    return found + _scored(findings, targets)


@scores(STUDY)
def mechanism(states: States) -> list[Conclusion]:
    years = states.scenario()
    change = changes(years)
    rate = change["interest_rate"]
    wages, technology = (
        change[[f"{name}_{domain}" for domain in DOMAINS]].set_axis(DOMAINS)
        for name in ("wages", "technology")
    )
    machines, research = (
        rises(of_domains(years, INVESTMENT[asset]), END_YEAR) for asset in ("machines", "other")
    )
    spans = [(FIRST_YEAR, 2040), (FIRST_YEAR, LAST_YEAR), (FIRST_YEAR, END_YEAR)]
    to_2040, to_2050, so_far, ahead = (
        yearly_growth(years[HEADLINE], *span) for span in [*spans, (END_YEAR, LAST_YEAR)]
    )
    span = f"From {BASE_YEAR} to {END_YEAR}"
    return [
        Conclusion(
            "factor_prices",
            bool(rate < 0 < wages["production"] < wages["services"]),
            f"{span} the interest rate changes by {rate:+.2f} points, and wages by {_pair(wages)}.",
        ),
        Conclusion(
            "technology_by_sector",
            _only_production(technology),
            f"{span} technology changes by {_pair(technology)}.",
        ),
        Conclusion(
            "model_investment",
            _only_production(machines) and _only_production(research),
            f"Per worker, investment in machines changes by {_pair(machines)}, and research by "
            f"{_pair(research)}.",
        ),
        Conclusion(
            "productivity_growth",
            _is_of_size(to_2040, 0.2) and _is_of_size(to_2050, 0.2),
            f"From {FIRST_YEAR}, technology in production grows by {to_2040:.2f}% a year up to "
            f"2040, and by {to_2050:.2f}% up to {LAST_YEAR}.",
        ),
        Conclusion(
            "growth_accelerates",
            bool(ahead > so_far),
            f"It is {so_far:.2f}% a year from {FIRST_YEAR} to {END_YEAR}, and {ahead:.2f}% from "
            f"then to {LAST_YEAR}. Technology peaks in {years[HEADLINE].idxmax()}.",
        ),
        Conclusion("other_countries", None, "The paper and we study Germany alone."),
    ]


@scores(STUDY)
def identities(found: Annotated[Identities, config.IDENTITIES]) -> list[Score]:
    return [Score(name, value) for name, value in asdict(found).items()]


@scores(STUDY)
def population(people: Annotated[pd.DataFrame, config.POPULATION]) -> list[Reported]:
    """Working age is 20 to 64, as Section 2.3.2 defines it."""
    series = population_series(people)
    found: list[Reported] = [Score("population_peak", series["total"].max())]
    wider = working_age_facts(series["up_to_65"])
    including = "Including age 65"
    for name, ours in working_age_facts(series["working_age"]).items():
        found.append(Score(name, ours, trials=[Trial(including, wider[name], "reading")]))
    for year in (1980, 2050):
        trials = [
            Trial("Averaging over the whole population", series["mean_age"][year], "reading"),
            Trial(including, series["mean_up_to_65"][year]),
        ]
        found.append(Score(f"mean_age_{year}", series["mean_working_age"][year], trials=trials))
    ratios = (series["old"] / series["working_age"])[[1990, 2020, 2050]]
    evidence = "For each person aged 20 to 64, {:.2f} are older in 1990, {:.2f} in 2020 and "
    evidence += "{:.2f} in 2050."
    holds = bool((ratios.diff().dropna() > 0).all())
    return [*found, Conclusion("population_ages", holds, evidence.format(*ratios))]


@scores(STUDY)
def employment(accounts: Accounts) -> list[Score]:
    ratio = relative(by_year(accounts, "workers"))
    first = Score("relative_employment_2000", ratio[2000], note="Employed persons in EU KLEMS.")
    note = f"{first.note} The value is for {ratio.index[-1]}, where the data end."
    return [first, replace(first, id="relative_employment_2022", ours=ratio.iloc[-1], note=note)]


@scores(STUDY)
def investment(accounts: Accounts, states: States) -> list[Reported]:
    last = min(accounts["year"].max(), END_YEAR)
    observed = {asset: rises(by_year(accounts, asset), last) for asset in INVESTMENT}
    modelled = {
        asset: rises(of_domains(states.scenario(), INVESTMENT[asset]), last)
        for asset in ("machines", "structures")
    }
    alone, with_decay = (
        share_explained(states.scenario(decay), accounts) for decay in (0.0, COST_DECAYS[-1])
    )
    span = f"in EU KLEMS from {BASE_YEAR} to {last}"
    note = f"Of the rise in production's investment in technology per worker {span}."
    return [
        Score("share_explained", alone, note=note),
        Score("share_explained_decay_3", with_decay, note=note),
        Conclusion(
            "investment_by_sector",
            _only_production(observed["other"]),
            f"Per worker, it changes by {_pair(observed['other'])} {span}.",
        ),
        Conclusion(
            "machines_explained",
            all(_is_of_size(modelled[a][d], observed[a][d]) for a in modelled for d in DOMAINS),
            " ".join(
                f"For {asset}, the model has {_pair(modelled[asset])}, and EU KLEMS "
                + "{:+.1f}% and {:+.1f}%.".format(*observed[asset])
                for asset in modelled
            ),
        ),
        Conclusion(
            "share_explained",
            _is_of_size(alone, 0.25) and bool(with_decay > alone),
            f"The model gives {alone:.0%} of production's rise {span}, and {with_decay:.0%} with "
            "cheaper licenses.",
        ),
    ]


@scores(STUDY, "aging", given=dict.fromkeys(("fits", "basis"), config.AGING_FITS))
@scores(STUDY, "agency", given=dict.fromkeys(("fits", "basis"), config.AGENCY_FITS))
@scores(STUDY, "responses", given=dict.fromkeys(("fits", "basis"), config.RESPONSE_FITS))
def regressions(
    fits: pd.DataFrame, basis: Basis, printed: Annotated[Path, config.PRINTED_FITS]
) -> list[Reported]:
    findings = numbers.coefficients(fits)
    cells = [] if basis == Basis.STAND_IN else _cells(fits, printed)
    return [*_scored(findings, findings), *cells]


def _cells(fits: pd.DataFrame, printed: Path) -> list[Cell]:
    """The paper does not say which standard errors it prints; we take the classical ones."""
    published = pd.read_csv(printed, dtype=str)
    rows = published.merge(fits, on=numbers.KEY, suffixes=("_printed", ""))
    columns = [
        ("Estimate", "coefficient_printed", "coefficient", "printed"),
        ("S.e.", "standard_error", "se_classical", "printed"),
        ("N", "observations_printed", "observations", "exact"),
    ]
    return [
        Cell(
            " ".join(row["source"].split()[:2]),
            f"{row['model']}, {row['regressor']}".replace("_", " "),
            column,
            row[paper],
            row[ours],
            form=form,
        )
        for _, row in rows.iterrows()
        for column, paper, ours, form in columns
    ]


@scores(STUDY)
def tipping_point(fits: Annotated[pd.DataFrame, config.AGING_FITS]) -> list[Conclusion]:
    rows = fits[fits["table"] == "retirement"].set_index("model")
    before, after = rows.loc["kldb1988"], rows.loc["kldb2010"]
    evidence = (
        f"The coefficient of aging is {before['coefficient']:.2f} up to 2011 (p = "
        f"{before['p_classical']:.3f}), and {after['coefficient']:.2f} afterwards (p = "
        f"{after['p_classical']:.3f})."
    )
    return [Conclusion("tipping_point", _is_positive(after) and not _is_positive(before), evidence)]


@scores(STUDY)
def answers(fits: Annotated[pd.DataFrame, config.RESPONSE_FITS]) -> list[Conclusion]:
    rows = fits[fits["table"] == "responses"].set_index(["model", "regressor"])
    holds = all(
        _is_positive(rows.loc[outcome].loc[domain])
        and rows.loc[outcome]["coefficient"].idxmax() == domain
        for outcome, domain in {"machines": "production", "wage": "services"}.items()
    )
    effects = (rows["coefficient"][y, domain] for y in ("machines", "wage") for domain in DOMAINS)
    evidence = "In production and services, the coefficient of scarcity is {:.2f} and {:.2f} for "
    evidence += "investment, and {:.2f} and {:.2f} for wages."
    return [Conclusion("responses_differ", holds, evidence.format(*effects))]


@scores(STUDY)
def scarcity(averages: Annotated[pd.DataFrame, config.SCARCITY]) -> list[Conclusion]:
    index = by_year(averages.query("units == 'cells'"), "scarcity").reindex([2009, 2019])
    if index.isna().any(axis=None):
        return [Conclusion("scarcity_everywhere", None, "The data lack 2009 or 2019.")]
    production, services = index.diff().iloc[-1][list(DOMAINS)]
    evidence = (
        f"From 2009 to 2019 the index changes by {production:+.2f} in production and by "
        f"{services:+.2f} in services."
    )
    holds = production > 0 and _is_of_size(services, production)
    return [Conclusion("scarcity_everywhere", bool(holds), evidence)]


@scores(STUDY)
def workforce(ages: Annotated[pd.DataFrame, config.AGES["siab_ages"]]) -> list[Score]:
    return _scored(numbers.workforce(ages), [f"median_age_{domain}_2015" for domain in DOMAINS])


def _is_of_size(ours: float, other: float) -> bool:
    return bool(other and 0.5 < ours / other < 2)


def _only_production(change: pd.Series) -> bool:
    return bool(abs(change["services"]) < change["production"] / 2)


def _is_positive(fit: pd.Series | pd.DataFrame) -> bool:
    return bool(fit["coefficient"] > 0 and fit["p_classical"] < 0.05)


def _pair(change: pd.Series) -> str:
    return f"{change['production']:+.1f}% in production and {change['services']:+.1f}% in services"


def _scored(findings: Findings, targets: Iterable[str]) -> list[Score]:
    return [
        Score(target, float(number.value))
        if isinstance(number := findings.get(target), Number)
        else Score(target, None, note="The data have no such year.")
        for target in targets
    ]

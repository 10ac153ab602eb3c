"""The published inputs, and how the model's headline depends on its assumptions."""

import unicodedata
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis.model import SteadyStates, Transitions
from dissertation.demography.chapter.analysis.summaries import changes
from dissertation.demography.chapter.config import BASE_YEAR, DOMAINS, END_YEAR, FIRST_YEAR, STUDY
from dissertation.demography.economy import SYMBOLS
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.tables import Table

LATEX = {
    "S_w": "W", "S_r": "S-W", "survival_year": r"\zeta_s", "J": "J", "n": "n", "h_0": "h_0",
    "tau_stay": r"\tau^{jj}", "tau_switch": r"\tau^{jl}", "chi_stay": r"\chi^{jj}",
    "chi_switch": r"\chi^{jl}", "tau_p": r"\tau^p", "delta_M": r"\delta^M",
    "delta_K": r"\delta^K", "delta_theta": r"\delta^\theta",
}  # fmt: skip
VARIANTS = {
    "baseline": ("The paper's model", "As described here"),
    "cohort_pensions": ("Another closure", "Each cohort finances its own pension"),
    "predetermined": ("Another closure", "Capital is last year's savings"),
    "printed_shares": ("The paper's notation taken literally", "Age shares with $(1+n)^s$"),
    "pension_is_rate": ("The paper's notation taken literally", r"Workers expect $b = \bar b$"),
    "printed_scale": ("The paper's notation taken literally", "Shock scale rounded as printed"),
    "no_markup": ("The paper's notation taken literally", "Firms pay marginal cost for licenses"),
    "smooth_tables": ("Other demography", "Smooth death rates, workers aged 20 to 64"),
    "frozen_survival": ("Other demography", f"Survival frozen at {FIRST_YEAR}"),
    "cohort_ratios": ("Other demography", "Survival from population counts, capped at 1"),
    "later_retirement": ("Other demography", "Retirement one year later"),
    "shorter_life": ("Other demography", "Last age one year earlier"),
    "full": ("Transitions", "Entrants and survival from the earliest year"),
    "entrants": ("Transitions", "Entrants alone from the earliest year"),
    "late": ("Transitions", f"Entrants and survival from {FIRST_YEAR}"),
}


@exhibit(STUDY, replicates="Table 2.3")
def parameters(path: Annotated[Path, config.PARAMETER_TABLE]) -> Table:
    """Parameters."""
    rows = []
    for name, group in pd.read_csv(path).groupby("parameter", sort=False):
        symbol = LATEX.get(name, "\\" + name)
        meaning = group["description"].iloc[0].split(";")[0].replace("Frechet", "Fréchet")
        meaning = meaning.replace("labour", "labor").replace("licence", "license")
        values = [f"{value:g}" for value in group["value"]]
        rows.append([f"${symbol}$", meaning[0].upper() + meaning[1:], ", ".join(values)])
    return Table(
        pd.DataFrame(rows, columns=["Symbol", "Meaning", "Value"]),
        r"Pairs are for production and services. We use $\lambda = 1/\Gamma(1-1/\kappa)$.",
    )


@exhibit(STUDY, replicates="Table 2.A.1")
def thresholds(path: Annotated[Path, config.THRESHOLD_TABLE]) -> Table:
    """Thresholds of the scarcity index."""
    table = pd.read_csv(path).drop(columns="source")
    names = table["statistic"].str.replace(r"_(percent|days)$", r", \1", regex=True)
    table["statistic"] = names.str.replace("_", " ").str.capitalize()
    return Table(
        table.rename(columns=lambda name: name.replace("_", " ").capitalize()), formats=".1f"
    )


@exhibit(STUDY, replicates="Table 2.A.2")
def regions(path: Annotated[Path, config.REGION_TABLE]) -> Table:
    """The labor market regions."""
    table = pd.read_csv(path)
    labels = table["iab_name"] + " (" + table["iab_code"].astype(str).str.zfill(5) + ")"
    members = labels.groupby(table["region_code"]).agg(", ".join)
    column = "Labor market regions of the IAB, with their codes"
    return Table(
        pd.DataFrame({"Region": members.index, column: members.to_numpy()}), wrap={column: 0.85}
    )


@exhibit(STUDY, caption=f"Changes from {BASE_YEAR} to {END_YEAR} under other assumptions")
def variants(
    states: Annotated[SteadyStates, config.STEADY_STATES],
    paths: Annotated[Transitions, config.TRANSITIONS],
) -> Table:
    along = {name: changes(path) for name, path in paths.projected.items()}
    steady = states.variants.drop(columns="peak_year")
    table = pd.concat([steady, pd.DataFrame(along).T]).loc[list(VARIANTS)]
    levels = [(name, domain.title()) for name in ("Wages", "Technology") for domain in DOMAINS]
    table.columns = pd.MultiIndex.from_tuples([("", "Interest"), *levels])
    for position, name in enumerate(("Kind", "Variant")):
        table.insert(position, ("", name), [labels[position] for labels in VARIANTS.values()])
    return Table(
        table,
        "The interest rate in percentage points, the rest in percent. Each row changes one "
        "thing, and growth is fitted anew.",
        formats="+.2f",
        panels=("", "Kind"),
    )


@exhibit(STUDY)
def elasticities(states: Annotated[SteadyStates, config.STEADY_STATES]) -> Table:
    """Elasticities of technology in production."""
    table = states.elasticities
    return Table(
        pd.DataFrame(
            {
                "Parameter": table["parameter"].str.replace("_", " ").str.capitalize(),
                "Symbol": table["parameter"].map(SYMBOLS).map(_as_mathematics),
                "Sector or move": table["entry"],
                f"Level in {BASE_YEAR}": table["level"],
                f"Rise to {END_YEAR}": table["headline"],
            }
        ),
        "The percent by which the level, or its rise, changes with one percent of the "
        r"parameter. Shocks keep a mean of one as $\kappa$ moves. The lengths of work and "
        "retirement are whole numbers, and are varied in the table of other assumptions.",
        formats="+.2f",
    )


def _as_mathematics(symbol: str) -> str:
    letters = {"ϱ": r"\varrho", "ς": r"\varsigma", "φ": r"\varphi", "λ": r"\lambda"}
    commands = (
        letters.get(c) or ("\\" + unicodedata.name(c).split()[-1].lower() if ord(c) > 127 else c)
        for c in symbol
    )
    return f"${''.join(commands)}$"

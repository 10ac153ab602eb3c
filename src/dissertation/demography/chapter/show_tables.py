"""The chapter's tables."""

import unicodedata

import pandas as pd

from dissertation.demography.chapter.inputs import BASE_YEAR, DOMAINS, END_YEAR, FIRST_YEAR
from dissertation.demography.chapter.stand_in_slots import AGING_EFFECT, RESPONSES
from dissertation.demography.chapter.summaries import Bases, Tables, changes, transition
from dissertation.demography.economy import SYMBOLS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

LATEX = {
    "S_w": "W", "S_r": "S-W", "survival_year": r"\zeta_s", "J": "J", "n": "n", "h_0": "h_0",
    "tau_stay": r"\tau^{jj}", "tau_switch": r"\tau^{jl}", "chi_stay": r"\chi^{jj}",
    "chi_switch": r"\chi^{jl}", "tau_p": r"\tau^p", "delta_M": r"\delta^M",
    "delta_K": r"\delta^K", "delta_theta": r"\delta^\theta",
}  # fmt: skip
VARIANTS = {
    "baseline": ("The paper's model", "As described here"),
    "cohort_pensions": ("Another closure", "Each cohort finances its own pension"),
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
LABELS = {
    "kldb1988": "2000–2011", "kldb2010": "2012–2019", "siab": "SIAB, 2012–2019",
    "agency": "Agency, 2015–2023", "region": "Regions, 2000–2019", "state": "States, 2000–2019",
    "share_5": "Within 5 years", "share_10": "Within 10 years", "median_age": "Median age",
    "machines": "Log investment per worker: machines and other assets",
    "structures": "Log investment per worker: structures", "wage": "Log wage per hour",
    "production": "Production", "services": "Services",
}  # fmt: skip
# For each table: its caption, its basis, the paper's number, and what is special about it.
REGRESSIONS = {
    "retirement": (
        "Aging and labor scarcity",
        "siab_cells",
        "2.1",
        "Units are pairs of a region and an occupation; clusters are regions.",
    ),
    "retirement_sources": (
        "Aging and labor scarcity in two sources",
        "agency",
        "2.A.3",
        "Clusters are regions. The paper's two column heads are exchanged here.",
    ),
    "retirement_units": (
        "Aging and labor scarcity with other units",
        "siab_cells",
        "2.A.4",
        "Clusters are the units.",
    ),
    "retirement_indicators": (
        "Aging and labor scarcity with other indicators",
        "siab_cells",
        "2.A.5",
        "The share within ten years of retirement is lagged by ten years, the others by five. "
        "Units and clusters are regions or states.",
    ),
    "responses": ("Scarcity, investment and wages", "responses", "2.2", "Clusters are states."),
    "responses_predicted": (
        "Predicted scarcity, investment and wages",
        "responses",
        "2.A.6",
        "Clusters are states. Only the bootstrap repeats the first stage; its $p$ value is that of "
        "a $t$ test with the bootstrap's error.",
    ),
    "responses_lagged": (
        "Last year's scarcity, investment and wages",
        "responses",
        "2.A.7",
        "Clusters are states.",
    ),
}


def parameters(tables: Tables, bases: Bases, files: Files) -> None:
    rows = []
    for name, group in tables["params_model"].groupby("parameter", sort=False):
        symbol = LATEX.get(name, "\\" + name)
        meaning = group["description"].iloc[0].split(";")[0].replace("Frechet", "Fréchet")
        meaning = meaning.replace("labour", "labor").replace("licence", "license")
        values = [f"{value:g}" for value in group["value"]]
        rows.append([f"${symbol}$", meaning[0].upper() + meaning[1:], ", ".join(values)])
    save_table(
        pd.DataFrame(rows, columns=["Symbol", "Meaning", "Value"]),
        files,
        caption="Parameters",
        basis=Basis.MODEL,
        note=r"Pairs are for production and services. We use $\lambda = 1/\Gamma(1-1/\kappa)$.",
        replicates="Table 2.3",
    )


def thresholds(tables: Tables, bases: Bases, files: Files) -> None:
    table = tables["params_scarcity_thresholds"].drop(columns="source")
    names = table["statistic"].str.replace(r"_(percent|days)$", r", \1", regex=True)
    table["statistic"] = names.str.replace("_", " ").str.capitalize()
    save_table(
        table.rename(columns=lambda name: name.replace("_", " ").capitalize()),
        files,
        caption="Thresholds of the scarcity index",
        basis=Basis.MODEL,
        formats=".1f",
        replicates="Table 2.A.1",
    )


def regions(tables: Tables, bases: Bases, files: Files) -> None:
    table = tables["params_regions"]
    labels = table["iab_name"] + " (" + table["iab_code"].astype(str).str.zfill(5) + ")"
    members = labels.groupby(table["region_code"]).agg(", ".join)
    column = "Labor market regions of the IAB, with their codes"
    save_table(
        pd.DataFrame({"Region": members.index, column: members.to_numpy()}),
        files,
        caption="The labor market regions",
        basis=Basis.MODEL,
        wrap={column: 0.85},
        replicates="Table 2.A.2",
    )


def variants(tables: Tables, bases: Bases, files: Files) -> None:
    paths = {n: changes(transition(tables["projected"], n)) for n in ("full", "entrants", "late")}
    table = pd.concat([tables["variants"], pd.DataFrame(paths).T]).loc[list(VARIANTS)]
    levels = [(name, domain.title()) for name in ("Wages", "Technology") for domain in DOMAINS]
    table.columns = pd.MultiIndex.from_tuples([("", "Interest"), *levels])
    for position, name in enumerate(("Kind", "Variant")):
        table.insert(position, ("", name), [labels[position] for labels in VARIANTS.values()])
    save_table(
        table,
        files,
        caption=f"Changes from {BASE_YEAR} to {END_YEAR} under other assumptions",
        basis=bases["model"],
        note="The interest rate in percentage points, the rest in percent. Each row changes one "
        "thing, and growth is fitted anew.",
        formats="+.2f",
        panels=("", "Kind"),
    )


def elasticities(tables: Tables, bases: Bases, files: Files) -> None:
    table = tables["elasticities"]
    save_table(
        pd.DataFrame(
            {
                "Parameter": table["parameter"].str.replace("_", " ").str.capitalize(),
                "Symbol": table["parameter"].map(SYMBOLS).map(_as_mathematics),
                "Sector or move": table["entry"],
                f"Level in {BASE_YEAR}": table["level"],
                f"Rise to {END_YEAR}": table["headline"],
            }
        ),
        files,
        caption="Elasticities of technology in production",
        basis=bases["model"],
        note="The percent by which the level, or its rise, changes with one percent of the "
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


def regression_table(name: str, tables: Tables, bases: Bases, files: Files) -> None:
    caption, basis_name, number, note = REGRESSIONS[name]
    published = tables["published_regressions"].rename(
        columns={"coefficient": "paper", "standard_error": "paper_se"}
    )
    key = ["table", "model", "regressor"]
    fits = published.loc[published["table"] == name, [*key, "paper", "paper_se"]].merge(
        tables["regressions"], on=key
    )
    is_response, in_panels = name.startswith("responses"), fits["regressor"].nunique() > 1
    digits = ".3f" if is_response or in_panels else ".2f"
    columns = {
        ("", "Estimate"): ("coefficient", digits),
        ("Standard error", "Classic"): ("se_classical", digits),
        ("Standard error", "Cluster"): ("se_clustered", digits),
        ("Standard error", "Wild"): ("se_bootstrap", digits),
        ("$p$ value", "Classic"): ("p_classical", ".3f"),
        ("$p$ value", "Wild"): ("p_bootstrap", ".3f"),
        ("$R^2$", "Plain"): ("r_squared", ".2f"),
        ("$R^2$", "Adj."): ("adjusted_r_squared", ".2f"),
        ("", "$N$"): ("observations", ",.0f"),
        ("Paper", "Est."): ("paper", ".2f"),
        ("Paper", "S.e."): ("paper_se", ".2f"),
    }
    labels = {("", "Sample"): fits["model"].map(LABELS)}
    if name == "retirement_units":
        labels["", "Sample"] = labels["", "Sample"].str.replace("^2", "Occupations, 2", regex=True)
    if in_panels:
        labels["", "Domain" if is_response else "Indicator"] = fits["regressor"].map(LABELS)
    table = pd.DataFrame(labels | {head: fits[column] for head, (column, _) in columns.items()})
    if not in_panels:
        note += " The regressor is the share within five years of retirement, five years earlier."
    draws = fits["draws"].iloc[0]
    note += f" Wild: {draws:,} bootstrap draws, so a $p$ value of 0.05 has a simulation error of"
    note += f" {(0.05 * 0.95 / draws) ** 0.5:.1g}."
    if bases[basis_name] == Basis.STAND_IN:
        note += f" {_planted(name)} These estimates say nothing about Germany."
    save_table(
        table,
        files,
        caption=caption,
        basis=bases[basis_name],
        note=note,
        formats={head: spec for head, (_, spec) in columns.items()},
        panels=("", "Sample") if in_panels else None,
        replicates=f"Table {number}",
    )


def _planted(name: str) -> str:
    if name.startswith("retirement"):
        return f"The stand-in plants {AGING_EFFECT:g} for the share within five years."
    pairs = "; ".join(f"{outcome} {a:g} and {b:g}" for outcome, (a, b) in RESPONSES.items())
    return f"The stand-in plants these effects of current scarcity: {pairs}."

"""The regressions, each beside the paper's estimates."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.config import STUDY
from dissertation.demography.chapter.data.stand_in_slots import AGING_EFFECT, RESPONSES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import Decorator, exhibit
from dissertation.pipeline.exhibits.tables import Table

LABELS = {
    "kldb1988": "2000–2011", "kldb2010": "2012–2019", "siab": "SIAB, 2012–2019",
    "agency": "Agency, 2015–2023", "region": "Regions, 2000–2019", "state": "States, 2000–2019",
    "share_5": "Within 5 years", "share_10": "Within 10 years", "median_age": "Median age",
    "machines": "Log investment per worker: machines and other assets",
    "structures": "Log investment per worker: structures", "wage": "Log wage per hour",
    "production": "Production", "services": "Services",
}  # fmt: skip
NOTES = {
    "retirement": "Units are pairs of a region and an occupation; clusters are regions.",
    "retirement_sources": "Clusters are regions. The paper's two column heads are exchanged here.",
    "retirement_units": "Clusters are the units.",
    "retirement_indicators": "The share within ten years of retirement is lagged by ten years, "
    "the others by five. Units and clusters are regions or states.",
    "responses": "Clusters are states.",
    "responses_predicted": "Clusters are states. Only the bootstrap repeats the first stage; "
    "its $p$ value is that of a $t$ test with the bootstrap's error.",
    "responses_lagged": "Clusters are states.",
}


def _declared(name: str, caption: str, number: str) -> Decorator:
    files = [config.RESPONSE_FITS if name.startswith("responses") else config.AGING_FITS]
    files += [config.AGENCY_FITS] * (name == "retirement_sources")
    given = {"name": name, "results": files, "bases": files}
    return exhibit(STUDY, name, caption=caption, replicates=f"Table {number}", given=given)


@_declared("retirement", "Aging and labor scarcity", "2.1")
@_declared("retirement_sources", "Aging and labor scarcity in two sources", "2.A.3")
@_declared("retirement_units", "Aging and labor scarcity with other units", "2.A.4")
@_declared("retirement_indicators", "Aging and labor scarcity with other indicators", "2.A.5")
@_declared("responses", "Scarcity, investment and wages", "2.2")
@_declared("responses_predicted", "Predicted scarcity, investment and wages", "2.A.6")
@_declared("responses_lagged", "Last year's scarcity, investment and wages", "2.A.7")
def regression_table(
    name: str,
    results: list[pd.DataFrame],
    bases: list[Basis],
    printed: Annotated[Path, config.PRINTED_FITS],
) -> Table:
    note = NOTES[name]
    published = pd.read_csv(printed).rename(
        columns={"coefficient": "paper", "standard_error": "paper_se"}
    )
    key = ["table", "model", "regressor"]
    fits = published.loc[published["table"] == name, [*key, "paper", "paper_se"]].merge(
        pd.concat(results), on=key
    )
    is_response = name.startswith("responses")
    in_panels = fits["regressor"].nunique() > 1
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
    if Basis.STAND_IN in bases:
        note += f" {_planted(name)} These estimates say nothing about Germany."
    formats = {head: spec for head, (_, spec) in columns.items()}
    return Table(table, note, formats=formats, panels=("", "Sample") if in_panels else None)


def _planted(name: str) -> str:
    if name.startswith("retirement"):
        return f"The stand-in plants {AGING_EFFECT:g} for the share within five years."
    pairs = "; ".join(f"{outcome} {a:g} and {b:g}" for outcome, (a, b) in RESPONSES.items())
    return f"The stand-in plants these effects of current scarcity: {pairs}."

"""Thirteen US industries by month, from the files of the Bureau of Labor Statistics."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter.config import INDUSTRIES_PANEL, US_FILES
from dissertation.mismatch.chapter.data.stand_in_public import simulate_industries
from dissertation.pipeline.declare import step


@dataclass(frozen=True)
class Industry:
    """An industry's names in each file. JOLTS also has nested totals, which are not among them."""

    cps: str
    jolts: tuple[str, ...]
    naics: tuple[str, ...]


INDUSTRIES = {
    "Mining": Industry("mining", ("Mining and logging",), ("21",)),
    "Construction": Industry("const", ("Construction",), ("23",)),
    "Durable goods": Industry("dur", ("Durable goods manufacturing",), ("31-33",)),
    "Nondurable goods": Industry("nondur", ("Nondurable goods manufacturing",), ("31-33",)),
    "Trade": Industry("trade", ("Wholesale trade", "Retail trade"), ("42", "44-45")),
    "Transport, utilities": Industry(
        "trans", ("Transportation, warehousing, and utilities",), ("22", "48-49")
    ),
    "Information": Industry("info", ("Information",), ("51",)),
    "Finance": Industry("fin", ("Financial activities",), ("52", "53")),
    "Business services": Industry(
        "profserv", ("Professional and business services",), ("54", "55", "56")
    ),
    "Education, health": Industry("edhealth", ("Education and health services",), ("61", "62")),
    "Leisure, hospitality": Industry("accom", ("Leisure and hospitality",), ("71", "72")),
    "Other services": Industry("other", ("Other services",), ("81",)),
    "Government": Industry("gov", ("Government",), ("99",)),
}
MANUFACTURING = ("Durable goods", "Nondurable goods")
JOLTS_SERIES = {
    "vacancies": "job openings",
    "hires": "hires",
    "job_losses": "layoffs and discharges",
}


@step(INDUSTRIES_PANEL)
def prepare_industries(files: Annotated[Mapping[str, Path], US_FILES]) -> pd.DataFrame:
    panel = read_industries(files) if all(files.values()) else simulate_industries(list(INDUSTRIES))
    return with_adjusted_searchers(panel)


def read_industries(files: Mapping[str, Path]) -> pd.DataFrame:
    """One row for each month `t` of JOLTS and industry, in persons.

    `employment` and `productivity`, the median wage, are those of May 2021 throughout.
    `all_unemployed` and `all_employed` are national totals, which end earlier.
    """
    cps = pd.read_csv(files["cps"], parse_dates=["Date"])
    unemployed = cps.pivot(index="Date", columns="short_names", values="Unemployment")
    jolts = pd.read_csv(files["jolts"], skiprows=3, index_col=["Series", "Industry"])
    jolts = jolts.drop(columns="Series ID").dropna(axis=1, how="all")
    jolts.columns = pd.to_datetime(jolts.columns.str.split().str.join(" "), format="%b %Y")
    sectors = _all_occupations(files["oews"])
    totals = {f"all_{name}": _national(files[name]) for name in ("unemployed", "employed")}

    frames = {}
    for name, industry in INDUSTRIES.items():
        thousands = {
            column: jolts.loc[series].loc[list(industry.jolts)].sum(skipna=False)
            for column, series in JOLTS_SERIES.items()
        }
        thousands |= {"unadjusted_searchers": unemployed[industry.cps], **totals}
        jobs, wages = sectors.loc[list(industry.naics)].to_numpy().T
        frames[name] = 1e3 * pd.DataFrame(thousands, jolts.columns)
        frames[name]["employment"] = jobs.sum()
        frames[name]["productivity"] = jobs @ wages / jobs.sum()

    # The wage survey does not split manufacturing. This split gives both halves one mean loss rate.
    layoffs = {name: frames[name]["job_losses"].sum() for name in MANUFACTURING}
    for name in MANUFACTURING:
        frames[name]["employment"] *= layoffs[name] / sum(layoffs.values())
    return pd.concat(frames, names=["sector", "t"]).reset_index()


def with_adjusted_searchers(panel: pd.DataFrame) -> pd.DataFrame:
    """Add `searchers` without their seasons, since vacancies and hires come without theirs.

    A month's factor is the median ratio to the centered 12-month mean, so that 2020 cannot bend it.
    """
    raw = panel.pivot(index="t", columns="sector", values="unadjusted_searchers")
    trend = raw.rolling(12).mean().rolling(2).mean().shift(-6)
    factors = (raw / trend).groupby(raw.index.month).median()
    adjusted = raw / (factors / factors.mean()).loc[raw.index.month].to_numpy()
    return panel.join(adjusted.stack().rename("searchers"), on=["t", "sector"])


def _all_occupations(path: Path) -> pd.DataFrame:
    table = pd.read_excel(path, usecols=["NAICS", "OCC_CODE", "TOT_EMP", "A_MEDIAN"], dtype=str)
    totals = table[table["OCC_CODE"] == "00-0000"].set_index("NAICS")
    return totals[["TOT_EMP", "A_MEDIAN"]].astype(float)


def _national(path: Path) -> pd.Series:
    return pd.read_csv(path, index_col="DATE", parse_dates=True, date_format="%d/%m/%Y").iloc[:, 0]

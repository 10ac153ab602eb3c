"""The public files, as they come, turned into tidy series."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from dissertation.covid.chapter.config import RKI_AGES, STATES


def cases_by_age(path: Path) -> pd.DataFrame:
    """By report date. The column "all" includes cases of unknown age."""
    raw = pd.read_csv(path, parse_dates=["Meldedatum"])
    totals = raw.pivot(index="Meldedatum", columns="Altersgruppe", values="Faelle_gesamt")
    names = {label: str(age) for age, label in RKI_AGES.items()} | {"00+": "all"}
    return totals[list(names)].rename(columns=names).diff().dropna()


def cases_by_state(paths: Mapping[str, Path]) -> pd.DataFrame:
    return pd.DataFrame({state: _dated(p, "Date", "\t")["Cases_New"] for state, p in paths.items()})


def deaths(path: Path) -> pd.Series:
    """By day of publication."""
    return _dated(path, "Berichtsdatum")["Todesfaelle_gesamt"].asfreq("D").ffill().diff()


def reproduction_number(path: Path) -> pd.Series:
    return _dated(path, "Datum")["PS_7_Tage_R_Wert"]


def cases_by_onset(path: Path) -> pd.Series:
    """From the same file. The RKI imputes the onsets that were not reported."""
    return _dated(path, "Datum")["PS_COVID_Faelle"]


def b117_share(path: Path) -> pd.Series:
    """Weekly shares, dated on the Thursday of their week."""
    raw = pd.read_csv(path).dropna(subset="week")
    dates = [pd.Timestamp.fromisocalendar(2021, int(week), 4) for week in raw["week"]]
    return pd.Series(raw["pct_b117"].astype(float).to_numpy() / 100, dates)


def first_doses(path: Path) -> pd.Series:
    return _dated(path, "date", "\t")["personen_erst_kumulativ"]


def workplace_mobility(paths: Mapping[str, Path]) -> pd.DataFrame:
    """Percent change against the baseline, by state."""
    raw = pd.concat(pd.read_csv(path, parse_dates=["date"]) for path in paths.values())
    change = raw.dropna(subset="iso_3166_2_code").pivot(
        index="date", columns="iso_3166_2_code", values="workplaces_percent_change_from_baseline"
    )
    return change.rename(columns=lambda code: code.removeprefix("DE-"))


def stringency(path: Path) -> pd.Series:
    row = pd.read_csv(path).set_index("country_code").loc["DEU"]
    dates = pd.to_datetime(row.index, format="%d%b%Y", errors="coerce")
    return pd.Series(row[dates.notna()].to_numpy(float), dates.dropna())


def ever_tested(path: Path) -> pd.Series:
    return _dated(path, "date")["share_ever_had_a_rapid_test"]


def tested_weekly(path: Path) -> pd.Series:
    """The share who report one test a week or more."""
    return _dated(path, "date").filter(regex="per_week$|share_weekly").sum(axis=1)


def counties(path: Path) -> pd.DataFrame:
    residents = pd.read_csv(path, sep=";").groupby("Kreisschlüssel")["Bevölkerung"].sum()
    state = [list(STATES)[key // 1000 - 1] for key in residents.index]
    return pd.DataFrame({"county": residents.index, "state": state, "residents": residents.array})


def age_shares(path: Path) -> pd.Series:
    """By year of age at the end of 2018; the last is 85 and over."""
    counts = pd.read_csv(path, sep=";", skiprows=7, nrows=86, header=None).iloc[:, -1]
    return counts / counts.sum()


def household_size_shares(path: Path) -> pd.Series:
    """In 2019; the last is six and more."""
    raw = pd.read_csv(path, sep="\t", compression="gzip", index_col=0).rename(columns=str.strip)
    percent = raw.loc[[f"{size},DE" for size in (1, 2, 3, 4, 5, "GE6")], "2019"].astype(float)
    return (percent / percent.sum()).set_axis(range(1, 7))


def employment_rates(path: Path) -> pd.Series:
    """By lowest age, as the mean of men and women, since POLYMOD's households have no sex."""
    raw = pd.read_csv(path)
    lowest = raw["age_group"].str.extract(r"(\d+)", expand=False).astype(int)
    rates = (raw[["men", "women"]].mean(axis=1) / 100).set_axis(lowest)
    return pd.concat([pd.Series({0: 0.0}), rates])


def polymod_households(paths: Mapping[str, Path]) -> pd.DataFrame:
    """The members of the German households that report everyone's age."""
    homes = pd.read_csv(paths["common"]).query("country == 'DE'").merge(pd.read_csv(paths["extra"]))
    ages = homes.filter(like="hh_age_")
    members = ages[ages.notna().sum(axis=1) == homes["hh_size"]].stack().dropna()
    return pd.DataFrame(
        {"household": members.index.get_level_values(0), "age": members.to_numpy().astype(int)}
    )


def _dated(path: Path, column: str, separator: str = ",") -> pd.DataFrame:
    return pd.read_csv(path, sep=separator, index_col=column, parse_dates=True)

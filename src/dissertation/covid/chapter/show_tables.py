"""The chapter's tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dissertation.covid.chapter.fit import Runs, error_of_mean, recorded
from dissertation.covid.chapter.labels import VARIANT_LABELS
from dissertation.covid.chapter.published import Published

TURNING_POINTS = ("2020-11-05", "2020-12-22", "2021-02-14", "2021-04-25", "2021-05-31")
CONTACT_KINDS = {
    "work_daily": ("Work, daily", "work_recurrent_daily"),
    "work_weekly": ("Work, weekly", "work_recurrent_weekly"),
    "other_daily": ("Other, daily", "other_recurrent_daily"),
    "other_weekly": ("Other, weekly", "other_recurrent_weekly"),
}


def day_label(date: str) -> str:
    day = pd.Timestamp(date)
    return f"{day.day} {day.month_name()[:3]}"


def population_table(
    persons: pd.DataFrame, memberships: pd.DataFrame, published: Published
) -> pd.DataFrame:
    size = persons.groupby("household").size()
    rows = [
        ("Size", "Persons, thousands", len(persons) / 1000, np.nan),
        ("Size", "Persons per household", size.mean(), np.nan),
    ]
    for name, share in persons["occupation"].value_counts(normalize=True).items():
        rows.append(("Occupation, percent", name.capitalize(), 100 * share, np.nan))
    partners = dict.fromkeys(CONTACT_KINDS, 0)
    for network, groups in memberships.groupby("network")["group"]:
        sizes = np.bincount(groups)
        for kind in filter(network.startswith, CONTACT_KINDS):
            partners[kind] += int((sizes * (sizes - 1)).sum())
    for kind, (label, table) in CONTACT_KINDS.items():
        n = (persons["occupation"] == "worker").sum() if "work" in kind else len(persons)
        in_diaries = sum(k * p for k, p in published.n_contacts(table).items())
        rows.append(
            ("Recurrent contacts per worker or person", label, partners[kind] / n, in_diaries)
        )
    return pd.DataFrame(rows, columns=["Kind", "Quantity", "Population", "Diaries"])


def switch_table(variants: Mapping[str, Runs], observed: pd.DataFrame) -> pd.DataFrame:
    def levels(cases: pd.Series) -> dict[tuple[str, str], float]:
        return {("Cases per million", day_label(day)): cases[day] for day in TURNING_POINTS}

    rows: list[dict[tuple[str, str], Any]] = []
    if (data := recorded(observed)) is not None:
        rows.append({("", "Variant"): "Data"} | levels(data))
    for name, label in VARIANT_LABELS.items():
        runs = variants[name]
        fit = {("", "Error"): error_of_mean(runs, observed), ("", "Runs"): len(runs)}
        rows.append({("", "Variant"): label} | levels(runs.cases().mean(axis=1)) | fit)
    table = pd.DataFrame(rows, columns=list(rows[-1]))
    return table.set_axis(pd.MultiIndex.from_tuples(table.columns), axis=1)

"""The effects of the scenarios, by specification and by switch."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from dissertation.covid.chapter.effects import RANDOM_TESTS, SCHOOLS, WORK, Effect
from dissertation.covid.chapter.experiments import CHANNELS, FACTORS, FORECASTS
from dissertation.covid.chapter.labels import (
    ARMS,
    PLAYERS,
    PROFILE_LABELS,
    SPECIFICATION_LABELS,
    VARIANT_LABELS,
)
from dissertation.covid.chapter.scenario_findings import TARGETS, Effects


def _players(game: str, players: Iterable[str]) -> dict[str, str]:
    return {f"{game}_{player}": PLAYERS[player] for player in players}


def _arms(names: Iterable[str], suffix: str = "") -> dict[str, str]:
    return {name + suffix: ARMS[name] for name in names}


MAIN = {
    "Shapley shares of the three factors": _players("factors", FACTORS),
    "Shapley shares of the channels of testing": _players("channels", CHANNELS),
    "Work: change in infections": _arms(WORK),
    "Schools and childcare: change in infections": _arms(SCHOOLS),
}
FURTHER = {
    **{f"{label}: Shapley shares": _players(p, FACTORS) for p, label in PROFILE_LABELS.items()},
    "Tests by lot: change in infections": _arms(RANDOM_TESTS),
    "Tests by lot: change in the number of tests": _arms(RANDOM_TESTS, "_tests"),
    "Forecasts: recorded cases per million on 31 May": _arms(f"forecast_{f}" for f in FORECASTS),
}


def effect_table(effects: Effects, targets: Mapping[str, float]) -> pd.DataFrame:
    paper = {effect: targets[target] for target, effect in TARGETS.items()}
    rows = [
        (panel, label, paper.get(name), (e := effects[name]).value, e.bounds(), e.n_runs)
        for panel, labels in (MAIN | FURTHER).items()
        for name, label in labels.items()
    ]
    return pd.DataFrame(rows, columns=["Kind", "Effect", "Paper", "Ours", "Interval", "Runs"])


def survival_table(effects: Mapping[str, Effects]) -> pd.DataFrame:
    """Rows that only the published specification has are left out."""
    columns = {
        tuple(SPECIFICATION_LABELS[name].split(", ")): effects[name]
        for name in ("as_published", "refit_as_published", "refit_as_described")
    }
    rows: list[list[Any]] = []
    for panel, labels in MAIN.items():
        for name in filter(effects["refit_as_described"].__contains__, labels):
            rows.append([panel, labels[name], *(_cell(c.get(name)) for c in columns.values())])
    header = [("", "Kind"), ("", "Effect"), *((a, b.capitalize()) for a, b in columns)]
    return pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples(header))


def switch_effect_table(own: Effects, effects: Mapping[str, Effects]) -> pd.DataFrame:
    rows = [
        (
            label,
            *map(_cell, (own.get(name), *map(effects[name].get, ("attendance_low", "no_tests")))),
        )
        for name, label in VARIANT_LABELS.items()
    ]
    columns = ["Variant", "The switch itself", ARMS["attendance_low"], "No rapid tests"]
    return pd.DataFrame(rows, columns=columns)


def _cell(effect: Effect | None) -> str | None:
    return None if effect is None else f"{effect.text()} ({effect.n_runs})"

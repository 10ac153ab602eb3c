"""A scenario as plain data, and the model that holds from its first day on."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.checks import Date, Path
from dissertation.covid.interventions import Isolation, PcrTests, Policies, RapidTests, Vaccination
from dissertation.covid.model import Model
from dissertation.covid.networks import SETTINGS
from dissertation.covid.schedule import INTERVALS, SHARES
from dissertation.covid.seeding import Seeding

# By part of the model: what its entries are called, and which can change on the way.
PARTS = {
    "policies": ("policy", [f.name for f in fields(Policies)]),
    "isolation": ("rule", [f.name for f in fields(Isolation)]),
    "rapid_tests": ("input", [f.name for f in fields(RapidTests)]),
    "pcr_tests": ("input", [f.name for f in fields(PcrTests)]),
    "vaccination": ("input", ["share"]),
}
STEPWISE = {"school_rotation", "vacation", *INTERVALS}  # whole numbers
BY_DATE = {
    *("work_attendance", "school_attendance", "childcare_attendance", "hygiene"),
    *("other_multiplier", "share_detected", "share_symptomatic", "share", *SHARES, *STEPWISE),
}
BY_DAYS = {"sensitivity", "days_to_result"}
STRAIN_INPUTS = ("infectiousness", "imports_per_100k")
Changes = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Changes to a model that hold from the morning of `start`. A TOML file can state one.

    Each part maps names, as in the `Model`, to new values. What can vary by date takes:

    - a number, for all days, regions and ages;
    - `{"times": factor}`, for a multiple of the baseline, with shares capped at 1;
    - `{date: value, ...}`, for straight lines that lead from the baseline's value on the eve of
      `start` through these points and then stay level. Whole numbers move in steps.

    Attributes:
        start: The first day with the changes, within the model's period.
        name: A label for messages and output.
        policies, isolation, pcr_tests: New values for fields of `Policies`, `Isolation` and
            `PcrTests`, such as `policies={"work_attendance": {"times": 0.8}}`.
        vaccination: Its `share` is cumulative, and `times` multiplies the doses from `start` on.
        rapid_tests: A new `sensitivity` is the whole profile, unless `sensitivity_when_over` is
            given with it.
        beta, seasonality: New values by setting; `beta` also takes the name of a network.
        strains: By name, an `infectiousness` on the scale of the model's strains, and daily
            `imports_per_100k` on top of the model's. A new strain needs both. The other strains
            keep their infection probabilities.
    """

    start: Date
    name: str = "scenario"
    policies: Changes = field(default_factory=dict)
    isolation: Changes = field(default_factory=dict)
    rapid_tests: Changes = field(default_factory=dict)
    pcr_tests: Changes = field(default_factory=dict)
    vaccination: Changes = field(default_factory=dict)
    beta: Changes = field(default_factory=dict)
    seasonality: Changes = field(default_factory=dict)
    strains: Mapping[str, Changes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.date(self.start, f"The start of the scenario {self.name!r}")
        place = f"The scenario {self.name!r}"
        for part in (*PARTS, "beta", "seasonality", "strains"):
            if not isinstance(getattr(self, part), Mapping):
                raise ValueError(f"{place}: {part} must map names to new values.")
        for part, (kind, names) in PARTS.items():
            checks.known(getattr(self, part), names, f"{place}, under {part},", kind)
        checks.known(self.seasonality, SETTINGS, f"{place}, under seasonality,", "setting")
        for strain, inputs in self.strains.items():
            if not isinstance(inputs, Mapping):
                raise ValueError(f"{place}: strains.{strain} needs {' or '.join(STRAIN_INPUTS)}.")
            checks.known(inputs, STRAIN_INPUTS, f"{place}, under strains.{strain},", "input")


def changed_model(model: Model, scenario: Scenario) -> Model:
    """The model for a branch on the scenario's first day. It does not describe earlier days."""
    start = checks.date(scenario.start, "start")
    dates = model._schedule.open_dates
    if not dates[0] <= start <= dates[-1]:
        raise ValueError(
            f"The scenario {scenario.name!r} starts on {start:%Y-%m-%d}, outside the simulated "
            f"period from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}."
        )
    try:
        return _Editor(model, start).apply(scenario)
    except ValueError as error:
        raise ValueError(f"The scenario {scenario.name!r}: {error}") from None


class _Editor:
    def __init__(self, model: Model, start: pd.Timestamp) -> None:
        self._model = model
        self._start = start
        self._dates = model._schedule.dates

    def apply(self, scenario: Scenario) -> Model:
        model = self._model
        parts: dict[str, Any] = {
            part: self._part(part, changes)
            for part in PARTS
            if (changes := getattr(scenario, part))
        }
        settings = {network.name: network.setting for network in model.population.networks}
        checks.known(scenario.beta, [*SETTINGS, *settings], "beta", "setting")
        beta = dict(model.beta)
        seasonality = dict(model.seasonality)
        for key, change in scenario.beta.items():
            before = model.beta.get(key, model.beta.get(settings.get(key, key), 0.0))
            beta[key] = self._path(before, change, f"beta.{key}")
        for key, change in scenario.seasonality.items():
            seasonality[key] = self._path(seasonality.get(key, 0.0), change, f"seasonality.{key}")
        strains, seedings = self._strains(scenario.strains)
        # Beta belongs to the most infectious strain, so it has to follow a change at the top.
        if (top := max(strains.values()) / max(model.strains.values())) != 1:
            beta = {key: path * top for key, path in beta.items()}
            if too_high := [key for key, path in beta.items() if np.max(np.asarray(path)) > 1]:
                raise ValueError(f"its strains infect with a probability above 1 in {too_high[0]}.")
        return replace(
            model, **parts, beta=beta, seasonality=seasonality, strains=strains, seedings=seedings
        )

    def _part(self, part: str, changes: Changes) -> Any:
        before = getattr(self._model, part)
        if before is None:
            raise ValueError(f"it changes {part}, which the model does not have.")
        if isinstance(before, Vaccination):
            return replace(before, share=self._doses(before.share, changes["share"]))
        values: dict[str, Any] = {"sensitivity_when_over": None} if "sensitivity" in changes else {}
        for name, change in changes.items():
            place = f"{part}.{name}"
            if name in BY_DATE:
                values[name] = self._path(getattr(before, name), change, place)
            elif name in BY_DAYS:
                values[name] = _by_days(change, place)
            elif isinstance(getattr(before, name), bool) and not isinstance(change, bool):
                raise ValueError(f"{place} is {change!r}; it must be true or false.")
            elif change is None and name == "sensitivity_when_over":
                values[name] = None
            else:
                values[name] = change
                _number(change, place)
        return replace(before, **values)

    def _doses(self, before: Path, change: Any) -> Path:
        if (factor := _factor(change, "vaccination.share")) is None:
            return self._path(before, change, "vaccination.share")
        old = self._daily(before)
        given = old.shift(fill_value=0).loc[self._start]
        return old.where(self._dates < self._start, given + factor * (old - given)).clip(upper=1)

    def _strains(self, changes: Mapping[str, Changes]) -> tuple[dict[str, float], list[Seeding]]:
        strains = dict(self._model.strains)
        seedings = list(self._model.seedings)
        for strain, inputs in changes.items():
            place = f"strains.{strain}"
            if strain not in strains and (absent := [n for n in STRAIN_INPUTS if n not in inputs]):
                raise ValueError(f"{place} is a new strain, so it needs {absent[0]}.")
            if "infectiousness" in inputs:
                name = f"{place}.infectiousness"
                strains[strain] = _number(inputs["infectiousness"], name)
                checks.within(strains[strain], name, 1e-9, np.inf)
            if "imports_per_100k" in inputs:
                name = f"{place}.imports_per_100k"
                change = inputs["imports_per_100k"]
                if _factor(change, name) is not None:
                    raise ValueError(f"{name} adds to the model's imports, so it takes no 'times'.")
                imports = self._path(0.0, change, name).loc[self._start :]
                checks.within(imports, name, 0, 100_000)
                seedings.append(Seeding(rate=imports / 100_000, strain=strain))
        return strains, seedings

    def _daily(self, path: Path) -> Any:
        """On all the model's days. A path that begins after the burn-in gets its first value."""
        if isinstance(path, pd.Series | pd.DataFrame):
            return checks.dated(path, "A path").reindex(self._dates).bfill().astype(float)
        return pd.Series(float(path), self._dates)

    def _path(self, before: Path, change: Any, name: str) -> Any:
        old = self._daily(before)
        is_stepwise = name.rpartition(".")[2] in STEPWISE
        new = old.copy()
        later = self._dates >= self._start
        if (factor := _factor(change, name)) is not None:
            new.loc[later] = (factor * old.loc[later]).clip(upper=None if is_stepwise else 1)
        elif isinstance(change, Mapping | pd.Series):
            points = _points(change, name)
            days = (points.index - self._start).days.to_numpy()
            if days[0] < 0:
                raise ValueError(
                    f"{name} has a value for {points.index[0]:%Y-%m-%d}, "
                    "before the scenario's start."
                )
            eve = np.atleast_1d(old.iloc[max(0, int(later.argmax()) - 1)])
            if days[0] > 0:
                days = np.append(-1, days)
                paths = [np.append(level, points) for level in eve]
            else:
                paths = [points.to_numpy()] * len(eve)
            at = np.arange(later.sum())
            if is_stepwise:
                at = days[np.searchsorted(days, at, side="right") - 1]
            lines = np.column_stack([np.interp(at, days, path) for path in paths])
            new.loc[later] = lines if old.ndim == 2 else lines[:, 0]
        else:
            new.loc[later] = _number(change, name)
        return new


def _number(value: Any, name: str) -> float:
    if not isinstance(value, numbers.Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} is {value!r}, which is not a number.")
    return float(value)


def _factor(change: Any, name: str) -> float | None:
    if not isinstance(change, Mapping) or "times" not in change:
        return None
    if len(change) > 1:
        raise ValueError(f"{name} takes either 'times' or values by date, not both.")
    factor = _number(change["times"], f"{name}.times")
    return float(checks.within(factor, f"{name}.times", 0, np.inf))


def _points(change: Mapping[Any, Any] | pd.Series, name: str) -> pd.Series:
    if len(change) == 0:
        raise ValueError(f"{name} has no dates.")
    dates = [checks.date(date, f"A key of {name}") for date, _ in change.items()]
    values = [_number(value, f"{name} on {date}") for date, value in change.items()]
    return checks.dated(pd.Series(values, dates), name).sort_index()


def _by_days(change: Any, name: str) -> dict[int, float]:
    """TOML has only strings as keys."""
    try:
        return {int(str(days)): float(value) for days, value in change.items()}
    except (AttributeError, TypeError, ValueError):
        raise ValueError(f"{name} must map whole numbers of days to probabilities.") from None

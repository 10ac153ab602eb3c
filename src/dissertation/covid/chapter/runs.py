"""One run as one flat table of counts by date."""

import functools
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from dissertation.covid import Results, simulate
from dissertation.covid.chapter.germany import Germany, read_germany, setting_of
from dissertation.covid.chapter.switches import Switches

_Stamped = tuple[tuple[str, Path, int], ...]


def simulate_germany(
    data: Mapping[str, Path], tables: Mapping[str, Path], switches: Switches, seed: int
) -> pd.DataFrame:
    germany = _germany(_stamped(data), _stamped(tables))
    return flatten(simulate(germany.model(switches), seed=seed))


def flatten(results: Results) -> pd.DataFrame:
    """The daily totals, then columns named "<breakdown>/<outcome>/<group>"."""
    cases = ["persons", "new_recorded"]
    breakdowns = {
        "age": results.by_age[[*cases, "infected", "infected_and_known", "vaccinated"]],
        "state": results.by_region[cases],
        "strain": results.by_strain,
        "rapid": results.rapid_tests,
    }
    columns = {
        f"{name}/{outcome}/{group}": values
        for name, table in breakdowns.items()
        for (outcome, group), values in table.unstack().items()
    }
    for setting, infections in results.by_network.T.groupby(setting_of).sum().iterrows():
        columns[f"setting/new_infections/{setting}"] = infections
    return results.daily.join(pd.DataFrame(columns))


def _stamped(paths: Mapping[str, Path]) -> _Stamped:
    return tuple((name, path, path.stat().st_mtime_ns) for name, path in paths.items())


@functools.lru_cache(maxsize=1)
def _germany(*files: _Stamped) -> Germany:
    """Loading costs more than a run, so a worker keeps the population for its next task."""
    return read_germany(*({name: path for name, path, _ in part} for part in files))

"""Which specifications are simulated, with which scenarios, and how often."""

from dataclasses import dataclass
from pathlib import Path

from dissertation.covid.chapter.declarations import COVID
from dissertation.covid.chapter.switches import SWITCHES, Switches, as_described, as_published
from dissertation.pipeline.settings import by_profile


@dataclass(frozen=True)
class Specification:
    """`n_seeds` is by family of scenarios, as in `experiments.py`; the baseline has the most."""

    switches: Switches
    estimate: str | None  # None for the published parameters
    n_seeds: dict[str, int]

    def families(self, seed: int) -> tuple[str, ...]:
        return tuple(family for family, n_seeds in self.n_seeds.items() if seed < n_seeds)


_MAIN = by_profile(smoke=2, default=3, paper=30)
_SIDE = by_profile(smoke=1, default=2, paper=10)
_CORE = ("factors", "home_office")
_DETAIL = ("channels", "work", "schools")

# One switch at a time, and then all, at the published parameters.
SWITCHED = {name: Switches(**{name: True}) for name in SWITCHES} | {"as_described": as_described}
PRESETS = {"as_published": as_published, "as_described": as_described}
SPECIFICATIONS = {
    "as_published": Specification(
        as_published,
        None,
        dict.fromkeys(_CORE + _DETAIL, _MAIN)
        | dict.fromkeys(("random_tests", "forecasts", "sensitivity"), _SIDE),
    ),
    "refit_as_published": Specification(as_published, "as_published", dict.fromkeys(_CORE, _SIDE)),
    "refit_as_described": Specification(
        as_described, "as_described", dict.fromkeys(_CORE, _MAIN) | dict.fromkeys(_DETAIL, _SIDE)
    ),
} | {
    name: Specification(switches, None, {"more_home_office": _SIDE})
    for name, switches in SWITCHED.items()
}


def _files(folder: str) -> dict[str, list[Path]]:
    return {
        name: [
            COVID.result(f"{folder}/{name}_{s}.parquet") for s in range(max(spec.n_seeds.values()))
        ]
        for name, spec in SPECIFICATIONS.items()
    }


RUNS, BRANCHES = _files("runs"), _files("branches")

"""Which specifications are simulated, with which scenarios, and how often."""

from dataclasses import dataclass
from pathlib import Path

from dissertation.covid.chapter.inputs import STUDY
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


def _seeds(*families: str, smoke: int = 1, default: int = 2) -> dict[str, int]:
    return dict.fromkeys(families, by_profile(smoke=smoke, default=default, paper=30))


# One switch at a time, and then all, at the published parameters.
SWITCHED = {name: Switches(**{name: True}) for name in SWITCHES} | {"as_described": as_described}
PRESETS = {"as_published": as_published, "as_described": as_described}
SPECIFICATIONS = {
    "as_published": Specification(
        as_published,
        None,
        _seeds("home_office", smoke=2, default=3)
        | _seeds("factors", "work", "schools", default=3)
        | _seeds("channels", "random_tests", "forecasts", "sensitivity"),
    ),
    "refit_as_published": Specification(
        as_published,
        "as_published",
        _seeds("home_office") | _seeds("factors", "work", smoke=0, default=0),
    ),
    "refit_as_described": Specification(
        as_described,
        "as_described",
        _seeds("home_office", default=3)
        | _seeds("factors")
        | _seeds("work", smoke=0)
        | _seeds("channels", "schools", smoke=0, default=0),
    ),
} | {
    name: Specification(switches, None, _seeds("more_home_office", "no_tests"))
    for name, switches in SWITCHED.items()
}


def _files(folder: str) -> dict[str, list[Path]]:
    return {
        name: [
            STUDY.result(f"{folder}/{name}_{s}.parquet") for s in range(max(spec.n_seeds.values()))
        ]
        for name, spec in SPECIFICATIONS.items()
    }


RUNS, BRANCHES = _files("runs"), _files("branches")

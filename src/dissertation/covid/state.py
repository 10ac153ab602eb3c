"""All that a run has to remember from one day to the next, and its saved form."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from dissertation.covid.kernel.bitsets import n_words
from dissertation.covid.kernel.records import CASE, N_FLAGS, OUTCOMES
from dissertation.covid.model import Model
from dissertation.covid.schedule import MEMORY_DAYS

FORMAT_VERSION = 1
CHANNELS = ("work", "education", "private", "any")
TEST_COUNTS = ("tests", "positive", "tests_of_infected", "positive_and_infected")
DAILY = ("counts", "by_network", "by_strain", "rapid_tests", "reach")


@dataclass
class State:
    day: int  # the next one to simulate
    n_cases: int
    cases: np.ndarray  # in order of infection, with room to spare
    active: np.ndarray  # the cases that can still matter
    flags: np.ndarray
    tested_on: np.ndarray  # bitsets of the last days' rapid tests, by day modulo MEMORY_DAYS
    positive_on: np.ndarray
    ever_tested: np.ndarray
    counts: np.ndarray  # by day, stratum and outcome
    by_network: np.ndarray  # infections by day and network; seeded ones last
    by_strain: np.ndarray  # by day: infections, then recorded cases, of each strain
    rapid_tests: np.ndarray  # by day, channel and count
    reach: np.ndarray  # by day: persons with a rapid test in the last week, and ever

    @classmethod
    def empty(cls, model: Model) -> "State":
        population = model.population
        days = len(model._schedule.dates)
        words = n_words(len(population))
        return cls(
            day=0,
            n_cases=0,
            cases=np.empty(len(population), CASE),
            active=np.empty(0, np.int32),
            flags=np.zeros((N_FLAGS, words), np.uint64),
            tested_on=np.zeros((MEMORY_DAYS, words), np.uint64),
            positive_on=np.zeros((MEMORY_DAYS, words), np.uint64),
            ever_tested=np.zeros(words, np.uint64),
            counts=np.zeros((days, len(population._stratum_sizes), len(OUTCOMES)), np.int32),
            by_network=np.zeros((days, len(population.networks) + 1), np.int32),
            by_strain=np.zeros((days, 2, len(model.strains)), np.int32),
            rapid_tests=np.zeros((days, len(CHANNELS), len(TEST_COUNTS)), np.int32),
            reach=np.zeros((days, 2), np.int32),
        )

    def arrays(self) -> dict[str, np.ndarray]:
        """Views of the parts that are in use."""
        arrays = {field.name: getattr(self, field.name) for field in fields(self)[2:]}
        arrays |= {name: arrays[name][: self.day] for name in DAILY}
        return arrays | {"cases": self.cases[: self.n_cases]}

    @classmethod
    def from_arrays(cls, model: Model, arrays: dict[str, np.ndarray]) -> "State":
        """A copy, with room for the days and strains of this model."""
        state = cls.empty(model)
        state.day = len(arrays["counts"])
        state.n_cases = len(arrays["cases"])
        state.active = arrays["active"].copy()
        state.make_room(len(model.population))
        for name, array in arrays.items():
            getattr(state, name)[tuple(map(slice, array.shape))] = array
        return state

    def make_room(self, n_more: int) -> None:
        """Pages of memory that are never written cost nothing."""
        if self.n_cases + n_more > len(self.cases):
            larger = np.empty(self.n_cases + 2 * n_more, CASE)
            kept = min(self.n_cases, len(self.cases))
            larger[:kept] = self.cases[:kept]
            self.cases = larger


def to_bytes(state: State, header: dict[str, Any]) -> bytes:
    """A compressed numpy archive without pickles."""
    buffer = io.BytesIO()
    text = json.dumps({"format_version": FORMAT_VERSION, **header})
    arrays: dict[str, Any] = state.arrays()
    np.savez_compressed(buffer, header=np.array(text), **arrays)
    return buffer.getvalue()


def from_bytes(data: bytes) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            arrays = dict(archive)
        header = json.loads(str(arrays.pop("header")))
    except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error):
        raise ValueError("This is not a saved simulation, or it is damaged.") from None
    if header["format_version"] > FORMAT_VERSION:
        raise ValueError(
            f"The saved simulation has format {header['format_version']}, but this version reads "
            f"formats up to {FORMAT_VERSION}. Upgrade the package."
        )
    return arrays, header

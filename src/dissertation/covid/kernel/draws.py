"""Random numbers as hashes of seed, day, purpose and person.

A draw can be looked up in any order, or never. So attendance is the same for every step that asks,
and scenarios share their random numbers.
"""

import hashlib
from typing import Any

import numpy as np

from dissertation.covid.kernel.records import Array, inline

Stream = Any  # a uint64


def stream(seed: int, day: int, purpose: str) -> Stream:
    digest = hashlib.blake2b(f"{seed} {day} {purpose}".encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


@inline
def substream(parent: Stream, person: int, draw: int) -> Stream:
    """The output of SplitMix64 at the position (draw, person)."""
    position = (np.uint64(draw) << np.uint64(32)) | np.uint64(person)
    x = parent + position * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@inline
def uniform(parent: Stream, person: int, draw: int) -> float:
    return np.int64(substream(parent, person, draw) >> np.uint64(11)) * 2.0**-53


@inline
def pick(cdf: Array, u: float) -> int:
    """The first index whose cumulative probability exceeds `u`, for short tables."""
    index = 0
    while index < len(cdf) - 1 and cdf[index] <= u:
        index += 1
    return index


@inline
def bisect(cdf: Array, u: float) -> int:
    """The same for long tables."""
    low, high = 0, len(cdf) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if cdf[middle] <= u else (low, middle)
    return low

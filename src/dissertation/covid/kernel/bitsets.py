"""Sets of persons with a bit for each, which numpy combines 64 persons at a time."""

import numpy as np

from dissertation.covid.kernel.intrinsics import count_ones, prefetch, trailing_zeros
from dissertation.covid.kernel.records import Array, inline, step

ONE = np.uint64(1)
BATCH = 8


def n_words(n_persons: int) -> int:
    return -(-n_persons // 64)


def pack(mask: Array) -> Array:
    packed = np.zeros(8 * n_words(len(mask)), np.uint8)
    packed[: -(-len(mask) // 8)] = np.packbits(mask, bitorder="little")
    return packed.view("<u8")


@step
def size(bits: Array) -> int:
    total = 0
    for position in range(len(bits)):
        total += count_ones(bits[position])
    return total


@inline
def has(bits: Array, person: int) -> bool:
    return (bits[person >> 6] >> np.uint64(person & 63)) & ONE != 0


@inline
def prefetch_bit(bits: Array, person: int) -> None:
    """Start to load a person's bit. In a large population it is seldom in the cache."""
    prefetch(bits, person >> 6)


@inline
def add(bits: Array, person: int, condition: bool = True) -> None:
    bits[person >> 6] |= np.uint64(condition) << np.uint64(person & 63)


@inline
def discard(bits: Array, person: int) -> None:
    bits[person >> 6] &= ~(ONE << np.uint64(person & 63))


def members(bits: Array) -> Array:
    """The persons of a set, in order."""
    persons = np.empty(size(bits) + BATCH, np.uint32)
    _list_members(bits, persons)
    return persons[:-BATCH]


@step
def _list_members(bits: Array, persons: Array) -> None:
    end = 0
    for position, word in enumerate(bits):
        start, end = end, end + count_ones(word)
        while True:
            # A fixed batch needs no prediction of the count. The next word overwrites any excess.
            for seat in range(BATCH):
                persons[np.uint64(start + seat)] = 64 * position + trailing_zeros(word)
                word &= word - ONE
            start += BATCH
            if start >= end:
                break

"""Imports that leave the user's state alone."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


@contextmanager
def keeping_random_state() -> Iterator[None]:
    """jax draws from numpy's global generator when first imported, which would shift a seed."""
    if "jax" in sys.modules:
        yield
        return
    state = np.random.get_state()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002

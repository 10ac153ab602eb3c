"""The effective trust region: a ball, or a clipped cube of equal volume where a bound binds."""

import math
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.results import Array


@dataclass(frozen=True)
class Region:
    """Unit coordinates map it to the unit ball or to [-1, 1]^p.

    In a clipped cube the trust region's `centre` is not the `origin` of the unit coordinates.
    """

    centre: Array
    radius: float
    origin: Array
    half_widths: Array
    is_cube: bool

    @classmethod
    def around(cls, centre: Array, radius: float, lower: Array, upper: Array) -> "Region":
        p = len(centre)
        if min((centre - lower).min(), (upper - centre).min()) >= radius:
            return cls(centre, radius, centre, np.full(p, radius), is_cube=False)
        half = radius * math.sqrt(math.pi) / 2 / math.exp(math.lgamma(p / 2 + 1) / p)
        low, high = np.maximum(centre - half, lower), np.minimum(centre + half, upper)
        return cls(centre, radius, (low + high) / 2, (high - low) / 2, is_cube=True)

    def to_unit(self, points: Array) -> Array:
        return (points - self.origin) / self.half_widths

    def from_unit(self, points: Array) -> Array:
        return self.origin + points * self.half_widths

    def gauge(self, points: Array) -> Array:
        """Below one inside, one on the border."""
        return np.linalg.norm(self.to_unit(points), ord=np.inf if self.is_cube else 2, axis=-1)

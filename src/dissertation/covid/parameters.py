"""Positive parameters whose bounds may be other parameters, and their map to the unit cube."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

Moments = Callable[[Mapping[str, float], int], np.ndarray]  # of the parameters and a seed


@dataclass(frozen=True)
class Parameter:
    """A positive number. A bound may name an earlier parameter, which imposes an order.

    Attributes:
        step: A change in its logarithm whose effect stands out from the noise of one run.
    """

    name: str
    lower: float | str
    upper: float | str
    step: float


class Box:
    """Maps ordered parameters to the unit cube: value = lower^(1 - share) upper^share."""

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self.parameters = tuple(parameters)

    def values(self, shares: np.ndarray) -> dict[str, float]:
        values: dict[str, float] = {}
        for parameter, share in zip(self.parameters, shares, strict=True):
            lower, upper = _bounds(parameter, values)
            values[parameter.name] = float(np.clip(lower * (upper / lower) ** share, lower, upper))
        return values

    def shares(self, values: Mapping[str, float]) -> np.ndarray:
        heights = []
        for parameter in self.parameters:
            value = values[parameter.name]
            lower, upper = _bounds(parameter, values)
            if not lower <= value <= upper:
                raise ValueError(f"{parameter.name} is {value}, outside [{lower}, {upper}].")
            heights.append(np.log(value / lower))
        return np.clip(heights / self.widths(values), 0, 1)

    def widths(self, values: Mapping[str, float]) -> np.ndarray:
        """In logarithms, and never quite zero."""
        lower, upper = np.transpose([_bounds(parameter, values) for parameter in self.parameters])
        return np.maximum(np.log(upper / lower), 1e-9)

    def limits(self, name: str) -> tuple[float, float]:
        """The bounds that hold whatever the other parameters are."""
        by_name = {parameter.name: parameter for parameter in self.parameters}
        lower, upper = by_name[name].lower, by_name[name].upper
        while isinstance(lower, str):
            lower = by_name[lower].lower
        while isinstance(upper, str):
            upper = by_name[upper].upper
        return lower, upper

    def is_at_bound(self, values: Mapping[str, float]) -> np.ndarray:
        """Within a tenth of a step, since a search under noise returns a mean of points."""
        shares = self.shares(values)
        steps = np.array([p.step for p in self.parameters])
        return np.minimum(shares, 1 - shares) * self.widths(values) < steps / 10


def _bounds(parameter: Parameter, values: Mapping[str, float]) -> tuple[float, float]:
    lower, upper = (
        values[bound] if isinstance(bound, str) else bound
        for bound in (parameter.lower, parameter.upper)
    )
    return lower, upper

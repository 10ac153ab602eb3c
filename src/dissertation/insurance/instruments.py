"""What the planner may choose, as a vector with bounds."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from dissertation.insurance.gradient import WelfareGradient
from dissertation.insurance.model import Array, Economy, Policy, rate_profile

Bounds = tuple[float, float]


class Instruments(Protocol):
    @property
    def stages(self) -> list[Bounds | list[Bounds]]:
        """Bounds for one search after another."""

    def starts(self) -> list[Array]:
        """Neutral starting points, which know nothing of the optimum."""

    def policy(self, point: Array) -> Policy: ...

    def gradient(self, point: Array, derivatives: WelfareGradient) -> Array: ...

    def importance(self) -> Array:
        """The rough share of all benefits that each entry governs, to scale the search."""


@dataclass(frozen=True)
class RateKnots:
    """Knots of the replacement rate, common or by type."""

    economy: Economy
    template: Policy
    knots: int
    by_type: bool
    exposure: Array  # share of discounted joblessness, types by periods

    @property
    def stages(self) -> list[Bounds | list[Bounds]]:
        """Welfare is flat in a knot whose stretch is clipped, so knots leave [0, 1] only last."""
        between_knots = 1 < self.knots <= self.economy.working_periods
        return [(0, 1), (-0.25, 1.2)] if between_knots else [(0, 1)]

    def starts(self) -> list[Array]:
        rows = len(self.economy.types) if self.by_type else 1
        return [np.full(rows * self.knots, rate) for rate in (0.5, 0.25, 0.75)]

    def policy(self, point: Array) -> Policy:
        rows = point.reshape(-1, self.knots).tolist()
        rates = [row[0] if self.knots == 1 else tuple(row) for row in rows]
        by_name = dict(zip(self.economy.names, rates, strict=False))
        return replace(self.template, rate=by_name if self.by_type else rates[0])

    def gradient(self, point: Array, derivatives: WelfareGradient) -> Array:
        return self._to_knots(point, derivatives.rates)

    def importance(self) -> Array:
        return self._to_knots(self.starts()[0], self.exposure)

    def _to_knots(self, point: Array, by_period: Array) -> Array:
        rows = by_period if self.by_type else by_period.sum(axis=0, keepdims=True)
        pairs = zip(rows, point.reshape(-1, self.knots), strict=True)
        return np.concatenate([row @ self._jacobian(knots) for row, knots in pairs])

    def _jacobian(self, knots: Array) -> Array:
        """Of the rates in the knots. At 0 and 1 the difference is taken from the inside."""
        periods = self.economy.working_periods
        step = 1e-7
        if self.knots == periods + 1:
            return np.eye(periods, self.knots)
        inside = np.where((knots == 0) | (knots == 1), np.clip(knots, step, 1 - step), knots)
        shifted = (inside[:, None] + sign * step * np.eye(self.knots) for sign in (1, -1))
        up, down = (rate_profile(columns, periods) for columns in shifted)
        return (up - down) / (2 * step)


@dataclass(frozen=True)
class RateFloorCap:
    """The rate, the floor, and the cap's distance from the floor, both per typical wage."""

    template: Policy
    typical_wage: float

    @property
    def stages(self) -> list[Bounds | list[Bounds]]:
        return [[(0, 1), (0, 2.5), (0, 3)]]

    def starts(self) -> list[Array]:
        """Floor and cap lie a fifth on either side of the typical benefit, so that both bind."""
        return [np.array([rate, 0.8 * rate, 0.4 * rate]) for rate in (0.5, 0.25, 0.75)]

    def policy(self, point: Array) -> Policy:
        floor, gap = (self.typical_wage * point[1:]).tolist()
        return replace(self.template, rate=float(point[0]), floor=floor, cap=floor + gap)

    def gradient(self, point: Array, derivatives: WelfareGradient) -> Array:
        in_floor = self.typical_wage * derivatives.floor
        in_cap = self.typical_wage * derivatives.cap
        return np.array([derivatives.rates.sum(), in_floor + in_cap, in_cap])

    def importance(self) -> Array:
        return np.full(3, 1 / 3)


@dataclass(frozen=True)
class FlatBenefit:
    """One amount for all, per typical wage."""

    template: Policy
    typical_wage: float

    @property
    def stages(self) -> list[Bounds | list[Bounds]]:
        return [(1e-9, 2.5)]

    def starts(self) -> list[Array]:
        return [np.array([level]) for level in (0.5, 0.25, 0.75)]

    def policy(self, point: Array) -> Policy:
        amount = float(self.typical_wage * point[0])
        return replace(self.template, rate=0.0, floor=amount, cap=amount)

    def gradient(self, point: Array, derivatives: WelfareGradient) -> Array:
        return np.array([self.typical_wage * derivatives.floor])

    def importance(self) -> Array:
        return np.ones(1)

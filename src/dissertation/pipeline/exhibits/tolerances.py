"""The one rule by which our value matches a published one. docs/scorecard.md explains it."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

# By form: the units in the last printed digit, and the share of the value. The larger one counts.
MARGINS = {"printed": (0.5, 0.05), "about": (0.5, 0.10), "difference": (1.0, 0.05)}
FORMS = (*MARGINS, "range", "exact", "at_least", "at_most")
YEARS_ABOUT = 2
SLACK = 1e-12  # keeps binary rounding from deciding a case on the border


@dataclass(frozen=True)
class Window:
    """The values that match. A gap is measured from the `aim`: a point, a range or a bound."""

    lower: float
    upper: float
    aim: tuple[float, float]
    tolerance: float

    @classmethod
    def around(cls, value: float, tolerance: float) -> "Window":
        return cls(value - tolerance, value + tolerance, (value, value), tolerance)

    def holds(self, ours: float) -> bool:
        slack = SLACK * max(1, abs(ours))
        return self.lower - slack <= ours <= self.upper + slack

    def gap(self, ours: float) -> float:
        return max(self.aim[0] - ours, ours - self.aim[1], 0)

    def is_close_call(self, ours: float, error: float) -> bool:
        """Whether two Monte Carlo errors reach across an edge."""
        return min(abs(ours - self.lower), abs(ours - self.upper)) < 2 * error


def window_of(published: str, form: str, *, unit: str = "", ends: str = "") -> Window:
    """`published` is text, since its last digit counts. A range has `ends` such as "2 to 3"."""
    try:
        written = Decimal(published)
    except InvalidOperation:
        raise ValueError(f"the published value {published!r} is no number") from None
    value = float(written)
    if form == "about" and unit == "year":
        return Window.around(value, YEARS_ABOUT)
    if form in MARGINS:
        units, share = MARGINS[form]
        step = 10.0 ** int(written.as_tuple().exponent)
        return Window.around(value, max(units * step, share * abs(value)))
    if form == "range":
        try:
            lower, upper = sorted(map(float, ends.split(" to ")))
        except ValueError:
            raise ValueError(f"the range {ends!r} is not written like 2 to 3") from None
        return Window(lower, upper, (lower, upper), (upper - lower) / 2)
    bounds = {"exact": (value, value), "at_least": (value, math.inf), "at_most": (-math.inf, value)}
    if form not in bounds:
        raise ValueError(f"the form {form!r} is none of {', '.join(FORMS)}")
    return Window(*bounds[form], bounds[form], 0.0)

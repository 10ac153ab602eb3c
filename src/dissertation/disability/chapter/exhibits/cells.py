"""Cells with stars, brackets or intervals, whose values may be missing."""

import math

from scipy.special import ndtr

from dissertation.pipeline.exhibits.markup import format_number

STARS_NOTE = "Stars are computed from the standard errors: *** 1%, ** 5%, * 10%."


def text(value: float, spec: str) -> str:
    return format_number(value, spec) if math.isfinite(value) else "–"


def stars(estimate: float, se: float) -> int:
    pvalue = 2 * ndtr(-abs(estimate / se))
    return sum(pvalue < level for level in (0.01, 0.05, 0.1))


def starred(estimate: float, se: float) -> str:
    return text(estimate, _digits(estimate)) + "*" * stars(estimate, se)


def bracketed(se: float) -> str:
    return f"({text(se, _digits(se))})"


def interval(lower: float, upper: float) -> str:
    return f"[{text(lower, '.2f')}, {text(upper, '.2f')}]"


def _digits(value: float) -> str:
    return ".2f" if abs(value) < 100 else ".0f"

"""The published calibration, as a starting point for users."""

from dissertation.insurance.model import Economy, WorkerType

_SEPARATION = {
    "low": (0.079, 0.063, 0.058, 0.055, 0.050, 0.048, 0.043, 0.039, 0.034),
    "medium": (0.038, 0.033, 0.030, 0.028, 0.026, 0.025, 0.024, 0.024, 0.023),
    "high": (0.021, 0.013, 0.012, 0.012, 0.013, 0.013, 0.014, 0.016, 0.017),
}


def us_economy() -> Economy:
    """US men in three education groups, by quarter from age 20: Heiler (2026), Table 1.C.1.

    Depreciation is the 0.025 of his section 1.5.1, which the table rounds to 0.03.

    Example:
        >>> from dissertation import insurance
        >>> economy = insurance.us_economy()
        >>> economy.names, economy.shares.tolist()
        (['low', 'medium', 'high'], [0.11, 0.58, 0.31])
    """
    rows = [
        ("low", 0.11, 0.7, 0.03, 1.00, 0.14),
        ("medium", 0.58, 0.9, 0.04, 1.01, 0.12),
        ("high", 0.31, 1.1, 0.06, 1.09, 0.08),
    ]
    types = [
        WorkerType(
            name=name,
            share=share,
            initial_human_capital=initial,
            learning=learning,
            curvature=0.1,
            depreciation=0.025,
            search_slope=slope,
            search_intercept=intercept,
            separation=dict(zip(range(10, 180, 20), _SEPARATION[name], strict=True)),
        )
        for name, share, initial, learning, slope, intercept in rows
    ]
    return Economy(types=types)

"""The studies, in the order of the thesis."""

STUDIES: tuple[str, ...] = (
    "covid",
    "careers",
    "aging",
    "disability",
    "optimizer",
    "insurance",
    "demography",
    "mismatch",
    "health",
)

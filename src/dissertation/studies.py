"""The studies, in the order of the thesis."""

STUDIES: tuple[str, ...] = (
    "covid",
    "aging",
    "disability",
    "optimizer",
    "insurance",
    "demography",
    "mismatch",
)

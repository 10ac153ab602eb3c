"""The studies, in the order of the thesis."""

STUDIES: tuple[str, ...] = (
    "covid",
    "disability",
    "optimizer",
    "insurance",
    "demography",
    "mismatch",
)

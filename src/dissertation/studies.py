"""The studies, in the order of the thesis."""

STUDIES: tuple[str, ...] = (
    "covid",
    "optimizer",
    "demography",
    "mismatch",
)

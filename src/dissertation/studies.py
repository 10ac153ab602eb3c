"""The studies, in the order of the thesis."""

STUDIES: tuple[str, ...] = (
    "covid",
    "demography",
    "mismatch",
)

"""How many runs each estimation may use, by stage."""

from pathlib import Path

from dissertation.covid.chapter.declarations import COVID
from dissertation.pipeline.settings import by_profile

_FULL = {"2020": 200, "all": 160}
BUDGETS: dict[str, dict[str, int]] = by_profile(
    smoke={"as_published": {"2020": 5}, "as_described": {"all": 4}, "recovery": {"2020": 5}},
    default={
        "as_published": {"2020": 52},
        "as_described": {"2020": 52, "all": 26},
        "recovery": {"2020": 52},
    },
    paper={"as_published": _FULL, "as_described": _FULL, "recovery": {"2020": 120, "all": 120}},
)
IS_FULL = by_profile(smoke=False, default=False, paper=True)
TARGET = COVID.data("moments.parquet")


def jacobian(name: str) -> Path:
    return COVID.result(f"estimates/{name}_jacobian.parquet")

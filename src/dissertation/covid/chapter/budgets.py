"""How many runs each estimation may use, by stage, and how many rounds measure its slopes."""

from pathlib import Path

from dissertation.covid.chapter.declarations import COVID
from dissertation.pipeline.settings import by_profile

# A search over p parameters takes p + 3 runs to begin, and p + 2 for each step.
_FULL = {"2020": 120, "all": 150}
BUDGETS: dict[str, dict[str, int]] = by_profile(
    smoke={"as_published": {"2020": 2}, "as_described": {"later": 2}, "recovery": {"2020": 2}},
    default={"as_published": {"2020": 25}, "as_described": {"later": 31}, "recovery": {"2020": 37}},
    paper={"as_published": _FULL, "as_described": _FULL, "recovery": _FULL | {"all": 80}},
)
# The stage whose estimates get standard errors.
INFERENCE_STAGE = by_profile(smoke="2020", default="2020", paper="all")
_N_ROUNDS: dict[str, int] = by_profile(
    smoke={"as_published": 1, "as_described": 0},
    default={"as_published": 3, "as_described": 0},
    paper={"as_published": 4, "as_described": 4},
)
TARGET = COVID.data("moments.parquet")
ROUNDS: dict[str, list[Path]] = {
    name: [COVID.result(f"estimates/{name}_round_{k}.parquet") for k in range(n)]
    for name, n in _N_ROUNDS.items()
}

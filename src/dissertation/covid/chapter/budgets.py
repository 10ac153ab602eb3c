"""How many runs each estimation may use, by stage, and how many rounds measure its slopes."""

from pathlib import Path

from dissertation.covid.chapter.inputs import STUDY, estimate
from dissertation.pipeline.settings import by_profile

# A search over p parameters takes p + 4 runs to begin, and moves after each p + 2 further ones.
_FULL = {"2020": 120, "all": 150}
BUDGETS: dict[str, dict[str, int]] = by_profile(
    smoke={"as_published": {"2020": 2}, "as_described": {"later": 2}, "recovery": {"2020": 2}},
    default={"as_published": {"2020": 38}, "as_described": {"later": 22}, "recovery": {"2020": 62}},
    paper=dict.fromkeys(("as_published", "as_described", "recovery"), _FULL),
)
# At each of the truth, the start and the end of the recovery.
N_RUNS_TO_JUDGE = by_profile(smoke=2, default=4, paper=8)
# The stage whose estimates get standard errors.
INFERENCE_STAGE = by_profile(smoke="2020", default="2020", paper="all")
_N_ROUNDS: dict[str, int] = by_profile(
    smoke={"as_published": 1, "as_described": 0},
    default={"as_published": 3, "as_described": 0},
    paper={"as_published": 4, "as_described": 4},
)
TARGET = STUDY.data("moments.parquet")
RECOVERY = {"values": estimate("recovery"), "criteria": STUDY.result("estimates/recovery.json")}
ROUNDS: dict[str, list[Path]] = {
    name: [STUDY.result(f"estimates/{name}_round_{k}.parquet") for k in range(n)]
    for name, n in _N_ROUNDS.items()
}

"""What the costly tasks write and the exhibits read.

It stands apart from `inputs.py`, an edit to which reruns the bootstrap.
"""

from dissertation.careers.chapter.blocks import NORMAL_BLOCKS, UNIFORM_BLOCKS
from dissertation.careers.chapter.inputs import STUDY
from dissertation.pipeline.settings import by_profile

SOURCE = STUDY.source("kw_97_data.csv")
PANEL, PANEL_BASIS = STUDY.data("sample.parquet"), STUDY.basis(SOURCE)

EFFECTS = STUDY.result("effects.json")
SIMULATED = STUDY.result("simulated.parquet")
DELTA_TRACE = STUDY.result("delta_trace.parquet")
DELTA_ENDS = {end: STUDY.result(f"delta_{end}.json") for end in ("low", "high")}
VARIANTS = STUDY.result("variants.parquet")
KW1994 = {number: STUDY.result(f"kw1994_{number}.json") for number in (1, 2, 3)}

DRAWS = {
    "normal": [block.path for block in NORMAL_BLOCKS],
    "uniform": [block.path for block in UNIFORM_BLOCKS],
}
BOUNDS = STUDY.result("bounds.json")
EXTREMES = STUDY.result("extremes.parquet")

SCORE_TEST = STUDY.result("score_test.json")
HAS_FIT = by_profile(smoke=True, default=False, paper=True)
FIT = STUDY.result("fit.json")
AT_FIT = {
    "effects": STUDY.result("fit_effects.json"),
    "simulated": STUDY.result("fit_simulated.parquet"),
}

"""What several task files name in their signatures."""

from typing import Any

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("disability")

COUNTRIES = ("china", "india", "russia", "ghana")
CUTOFFS = (20, 10, 30)  # the percentage counted as disabled; the paper's main one comes first
SAGE_CASES = {
    f"{country}_{cutoff}": (country, cutoff) for cutoff in CUTOFFS for country in COUNTRIES
}
SURVEYS = ("hrs", "nhanes")
CASES = (*SAGE_CASES, *SURVEYS)
DESIGNS = ("heteroskedastic", "product", "probit")

SAGE_SLOT = STUDY.slot("sage")
HRS_SOURCE = STUDY.source("health.retirement.rda")
PUBLISHED = {
    "moments": STUDY.published("params_summary_statistics.csv"),
    "coefficients": STUDY.published("params_coefficients.csv"),
    "effects": STUDY.published("params_average_partial_effects.csv"),
    "drops": STUDY.published("params_interaction_effects.csv"),
}

# Bootstrap draws and Monte Carlo samples come in blocks, each of them a task.
BLOCKS = by_profile(smoke=1, default=1, paper=10)
_DEFAULT_DRAWS = {f"{country}_20": 16 for country in COUNTRIES} | {"hrs": 30, "nhanes": 100}
DRAWS_IN_A_BLOCK = {
    case: by_profile(smoke=2, default=_DEFAULT_DRAWS.get(case, 8), paper=40) for case in CASES
}

PEOPLE = {case: STUDY.data(f"{case}.parquet") for case in CASES}
TRUTHS = {cutoff: STUDY.data(f"truth_{cutoff}.json") for cutoff in CUTOFFS}
FITS = {case: STUDY.result(f"fits/{case}.json") for case in CASES}
DRAWS = {
    case: [STUDY.result(f"bootstrap/{case}_{block}.json") for block in range(BLOCKS)]
    for case in CASES
}
EXPERIMENTS = {
    (design, block): STUDY.result(f"monte_carlo/{design}_{block}.parquet")
    for design in DESIGNS
    for block in range(BLOCKS)
}
RunInputs = dict[str, Any]  # the arguments of `Runs.read`
RUNS: RunInputs = {
    "fits": FITS,
    "draws": DRAWS,
    "truths": TRUTHS,
    "published": PUBLISHED,
    "bases": {
        "sage": STUDY.basis(SAGE_SLOT),
        "hrs": STUDY.basis(HRS_SOURCE, real=Basis.OTHER_DATA),
        "nhanes": Basis.OTHER_DATA,
    },
}

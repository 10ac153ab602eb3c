"""The study, its inputs, its sizes by profile, and the files that its steps hand on."""

from dataclasses import dataclass

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("disability")

COUNTRIES = ("china", "india", "russia", "ghana")
MAIN_CUTOFF = 20  # the percentage counted as disabled
CUTOFFS = (MAIN_CUTOFF, 10, 30)
SAGE_CASES = {
    f"{country}_{cutoff}": (country, cutoff) for cutoff in CUTOFFS for country in COUNTRIES
}
SURVEYS = ("hrs", "nhanes")
CASES = (*SAGE_CASES, *SURVEYS)
DESIGNS = ("heteroskedastic", "product", "probit")

# Inputs
SAGE_SLOT = STUDY.slot("sage")
HRS_SOURCE = STUDY.source("health.retirement.rda", real=Basis.OTHER_DATA)
NHANES_PACKAGE = STUDY.package("nhanes")
PUBLISHED_FILES = {
    "moments": STUDY.published("params_summary_statistics.csv"),
    "coefficients": STUDY.published("params_coefficients.csv"),
    "effects": STUDY.published("params_average_partial_effects.csv"),
    "drops": STUDY.published("params_interaction_effects.csv"),
}
TARGETS = STUDY.published("targets.csv")


@dataclass(frozen=True)
class ExperimentSize:
    n_samples: int  # in a block
    n_rows: int
    n_draws: int  # of the bootstrap in each sample


# Sizes. Bootstrap draws and Monte Carlo samples come in blocks, each of them a task.
MOST_ROWS = by_profile(smoke=800, default=None, paper=None)
N_STARTS = by_profile(smoke=1, default=3, paper=20)
BLOCKS = range(by_profile(smoke=1, default=1, paper=10))
_DEFAULT_DRAWS = {f"{country}_20": 16 for country in COUNTRIES} | {"hrs": 30, "nhanes": 100}
DRAWS_IN_A_BLOCK = {
    case: by_profile(smoke=2, default=_DEFAULT_DRAWS.get(case, 8), paper=40) for case in CASES
}
EXPERIMENT_SIZE = by_profile(
    smoke=ExperimentSize(n_samples=2, n_rows=300, n_draws=2),
    default=ExperimentSize(n_samples=20, n_rows=1500, n_draws=5),
    paper=ExperimentSize(n_samples=50, n_rows=1500, n_draws=40),
)

# Data
PUBLISHED = STUDY.data("published.json")
PEOPLE = {case: STUDY.data(f"{case}.parquet") for case in CASES}
TRUTHS = {case: STUDY.data(f"{case}_truth.json") for case in SAGE_CASES}

# Results
ESTIMATES = {case: STUDY.result(f"estimates/{case}.json") for case in CASES}
FITS = {case: STUDY.result(f"fits/{case}.json") for case in CASES}
DRAWS = {case: [STUDY.result(f"bootstrap/{case}_{b}.json") for b in BLOCKS] for case in CASES}
INTERVALS = {case: STUDY.result(f"intervals/{case}.json") for case in CASES}
EXPERIMENT_BLOCKS = {
    (design, block): STUDY.result(f"monte_carlo/{design}_{block}.parquet")
    for design in DESIGNS
    for block in BLOCKS
}
INCOME = STUDY.result("income.parquet")
EXPERIMENT = STUDY.result("monte_carlo.json")

# The same results, as exhibits take them: SAGE's by cut-off and country, the others by survey.
SAGE_FITS = {k: {country: FITS[f"{country}_{k}"] for country in COUNTRIES} for k in CUTOFFS}
SAGE_INTERVALS = {case: INTERVALS[case] for case in SAGE_CASES}
SURVEY_FITS = {survey: FITS[survey] for survey in SURVEYS}
SURVEY_INTERVALS = {survey: INTERVALS[survey] for survey in SURVEYS}

"""The study, its inputs, its sizes by profile, and the files that its steps hand on."""

from dissertation.pipeline.data.sources import installed_version, sources_of
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("optimizer")

# Inputs
STARTS = STUDY.published("starts.csv")
PUBLISHED_CONSTANTS = STUDY.published("params_algorithm.csv")
UNPUBLISHED_CONSTANTS = STUDY.published("params_unpublished.csv")
CHECK_VALUES = STUDY.source("testout.dat")
NIST_FILES = {name: STUDY.source(name) for name in sources_of(STUDY.name) if name != "testout.dat"}
# The optional peers, by the first word of a solver's name. They are no data, and change no basis.
PEER_VERSIONS = {
    "dfols": installed_version("dfo-ls"),
    "pybobyqa": installed_version("py-bobyqa"),
    "nlopt": installed_version("nlopt"),
}

# Sizes
MAIN_STARTS = by_profile(smoke=1, default=5, paper=5)  # of Moré-Wild, for the main solvers
OTHER_STARTS = by_profile(smoke=1, default=1, paper=5)
RANDOM_START_TOLERANCE = by_profile(smoke=1e-3, default=1e-3, paper=1e-7)
BUDGET = by_profile(smoke=30, default=None, paper=2000)
NOISY_BUDGET = by_profile(smoke=100, default=2000, paper=5000)
NOISE_SEEDS = by_profile(smoke=1, default=2, paper=5)
ALL_NOISY = by_profile(smoke=False, default=False, paper=True)
STRIDE = by_profile(smoke=9, default=1, paper=1)
# No score rests on the suites that we made up, and DFO-LS spends its whole budget on half.
OWN_STRIDE = by_profile(smoke=9, default=3, paper=1)
SAMPLER_TRIES = by_profile(smoke=1, default=10, paper=50)

# Data
PROBLEM_SIZES = STUDY.data("problem_sizes.json")
CHECK_VALUE_GAP = STUDY.data("check_value_gap.json")
REGRESSIONS = STUDY.data("regressions.json")

# Results
RUNS = STUDY.result("runs.parquet")  # on all suites but NIST's
NIST_RUNS = STUDY.result("nist_runs.parquet")
CLAIMS = STUDY.result("claims.json")
OPTIMAL_SAMPLES = STUDY.result("optimal_samples.json")
PARALLEL_STEPS = STUDY.result("parallel_steps.json")

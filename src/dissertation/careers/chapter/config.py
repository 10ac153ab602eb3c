"""The study, its inputs, its sizes by profile, and the files that its steps hand on."""

from dataclasses import dataclass

from dissertation.careers.policy import Policy
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("careers")

# The paper's setting
SUBSIDY = Policy(tuition_subsidy=2000)
LEVEL = 0.9  # of the confidence set
TRIM = 0.005  # the share of the draws that the authors' scripts drop
PAPER_DRAWS = 30_000
OCCUPATIONS = ("blue", "white", "military")
CHOICES = (*OCCUPATIONS, "school", "home")
TYPES = ("type_1", "type_2", "type_3", "type_4")
KW1994_SUBSIDIES = {1: 500, 2: 1000, 3: 2000}  # dollars, by model of Keane and Wolpin (1994)

# Inputs
NLSY = STUDY.source("kw_97_data.csv")
PARAMETERS = STUDY.published("params_extended.csv")
CORRELATIONS = STUDY.published("params_extended_corr.csv")
INITIAL_CONDITIONS = STUDY.published("params_initial_conditions.csv")
TARGETS = STUDY.published("targets.csv")
KW1994_PARAMETERS = STUDY.published("params_kw1994.csv")
KW1994_TABLES_2 = {n: STUDY.source(f"kw_94_wp_table_2_{n}.csv") for n in KW1994_SUBSIDIES}
KW1994_TABLE_6 = STUDY.source("kw_94_table_6.csv")


# Sizes
@dataclass(frozen=True)
class Sizes:
    n_persons: int  # simulated of each type
    n_points: int  # integration points for Emax in each period


@dataclass(frozen=True)
class Screening:
    n_draws: int  # among which the ends of the sets are sought
    rounds_for_trimming: int
    rounds_for_ends: int
    per_end: int  # the draws solved in a round, for each of the ten ends


TINY = Sizes(n_persons=500, n_points=8)
FULL = Sizes(n_persons=50_000, n_points=512)
SIZES = by_profile(smoke=TINY, default=FULL, paper=FULL)
DELTA_SIZES = by_profile(smoke=TINY, default=Sizes(n_persons=10_000, n_points=128), paper=FULL)
N_DELTAS = by_profile(smoke=3, default=13, paper=25)
N_PERIODS = by_profile(smoke=12, default=50, paper=50)  # in the likelihood and the bounds
LIKELIHOOD_POINTS = by_profile(smoke=8, default=256, paper=256)  # for Emax and each probability
FIT_EVALUATIONS = by_profile(smoke=3, default=0, paper=400)
HAS_FIT = FIT_EVALUATIONS > 0
N_NORMAL_DRAWS = by_profile(smoke=24, default=1_000, paper=PAPER_DRAWS)
FULL_SCREENING = Screening(PAPER_DRAWS, rounds_for_trimming=5, rounds_for_ends=6, per_end=5)
SCREENING = by_profile(smoke=Screening(400, 1, 1, 1), default=FULL_SCREENING, paper=FULL_SCREENING)
N_UNIFORM_DRAWS = by_profile(smoke=6, default=60, paper=500)
BLOCK_SIZE = by_profile(smoke=12, default=125, paper=500)  # the draws of one task
DRAW_PERSONS = by_profile(smoke=500, default=5_000, paper=5_000)
N_EXTREMES = by_profile(smoke=1, default=1, paper=3)  # solved again at each end of a range
EXTREME_POINTS = by_profile(smoke=4, default=256, paper=256)
BOUND_PERSONS = by_profile(smoke=200, default=5_000, paper=5_000)
BOUND_ITERATIONS = by_profile(smoke=1, default=1, paper=6)

# Data
PANEL = STUDY.data("sample.parquet")
ESTIMATES = STUDY.data("estimates.parquet")
COVARIANCE = STUDY.data("covariance.parquet")
MODEL = STUDY.data("model.json")
KW1997_MODEL = STUDY.data("kw1997_model.json")
PRINTED_RANGES = STUDY.data("printed_ranges.parquet")
KW1994_MODELS = STUDY.data("kw1994_models.json")
KW1994_PRINTED = STUDY.data("kw1994_printed.json")

# Results at single points of the parameters
EXAMPLE = STUDY.result("example.json")
KW1994_EFFECTS = STUDY.result("kw1994_effects.json")
EFFECTS = STUDY.result("effects.json")
SIMULATED = STUDY.result("simulated.parquet")
TYPE_ERRORS = STUDY.result("type_errors.json")
DELTA_TRACE = STUDY.result("delta_trace.parquet")
DELTA_ENDS = STUDY.result("delta_ends.json")
DELTA_REACH = STUDY.result("delta_reach.json")
VARIANTS = STUDY.result("variants.parquet")
SCORE_TEST = STUDY.result("score_test.json")

# Our own estimates. Under a profile without them, a function that names these files gets None.
FIT = STUDY.result("fit.json") if HAS_FIT else None
FIT_EFFECTS = STUDY.result("fit_effects.json") if HAS_FIT else None
FIT_SIMULATED = STUDY.result("fit_simulated.parquet") if HAS_FIT else None

# Results over the confidence set
NORMAL_DRAWS = STUDY.result("normal_draws.parquet")
UNIFORM_DRAWS = STUDY.result("uniform_draws.parquet")
UNTRIMMED_SET = STUDY.result("untrimmed_set.json")
TRIMMED_SET = STUDY.result("trimmed_set.json")
REPORTED_SET = STUDY.result("reported_set.json")
DRAWS_INSIDE = STUDY.result("draws_inside.parquet")
EXTREMES = STUDY.result("extremes.parquet")
SCREENED = STUDY.result("screened.json")
END_ERRORS = STUDY.result("end_errors.json")
BOUNDS = STUDY.result("bounds.json")
RANKING = STUDY.result("ranking.json")
WINS_IN_PARTS = STUDY.result("wins_in_parts.parquet")
UNIFORM_RANKING = STUDY.result("uniform_ranking.json")
OTHER_RANKINGS = STUDY.result("other_rankings.json")

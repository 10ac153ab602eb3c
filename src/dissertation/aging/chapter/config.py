"""The study, its variables, its inputs, its sizes by profile, and the files of its steps."""

from pathlib import Path

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("aging")

SEXES = ("female", "male")
FORMS = ("nonlinear", "linear")
VARIANTS = ("probit", "exact_moments")  # of the nonlinear model's estimator
AGES = tuple(range(68, 93, 2))
STAGES = (68, 74, 80, 86)
SHOWN_AGES = (70, 80, 90)
# The first measure of each factor is normalized.
MEASURES_OF = {
    "physical": (
        *("frailty_reversed", "mobility", "large_muscle_index"),
        *("self_reported_health", "grip_strength"),
    ),
    "cognitive": (
        *("serial_7_subtraction", "vocabulary", "immediate_word_recall", "delayed_word_recall"),
        # The only one of these that is no test.
        "self_rated_memory",
    ),
    "exercise": ("moderate_activity", "vigorous_activity", "light_activity"),
    "stimulation": ("reading", "listening_to_music", "stimulating_hobbies", "communication"),
}
FACTORS = list(MEASURES_OF)
MEASURES = [name for names in MEASURES_OF.values() for name in names]
VARY_WITH_AGE = ("grip_strength", "self_rated_memory")
CAPACITIES = ("physical", "cognitive")
CAPACITY_OF = {"exercise": "physical", "stimulation": "cognitive"}  # each investment's own
CLIP = 4.0  # the quadratics explode in the tails
# Among whom quantiles and ranks may be taken. The paper does not say; we use the first.
POPULATIONS = (
    *("true_survivors", "true_all", "true_until_86"),
    *("filtered_survivors", "filtered_until_death", "filtered_all", "everyone_at_80"),
)

# The HRS slot's columns in which more is worse, and the measures that they become.
REVERSED = {
    "conditions": "frailty_reversed",
    "mobility_difficulties": "mobility",
    "muscle_difficulties": "large_muscle_index",
    "poor_health": "self_reported_health",
    "poor_memory": "self_rated_memory",
    "vigorous_rarity": "vigorous_activity",
    "moderate_rarity": "moderate_activity",
    "light_rarity": "light_activity",
}

# The two other panels
OTHER_FORMS = {"paquid": ("linear", "translog"), "cnlsy": ("linear", "translog", "ces")}
MAIN_FACTOR = {"paquid": "cognition", "cnlsy": "skill"}
PAQUID_AGES = tuple(range(66, 94, 3))
PAQUID_SCORES = {"IST": 1, "BVRT": 1, "MMSE": 1, "HIER": -1}  # the sign makes more better
SKILLS = ("skill_math", "skill_recog", "skill_comp")
INVESTMENTS = ("inv_reads", "inv_museum", "inv_praised")
MOTHER = tuple(f"mc_{i}" for i in range(1, 7))

# Inputs
PUBLISHED_FILES = {
    name: STUDY.published(f"params_{name}.csv")
    for name in ("initial", "measurement", "shocks", "transition")
}
RANKS_FILE = STUDY.published("published_interventions.csv")
TARGETS = STUDY.published("targets.csv")
HRS = STUDY.slot("hrs")
PAQUID_FILE = STUDY.source("paquid.rda", real=Basis.OTHER_DATA)
CNLSY_FILE = STUDY.source("cnlsy_7_9_11.csv", real=Basis.OTHER_DATA)

# Sizes
FULL_PANEL = {"female": 6500, "male": 4200}
PANEL_SIZES = by_profile(smoke={"female": 512, "male": 512}, default=FULL_PANEL, paper=FULL_PANEL)
COHORT_SIZE = by_profile(smoke=2000, default=100_000, paper=200_000)
N_DRAWS = by_profile(smoke=20, default=1000, paper=5000)  # of the parameters, for bands
MAX_EVALUATIONS = by_profile(smoke=12, default=1000, paper=2000)


def _by_sex(name: str, suffix: str = "parquet") -> dict[str, Path]:
    return {sex: STUDY.result(f"{name}_{sex}.{suffix}") for sex in SEXES}


def _by_panel_and_form(name: str) -> dict[str, dict[str, Path]]:
    return {
        panel: {form: STUDY.result(f"{name}_{panel}_{form}.json") for form in forms}
        for panel, forms in OTHER_FORMS.items()
    }


def for_each_sex(products: dict[str, Path], **inputs: dict[str, Path]) -> dict[Path, dict]:
    """For `@steps`: each sex's product, from that sex's inputs."""
    return {products[sex]: {name: files[sex] for name, files in inputs.items()} for sex in SEXES}


# Data
PUBLISHED = {
    form: {sex: STUDY.data(f"published_{form}_{sex}.parquet") for sex in SEXES} for form in FORMS
}
PUBLISHED_RANKS = {sex: STUDY.data(f"published_ranks_{sex}.parquet") for sex in SEXES}
PANELS = {sex: STUDY.data(f"panel_{sex}.parquet") for sex in SEXES}
OTHER_PANELS = {name: STUDY.data(f"{name}.parquet") for name in OTHER_FORMS}

# Results of the published parameters
COHORTS = {population: _by_sex(f"cohort_{population}") for population in POPULATIONS}
SURVIVORS = COHORTS["true_survivors"]
SURVIVOR_MOMENTS = _by_sex("survivor_moments", "json")
CURVES = {form: _by_sex(f"curves_{form}") for form in FORMS}
EFFECTS = {population: _by_sex(f"effects_{population}", "json") for population in POPULATIONS}
COHORT_EFFECTS = _by_sex("cohort_effects")
HEADLINES = {name: STUDY.result(f"headlines_{name}.json") for name in POPULATIONS}
HEADLINE_ERRORS = STUDY.result("headline_errors.json")
OTHER_EXPERIMENTS = _by_sex("other_experiments", "json")
FILLED_SHIFT = STUDY.result("filled_shift.json")

# Results of the panels
MOMENTS = _by_sex("moments", "json")
FITS = {name: _by_sex(f"fit_{name}", "json") for name in (*FORMS, *VARIANTS)}
ESTIMATES = {form: _by_sex(f"estimates_{form}", "json") for form in FORMS}
FILTERED = _by_sex("filtered")
TRAJECTORIES = STUDY.result("trajectories.parquet")
CROSS_SECTIONS = _by_sex("cross_sections")
CURVE_BANDS = _by_sex("curve_bands")
EFFECT_BANDS = _by_sex("effect_bands")
COMPARED_VARIANTS = _by_sex("variants")
PANEL_HEADLINES = STUDY.result("headlines_panel.json")
LATE_ENTRY = STUDY.result("late_entry.json")
OTHER_FITS = _by_panel_and_form("fit")
OTHER_ESTIMATES = _by_panel_and_form("estimates")
OTHER_CURVES = {name: STUDY.result(f"curves_{name}.parquet") for name in OTHER_FORMS}

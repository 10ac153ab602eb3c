"""The variables of each survey, and the steps of their partial effects."""

from dataclasses import dataclass

INDICES = ("intrinsic", "environmental")


@dataclass(frozen=True)
class Specification:
    """Each index begins with its normalizing variable."""

    intrinsic: tuple[str, ...]
    environmental: tuple[str, ...]
    steps: dict[str, float]

    @property
    def variables(self) -> list[str]:
        return [*self.intrinsic, *self.environmental]

    def index_of(self, variable: str) -> str:
        return "intrinsic" if variable in self.intrinsic else "environmental"


SAGE_CONDITIONS = (
    "diabetes", "lung", "arthritis", "angina", "stroke", "asthma", "hypertension", "depression"
)  # fmt: skip
SAGE_COMMUNITY = (
    "loc_affairs", "community_leader", "soc_clubs", "work_nbhd", "friends_over", "diff_nbhd",
    "got_out",
)  # fmt: skip
SAGE_BINARY = ("male", *SAGE_CONDITIONS, "cohabiting", "trust_gen", "trust_someone")
SAGE = Specification(
    intrinsic=("age", "male", "grip_strength", "cognition_score", *SAGE_CONDITIONS),
    environmental=(
        "income_percentile", "education_years", "num_hh_members", "cohabiting",
        *(f"comm_{name}" for name in SAGE_COMMUNITY),
        *(f"trust_{name}" for name in ("nbhd", "work", "strangers", "gen", "someone")),
        "gov_impact", "gov_freedom",
    ),
    steps={"age": 1, "num_hh_members": 1, "education_years": 1, "income_percentile": 5},
)  # fmt: skip
HRS = Specification(
    intrinsic=(
        "age", "male", "bmi", "cognition",
        "diabetes", "lung", "arthritis", "heart", "stroke", "cancer", "hypertension", "psychiatric",
    ),
    environmental=("wealth_percentile", "education_years", "cohabiting", "white"),
    steps={"age": 1, "education_years": 1, "wealth_percentile": 5},
)  # fmt: skip
NHANES = Specification(
    intrinsic=(
        "age", "male", "bmi", "diabetes", "asthma", "arthritis", "heart_attack", "stroke", "cancer"
    ),
    environmental=("income_to_poverty", "education_level", "household_size", "cohabiting", "white"),
    steps={"age": 1, "education_level": 1, "household_size": 1, "income_to_poverty": 1},
)  # fmt: skip


def specification_of(case: str) -> Specification:
    return {"hrs": HRS, "nhanes": NHANES}.get(case, SAGE)

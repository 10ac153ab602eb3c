"""The variables of each survey, their labels, and the steps of their partial effects."""

from dataclasses import dataclass

import pandas as pd

from dissertation.disability import DoubleIndex

INDICES = ("intrinsic", "environmental")


@dataclass(frozen=True)
class Specification:
    intrinsic: dict[str, str]
    environmental: dict[str, str]
    steps: dict[str, float]

    @property
    def labels(self) -> dict[str, str]:
        return self.intrinsic | self.environmental

    def model(self, people: pd.DataFrame) -> DoubleIndex:
        lists = list(self.intrinsic), list(self.environmental)
        return DoubleIndex(people, "disability", *lists, signs=(-1, 1), names=INDICES)


SAGE = Specification(
    intrinsic={
        "age": "Age",
        "male": "Male",
        "grip_strength": "Grip strength",
        "cognition_score": "Cognition score",
        "diabetes": "Diabetes",
        "lung": "Lung disease",
        "arthritis": "Arthritis",
        "angina": "Angina",
        "stroke": "Stroke",
        "asthma": "Asthma",
        "hypertension": "Hypertension",
        "depression": "Depression",
    },
    environmental={
        "income_percentile": "Income percentile",
        "education_years": "Years of education",
        "num_hh_members": "Household members",
        "cohabiting": "Cohabiting",
        "comm_loc_affairs": "Local affairs",
        "comm_community_leader": "Community leader",
        "comm_soc_clubs": "Clubs",
        "comm_work_nbhd": "Work with neighbors",
        "comm_friends_over": "Friends over",
        "comm_diff_nbhd": "Other neighborhood",
        "comm_got_out": "Got out",
        "trust_nbhd": "Trusts neighbors",
        "trust_work": "Trusts colleagues",
        "trust_strangers": "Trusts strangers",
        "trust_gen": "Trusts in general",
        "trust_someone": "Trusts someone",
        "gov_impact": "Say in government",
        "gov_freedom": "Free to speak",
    },
    steps={"age": 1, "num_hh_members": 1, "education_years": 1, "income_percentile": 5},
)
SAGE_BINARY = (
    *("male", "diabetes", "lung", "arthritis", "angina", "stroke", "asthma", "hypertension"),
    *("depression", "cohabiting", "trust_gen", "trust_someone"),
)

HRS = Specification(
    intrinsic={
        "age": "Age",
        "male": "Male",
        "bmi": "Body mass index",
        "cognition": "Cognition category",
        "diabetes": "Diabetes",
        "lung": "Lung disease",
        "arthritis": "Arthritis",
        "heart": "Heart disease",
        "stroke": "Stroke",
        "cancer": "Cancer",
        "hypertension": "Hypertension",
        "psychiatric": "Psychiatric condition",
    },
    environmental={
        "wealth_percentile": "Wealth percentile",
        "education_years": "Years of education",
        "cohabiting": "Cohabiting",
        "white": "White",
    },
    steps={"age": 1, "education_years": 1, "wealth_percentile": 5},
)

NHANES = Specification(
    intrinsic={
        "age": "Age",
        "male": "Male",
        "bmi": "Body mass index",
        "diabetes": "Diabetes",
        "asthma": "Asthma",
        "arthritis": "Arthritis",
        "heart_attack": "Heart attack",
        "stroke": "Stroke",
        "cancer": "Cancer",
    },
    environmental={
        "income_to_poverty": "Income over poverty line",
        "education_level": "Level of education",
        "household_size": "Household members",
        "cohabiting": "Cohabiting",
        "white": "White",
    },
    steps={"age": 1, "education_level": 1, "household_size": 1, "income_to_poverty": 1},
)


def specification_of(case: str) -> Specification:
    return {"hrs": HRS, "nhanes": NHANES}.get(case, SAGE)

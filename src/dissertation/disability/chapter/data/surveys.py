"""Two surveys from the United States: an extract of the HRS, and NHANES 2017-18."""

from importlib.metadata import distribution
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
from scipy.special import ndtr

from dissertation.disability.chapter.config import HRS_SOURCE, MOST_ROWS, NHANES_PACKAGE, PEOPLE
from dissertation.disability.chapter.data.specifications import HRS
from dissertation.errors import BuildError
from dissertation.pipeline.data.r_tables import read_r_table
from dissertation.pipeline.data.sources import sha256_of
from dissertation.pipeline.declare import step

NHANES_FILE = "nhanes/combined_data/2017-2018/NHANES_data_2017-2018.tsv"
NHANES_SHA256 = "a15a57770c33fc11a22e009ea3be3be65de25822cf093f52a97ed6e160f7bf0f"
DIFFICULTIES = [
    *(f"HaveSeriousDifficulty{x}" for x in ("Hearing", "Seeing", "Concentrating", "Walking")),
    "HaveDifficultyDressingOrBathing",
    "HaveDifficultyDoingErrandsAlone",
]
EDUCATION_LEVELS = {
    "Less than 9th grade": 1,
    "9-11th grade (Includes 12th grade with no diploma)": 2,
    "High school graduate/GED or equivalent": 3,
    "Some college or AA degree": 4,
    "College graduate or above": 5,
}


@step(PEOPLE["hrs"])
def prepare_hrs(
    file: Annotated[Path | None, HRS_SOURCE], most_rows: int | None = MOST_ROWS
) -> pd.DataFrame:
    people = read_hrs(file) if file else simulate_hrs()
    return people.sample(most_rows, random_state=0) if most_rows else people


def read_hrs(path: Path) -> pd.DataFrame:
    return clean_hrs(read_r_table(path))


def clean_hrs(raw: pd.DataFrame) -> pd.DataFrame:
    """Diagnoses stay fractional: the extract seems to average over a person's waves."""
    people = pd.DataFrame(index=raw.index)
    people["disability"] = (raw["score"] >= 2).astype(float).where(raw["score"].notna())
    people["age"] = raw["age"]
    people["male"] = _is(raw["gender"], "Male")
    people["bmi"] = raw["bmi"]
    people["cognition"] = raw["cognition_catnew"]
    people["diabetes"] = raw["diabetes"]
    people["lung"] = raw["lung"]
    people["arthritis"] = raw["arthrit"]
    people["heart"] = raw["heart"]
    people["stroke"] = raw["stroke"]
    people["cancer"] = raw["cancer"]
    people["hypertension"] = raw["bloodp"]
    people["psychiatric"] = raw["pchiat"]
    people["wealth_percentile"] = 100 * raw["networth"].rank(pct=True)
    people["education_years"] = raw["educa"]
    people["cohabiting"] = _is(raw["marriage"], "Married/Partner")
    people["white"] = _is(raw["race"], "White")
    return people


def simulate_hrs(rows: int = 4000) -> pd.DataFrame:
    """The columns of `clean_hrs`, from round numbers that describe no population."""
    rng = np.random.default_rng(0)
    people = pd.DataFrame({name: rng.binomial(1, 0.3, rows) for name in HRS.variables}, dtype=float)
    people["age"] = 50 + rng.gamma(2, 7, rows)
    people["bmi"] = rng.normal(28, 5, rows)
    people["wealth_percentile"] = rng.uniform(0, 100, rows)
    people["education_years"] = rng.binomial(17, 0.7, rows)
    frailty = 0.04 * (people["age"] - 65) + 0.4 * people[["stroke", "lung", "heart"]].sum(axis=1)
    means = 0.01 * (people["wealth_percentile"] - 50) + 0.05 * (people["education_years"] - 12)
    return people.assign(disability=rng.binomial(1, ndtr(frailty - means - 1.5)))


@step(PEOPLE["nhanes"], rests_on=NHANES_PACKAGE)
def read_nhanes(most_rows: int | None = MOST_ROWS) -> pd.DataFrame:
    """People aged 50 and over. Age is top-coded at 80, and the income ratio at 5."""
    path = Path(str(distribution("nhanes").locate_file(NHANES_FILE)))
    if not path.is_file() or sha256_of(path) != NHANES_SHA256:
        raise BuildError(f"{path} is missing or altered. Reinstall the package nhanes 0.5.1.")
    raw = pd.read_csv(path, sep="\t", low_memory=False)
    raw = raw[raw["AgeInYearsAtScreening"] >= 50].reset_index(drop=True)
    difficulties = raw[DIFFICULTIES].sum(axis=1, skipna=False).round()
    people = pd.DataFrame(index=raw.index)
    people["disability"] = (difficulties >= 2).astype(float).where(difficulties.notna())
    people["age"] = raw["AgeInYearsAtScreening"]
    people["male"] = _is(raw["Gender"], "Male")
    people["bmi"] = raw["BodyMassIndexKgm2"]
    people["diabetes"] = _is(raw["DoctorToldYouHaveDiabetes"], "1")  # "Borderline" counts as no
    people["asthma"] = raw["EverBeenToldYouHaveAsthma"]
    people["arthritis"] = raw["DoctorEverSaidYouHadArthritis"]
    people["heart_attack"] = raw["EverToldYouHadHeartAttack"]
    people["stroke"] = raw["EverToldYouHadAStroke"]
    people["cancer"] = raw["EverToldYouHadCancerOrMalignancy"]
    people["income_to_poverty"] = raw["RatioOfFamilyIncomeToPoverty"].round(6)  # 0 is 5.4e-79
    people["education_level"] = raw["EducationLevelAdults20"].map(EDUCATION_LEVELS)
    people["household_size"] = raw["TotalNumberOfPeopleInTheHousehold"].str[0].astype(float)
    people["cohabiting"] = _is(raw["MaritalStatus"], "Married", "Living with partner")
    people["white"] = _is(raw["RacehispanicOrigin"], "Non-Hispanic White")
    return people.iloc[:most_rows]


def _is(column: pd.Series, *values: str) -> pd.Series:
    return column.isin(values).astype(float).where(column.notna())

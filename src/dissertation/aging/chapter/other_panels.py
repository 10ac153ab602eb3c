"""Two public panels, PAQUID and CNLSY: their preparation, stand-ins and models."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.aging import Factor, Measure, Model, Survival

PAQUID_AGES = tuple(range(66, 94, 3))
PAQUID_SCORES = {"IST": 1, "BVRT": 1, "MMSE": 1, "HIER": -1}  # the sign makes more better
SKILLS = ("skill_math", "skill_recog", "skill_comp")
INVESTMENTS = ("inv_reads", "inv_museum", "inv_praised")
MOTHER = tuple(f"mc_{i}" for i in range(1, 7))


def other_model(panel: str, form: Any) -> Model:
    def anchored(first: str, *others: str, **options: Any) -> list[Measure]:
        anchor = Measure(first, loading=1, intercept=0, **options)
        return [anchor, *(Measure(name, **options) for name in others)]

    if panel == "paquid":
        factors = {
            "cognition": Factor(anchored("IST", "BVRT", "MMSE"), transition=form),
            "independence": Factor(anchored("HIER")),
        }
        survival = Survival("dementia_free", "cognition", link="probit", invariant=True)
        return Model(factors, periods=PAQUID_AGES, survival=survival)
    factors = {
        "skill": Factor(anchored(*SKILLS, invariant=False), transition=form),
        "investment": Factor(anchored(*INVESTMENTS, periods=[7, 9])),
        "mother": Factor(anchored(*MOTHER, periods=[7]), transition="constant"),
    }
    return Model(factors, periods=[7, 9, 11])


def paquid_panel(path: Path | None) -> pd.DataFrame:
    """The first visit in each three-year age group, up to a diagnosis of dementia."""
    visits = (_paquid_stand_in() if path is None else _read_r(path)).sort_values(["ID", "age"])
    ill = (visits["dem"] == 1) & (visits["age"] >= visits["agedem"])
    data = pd.DataFrame({"id": visits["ID"].astype(int), "dementia_free": 1.0 - ill})
    data["period"] = (3 * (visits["age"] // 3)).astype(int)
    for name, sign in PAQUID_SCORES.items():
        score = sign * visits[name].mask(ill)
        data[name] = (score - score.mean()) / score.std()
    data = data[(ill.groupby(visits["ID"]).cumsum() <= 1) & data["period"].isin(PAQUID_AGES)]
    # A diagnosis takes the place of an earlier visit in its age group.
    data = data.sort_values(["id", "period", "dementia_free"], kind="stable")
    return data.drop_duplicates(["id", "period"]).reset_index(drop=True)


def cnlsy_panel(path: Path | None) -> pd.DataFrame:
    raw = _cnlsy_stand_in() if path is None else pd.read_csv(path)
    data = raw[[*SKILLS, *INVESTMENTS, *MOTHER]]
    return data.assign(id=raw["caseid"], period=7 + 2 * raw["period"])


def _read_r(path: Path) -> pd.DataFrame:
    import rdata

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unknown encoding")  # the file holds numbers only
        return rdata.read_rda(path)["paquid"].rename(columns=str).astype(float)


def _paquid_stand_in(n: int = 500) -> pd.DataFrame:
    """Made-up visits: two related traits that drift down, and illness when the first is low."""
    rng, visits = np.random.default_rng(2), []
    entry, traits = rng.uniform(66, 80, n), rng.normal(0, 0.5, (2, n)) + rng.normal(0, 0.5, n)
    for visit in range(5):
        scores = dict.fromkeys(PAQUID_SCORES, traits[0]) | {"HIER": -traits[1]}
        noisy = {name: value + rng.normal(0, 0.6, n) for name, value in scores.items()}
        age, ill = entry + 3 * visit, (traits[0] + rng.normal(size=n) < -2.5) & (visit > 0)
        visits.append(pd.DataFrame({"ID": range(n), "age": age, "ill": ill} | noisy))
        traits = 0.9 * traits - 0.15 + rng.normal(0, 0.3, (2, n))
    data = pd.concat(visits, ignore_index=True)
    data["agedem"] = data["age"].where(data["ill"]).groupby(data["ID"]).transform("min")
    return data.assign(dem=data["agedem"].notna().astype(int))


def _cnlsy_stand_in(n: int = 1400) -> pd.DataFrame:
    """Made-up children with a linear technology."""
    rng, waves = np.random.default_rng(3), []
    mother = rng.normal(0, 0.8, n)
    skill, investment = 0.4 * mother + rng.normal(0, 0.6, (2, n))
    for period in range(3):
        groups = ((SKILLS, skill), (INVESTMENTS, investment), (MOTHER, mother))
        noisy = {name: x + rng.normal(0, 0.6, n) for names, x in groups for name in names}
        waves.append(pd.DataFrame({"caseid": range(n), "period": period} | noisy))
        skill = 0.7 * skill + 0.15 * (investment + mother) + rng.normal(0, 0.3, n)
        investment = 0.7 * investment + rng.normal(0, 0.4, n)
    return pd.concat(waves, ignore_index=True)

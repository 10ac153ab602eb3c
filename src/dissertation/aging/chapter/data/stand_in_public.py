"""Made-up files for PAQUID and CNLSY, if these cannot be had."""

import numpy as np
import pandas as pd

from dissertation.aging.chapter.config import INVESTMENTS, MOTHER, PAQUID_SCORES, SKILLS


def paquid(n: int = 500) -> pd.DataFrame:
    """Made-up visits: two related traits that drift down, and illness when the first is low."""
    rng = np.random.default_rng(2)
    visits = []
    entry = rng.uniform(66, 80, n)
    traits = rng.normal(0, 0.5, (2, n)) + rng.normal(0, 0.5, n)
    for visit in range(5):
        scores = dict.fromkeys(PAQUID_SCORES, traits[0]) | {"HIER": -traits[1]}
        noisy = {name: value + rng.normal(0, 0.6, n) for name, value in scores.items()}
        ill = (traits[0] + rng.normal(size=n) < -2.5) & (visit > 0)
        visits.append(pd.DataFrame({"ID": range(n), "age": entry + 3 * visit, "ill": ill} | noisy))
        traits = 0.9 * traits - 0.15 + rng.normal(0, 0.3, (2, n))
    data = pd.concat(visits, ignore_index=True)
    data["agedem"] = data["age"].where(data["ill"]).groupby(data["ID"]).transform("min")
    return data.assign(dem=data["agedem"].notna().astype(int))


def cnlsy(n: int = 1400) -> pd.DataFrame:
    """Made-up children with a linear technology."""
    rng = np.random.default_rng(3)
    waves = []
    mother = rng.normal(0, 0.8, n)
    skill, investment = 0.4 * mother + rng.normal(0, 0.6, (2, n))
    for period in range(3):
        groups = ((SKILLS, skill), (INVESTMENTS, investment), (MOTHER, mother))
        noisy = {name: x + rng.normal(0, 0.6, n) for names, x in groups for name in names}
        waves.append(pd.DataFrame({"caseid": range(n), "period": period} | noisy))
        skill = 0.7 * skill + 0.15 * (investment + mother) + rng.normal(0, 0.3, n)
        investment = 0.7 * investment + rng.normal(0, 0.4, n)
    return pd.concat(waves, ignore_index=True)

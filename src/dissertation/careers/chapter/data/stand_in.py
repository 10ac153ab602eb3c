"""A synthetic stand-in for the NLSY79 sample, in the layout of its file."""

import numpy as np
import pandas as pd

from dissertation import careers
from dissertation.careers.model import FIRST_AGE, Model

CHOICE_CODES = {1: "school", 2: "home", 3: "white", 4: "blue", 5: "military"}
# The sizes of the real sample at ages 16 to 26, and its share of working years without a wage.
SAMPLE_SIZES = (1373, 1359, 1350, 1341, 1330, 1306, 1286, 1240, 921, 591, 262)
WITHOUT_WAGE = 924 / 6131


def simulate_nlsy(model: Model, seed: int = 1) -> pd.DataFrame:
    """Synthetic people from the model, who leave the sample and lose wages at random."""
    people = careers.simulate(model, n_persons=SAMPLE_SIZES[0], n_points=64, seed=seed)
    people = people[people["period"] < len(SAMPLE_SIZES)]
    people = people[people["person"] < np.take(SAMPLE_SIZES, people["period"])]
    is_lost = np.random.default_rng(seed).random(len(people)) < WITHOUT_WAGE
    first = people[people["period"] == 0]
    at_15 = first.assign(
        age=FIRST_AGE - 1,
        h=first["h"] - (first["last_choice"] == "school"),
        choice=first["last_choice"],
        wage=np.nan,
    )
    rows = pd.concat([at_15, people.assign(wage=people["wage"].mask(is_lost))], ignore_index=True)
    codes = {name: code for code, name in CHOICE_CODES.items()}
    return pd.DataFrame(
        {
            "Identifier": rows["person"],
            "Age": rows["age"],
            "Experience_School": rows["h"],
            "Choice": rows["choice"].astype(str).map(codes),
            "Wage": rows["wage"],
        }
    )

"""China's fit under both readings of the income percentile: a true rank, and a rescaled score."""

from typing import Annotated

import pandas as pd
from scipy.special import ndtri

from dissertation.disability.chapter.analysis.estimation import model_of
from dissertation.disability.chapter.config import INCOME, PEOPLE, PUBLISHED
from dissertation.disability.chapter.data.published import Published
from dissertation.pipeline.declare import step

NAME = "income_percentile"


@step(INCOME)
def read_income_both_ways(
    people: Annotated[pd.DataFrame, PEOPLE["china_20"]], published: Annotated[Published, PUBLISHED]
) -> pd.DataFrame:
    """The score is normal, with the published mean and standard deviation."""
    mean, sd = published.moments_of("china").loc[NAME, ["mean", "sd"]]
    rank = (people[NAME].rank() - 0.5) / people[NAME].count()
    rows = []
    for reading, income in {"rank": 100 * rank, "score": mean + sd * ndtri(rank)}.items():
        model = model_of("china_20", people.assign(**{NAME: income}))
        fit = model.fit(n_starts=1, smoother="paper")
        effect = fit.average_partial_effects({NAME: 5}).loc[NAME, "effect"]
        rows.append([reading, effect, fit.double_differences()["double_index"]])
    return pd.DataFrame(rows, columns=["reading", "effect", "difference"])

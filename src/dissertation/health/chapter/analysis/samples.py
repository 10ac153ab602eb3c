"""From the slots to the paper's samples (Sections 4.3 and 5)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dissertation.health.chain.model import Measure, Model
from dissertation.health.chapter.data.published import LAST_SPOUSE_PERIOD, N_PERIODS
from dissertation.health.first_stage.pensions import impute_average_earnings
from dissertation.health.life.model import YEARS, age_of, period_of

HIDDEN = Model(
    measures={
        "mobility": Measure([*range(8), range(8, 21)]),
        "pain": Measure(range(4)),
        "adl_iadl": Measure([*range(4), range(4, 21)]),
    },
    transitions="free",
    age_step=YEARS,
    dead="dead",
)
OBSERVED = Model(
    measures={"self_rated": Measure([[1, 2, 3], [4, 5]])},
    measurement_error=False,
    transitions="free",
    age_step=YEARS,
    dead="dead",
)
COHORT_LIMITS = (1916, 1935, 1943, 1950, 1958)  # closed on the left
WAGE_BIRTHS = (1940, 1970)
SPOUSE_BIRTHS = (1942, 1965)
MODEL_BIRTHS = (1950, 1957)


@dataclass(frozen=True)
class Samples:
    elsa: pd.DataFrame
    careers: pd.DataFrame
    retirees: pd.DataFrame

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Ages 50 to 87. A person's age group is that of the first row, plus one for each wave."""
        rows = self.elsa.astype(dict.fromkeys(self.elsa.columns.drop("person"), float))
        rows = rows.sort_values(["person", "wave"], ignore_index=True)
        first = (period_of(rows["age"]) - rows["wave"]).groupby(rows["person"]).transform("first")
        rows["period"] = first + rows["wave"]
        rows["age"] = age_of(rows["period"])
        rows[["hours", "spousal_income"]] *= YEARS
        rows["log_wage"] = np.log(rows["wage"].where(rows["wage"] > 0))
        return rows[rows["period"].between(1, N_PERIODS)]

    @property
    def with_mortality(self) -> pd.DataFrame:
        rows = self.rows.dropna(subset="dead")
        return rows[rows.groupby("person")["dead"].transform("first") == 0]

    def living(self, variant: str) -> pd.DataFrame:
        """With the variant's report of bad health, as `fit_life_cycle` takes them."""
        rows = self.rows[self.rows["dead"] != 1].copy()
        answer, worst_good = ("adl_iadl", 0) if variant == "with_me" else ("self_rated", 3)
        rows["bad"] = (1.0 * (rows[answer] > worst_good)).where(rows[answer].notna())
        rows["cohort"] = pd.cut(rows["birth_year"], COHORT_LIMITS, right=False, labels=False)
        rows["in_wage_sample"] = 1 * rows["birth_year"].between(*WAGE_BIRTHS)
        return rows

    def wages(self, variant: str) -> pd.DataFrame:
        from dissertation.health.life.moments import LAST_WAGE_PERIOD

        rows = self.living(variant)
        rows = rows[(rows["in_wage_sample"] == 1) & (rows["period"] <= LAST_WAGE_PERIOD)]
        return rows.assign(good=1 - rows["bad"])

    def spouses(self, variant: str) -> pd.DataFrame:
        rows = self.living(variant).dropna(subset="spousal_income")
        return rows[
            rows["birth_year"].between(*SPOUSE_BIRTHS) & (rows["period"] <= LAST_SPOUSE_PERIOD)
        ]

    def entrants(self, variant: str, flexible: bool = False) -> pd.DataFrame:
        """The modelled cohort at 50, with imputed average earnings."""
        rows = self.living(variant)
        rows = rows[rows["birth_year"].between(*MODEL_BIRTHS) & (rows["period"] == 1)]
        imputed = impute_average_earnings(
            self.retirees, self.careers.set_index("person"), flexible=flexible
        )
        return rows.assign(average_earnings=rows["person"].map(imputed), dead=0)

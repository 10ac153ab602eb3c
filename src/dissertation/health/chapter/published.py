"""The paper's tables."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.health.life.model import Institutions, LifeCycle, Parameters, WageProcess

N_PERIODS = 19
LAST_SPOUSE_PERIOD = 9  # ages 66 and 67


@dataclass(frozen=True)
class Published:
    tables: dict[str, pd.DataFrame]

    @classmethod
    def read(cls, files: dict[str, Path]) -> "Published":
        return cls({name: pd.read_csv(path) for name, path in files.items()})

    def values(self, table: str, variant: str | None = None, column: str = "value") -> pd.Series:
        rows = self.tables[table]
        rows = rows if variant is None else rows[rows["variant"] == variant]
        return rows.set_index("parameter")[column]

    @property
    def emission(self) -> dict[str, np.ndarray]:
        """[state, category], with the rounding divided out."""
        tables = {}
        for name, rows in self.tables["emission"].groupby("measure", sort=False):
            table = rows.pivot(index="health", columns="category", values="probability")
            tables[str(name)] = table.div(table.sum(axis=1), axis=0).loc[["good", "bad"]].to_numpy()
        return tables

    def parameters(self, variant: str) -> Parameters:
        return Parameters(**self.values("structural", variant).to_dict())

    def wage_process(self, variant: str) -> WageProcess:
        return WageProcess(**self.values("wage_shocks", variant).to_dict())

    def model(
        self,
        variant: str,
        transition: np.ndarray,
        spousal_income: np.ndarray,
        pensions: pd.Series | None = None,
    ) -> LifeCycle:
        """With all that the paper prints. `spousal_income` covers the periods that have any."""
        fixed, printed = self.values("fixed"), self.values("pensions")
        rules = printed if pensions is None else pensions
        tax = self.tables["tax"].pivot(index="age_from", columns="parameter", values="value")
        return LifeCycle(
            parameters=self.parameters(variant),
            wage_process=self.wage_process(variant),
            health_transition=transition,
            spousal_income=np.pad(spousal_income, ((0, N_PERIODS - len(spousal_income)), (0, 0))),
            institutions=Institutions(
                public_pension=(rules["ss_1"], rules["ss_2"]),
                public_cap=printed["ae_cap_public"],
                private_pension=(rules["pp_0"], rules["pp_1"], rules["pp_2"]),
                tax_rates=(fixed["tax_rate_basic"], fixed["tax_rate_higher"]),
                tax_thresholds=tuple(tax.itertuples(name=None)),
            ),
            kappa_b=fixed["kappa_b"],
            time_endowment=fixed["time_endowment"],
            interest=fixed["r"],
        )

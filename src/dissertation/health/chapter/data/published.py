"""The paper's tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.health.chapter import config
from dissertation.health.life.model import Institutions, LifeCycle, Parameters, WageProcess
from dissertation.pipeline.declare import step

N_PERIODS = 19
LAST_SPOUSE_PERIOD = 9  # ages 66 and 67

Targets = Annotated[dict[str, float], config.TARGETS]


@dataclass(frozen=True)
class Published:
    tables: dict[str, pd.DataFrame]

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

    def wage_process(self, variant: str) -> WageProcess:
        return WageProcess(**self.values("wage_shocks", variant).to_dict())

    def institutions(self, pensions: pd.Series | None = None) -> Institutions:
        """With the paper's coefficients of pensions, unless others are given."""
        fixed = self.values("fixed")
        printed = self.values("pensions")
        rules = printed if pensions is None else pensions
        tax = self.tables["tax"].pivot(index="age_from", columns="parameter", values="value")
        return Institutions(
            public_pension=(rules["ss_1"], rules["ss_2"]),
            public_cap=printed["ae_cap_public"],
            private_pension=(rules["pp_0"], rules["pp_1"], rules["pp_2"]),
            tax_rates=(fixed["tax_rate_basic"], fixed["tax_rate_higher"]),
            tax_thresholds=tuple(tax.itertuples(name=None)),
        )

    def model(
        self,
        variant: str,
        transition: np.ndarray,
        spousal_income: np.ndarray,
        pensions: pd.Series | None = None,
    ) -> LifeCycle:
        """With all that the paper prints. `spousal_income` covers the periods that have any."""
        fixed = self.values("fixed")
        return LifeCycle(
            parameters=Parameters(**self.values("structural", variant).to_dict()),
            wage_process=self.wage_process(variant),
            health_transition=transition,
            spousal_income=np.pad(spousal_income, ((0, N_PERIODS - len(spousal_income)), (0, 0))),
            institutions=self.institutions(pensions),
            kappa_b=fixed["kappa_b"],
            time_endowment=fixed["time_endowment"],
            interest=fixed["r"],
        )


@step(config.PUBLISHED)
def read_published(files: Annotated[dict[str, Path], config.PUBLISHED_FILES]) -> Published:
    return Published({name: pd.read_csv(path) for name, path in files.items()})


@step(config.TARGETS)
def read_targets(file: Annotated[Path, config.TARGETS_FILE]) -> dict[str, float]:
    return pd.read_csv(file, index_col="id")["published"].to_dict()

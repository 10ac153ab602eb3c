"""The paper's tables as the engine's objects."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.insurance import Economy, Policy, WorkerType
from dissertation.insurance.chapter.inputs import TYPES
from dissertation.insurance.model import Array

TYPE_FIELDS = {
    "chi": "share",
    "h0": "initial_human_capital",
    "lambda": "learning",
    "phi": "curvature",
    "kappa": "depreciation",
    "gamma": "search_slope",
    "mu": "search_intercept",
}
COMMON_FIELDS = {
    "beta": "discount_factor",
    "sigma_c": "risk_aversion",
    "sigma_l": "leisure_curvature",
    "alpha": "leisure_weight",
    "wage_level": "wage_level",
    "a_min": "borrowing_limit",
    "tau_ss": "pension_tax",
    "tau_i": "income_tax",
}


@dataclass(frozen=True)
class Published:
    parameters: pd.DataFrame  # parameters by types
    separation: pd.DataFrame  # knots by types
    policies: pd.DataFrame
    targets: pd.Series

    @classmethod
    def read(cls, files: dict[str, Path]) -> "Published":
        tables = {name: pd.read_csv(path) for name, path in files.items()}
        return cls(
            tables["parameters"].pivot(index="parameter", columns="type", values="use")[TYPES],
            tables["separation"].pivot(index="n", columns="type", values="delta")[TYPES],
            tables["policies"],
            tables["targets"].set_index("id")["published"],
        )

    @property
    def economy(self) -> Economy:
        types = [
            WorkerType(
                name=name,
                separation=self.separation[name].to_dict(),
                **{field: float(values[symbol]) for symbol, field in TYPE_FIELDS.items()},
            )
            for name, values in self.parameters.items()
        ]
        common = self.parameters[TYPES[0]]
        return Economy(
            types=types,
            working_periods=int(common["n_w"]),
            retired_periods=int(common["n_r"]),
            **{field: float(common[symbol]) for symbol, field in COMMON_FIELDS.items()},
        )

    def policy(self, scenario: str) -> Policy:
        return Policy(
            rate=dict(zip(TYPES, self.printed(scenario, "rho").tolist(), strict=True)),
            floor=self.printed(scenario, "floor")[0, 0],
            cap=self.printed(scenario, "cap")[0, 0],
            duration=int(self.parameters.loc["m_bar", TYPES[0]]),
        )

    def fiscal(self, scenario: str) -> Array:
        """Types by tax, pension and transfer."""
        return np.hstack([self.printed(scenario, name) for name in ("tau_ui", "b_ss", "T")])

    def gains(self, scenario: str) -> Array:
        """Of the three types, and the paper's average."""
        return self.targets[[f"ce_{scenario.lower()}_{c}" for c in [*TYPES, "average"]]].to_numpy()

    def printed(self, scenario: str, parameter: str) -> Array:
        table = self.policies
        rows = table[(table["scenario"] == scenario) & (table["parameter"] == parameter)]
        return np.array([rows.loc[rows["type"] == name, "printed"] for name in TYPES], float)

"""The paper's tables as the engine's objects."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.config import TYPES
from dissertation.insurance.model import Array, Economy, Policy, WorkerType
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step
from dissertation.pipeline.files import read_json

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
    printed_gains: pd.Series  # by the name of their target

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

    def with_parameters(self, **values: float) -> "Published":
        """With these for all types."""
        return replace(self, parameters=self.parameters.T.assign(**values).T)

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
        names = [f"ce_{scenario.lower()}_{whose}" for whose in [*TYPES, "average"]]
        return self.printed_gains[names].to_numpy()

    def printed(self, scenario: str, parameter: str) -> Array:
        table = self.policies
        rows = table[(table["scenario"] == scenario) & (table["parameter"] == parameter)]
        return np.array([rows.loc[rows["type"] == name, "printed"] for name in TYPES], float)


@dataclass(frozen=True)
class Unrounded:
    """From the author's code for an earlier model."""

    shares: pd.Series
    separation: pd.DataFrame  # quarters by types


@step(config.PUBLISHED)
def read_published(files: Annotated[dict[str, Path], config.PUBLISHED_FILES]) -> Published:
    tables = {name: pd.read_csv(path) for name, path in files.items()}
    return Published(
        tables["parameters"].pivot(index="parameter", columns="type", values="use")[TYPES],
        tables["separation"].pivot(index="n", columns="type", values="delta")[TYPES],
        tables["policies"],
        tables["targets"].set_index("id")["published"].filter(regex="^ce_"),
    )


@step(config.UNROUNDED, rests_on=Basis.MODEL)  # parameters, for which nothing stands in
def read_unrounded(path: Annotated[Path | None, config.AUTHOR_FILE]) -> Unrounded | None:
    if path is None:
        return None
    content = read_json(path)  # it runs from high to low
    shares = pd.Series(content["type_weights"][::-1], TYPES)
    rates = pd.DataFrame(content["separation_rate_vector"][::-1], TYPES).T
    return Unrounded(shares / shares.sum(), rates)

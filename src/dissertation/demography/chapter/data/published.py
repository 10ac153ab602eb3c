"""The published tables as the engine takes them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.config import DOMAINS
from dissertation.demography.economy import Economy
from dissertation.pipeline.declare import step

# From the paper's names. λ is left out: the table rounds it, and the engine computes it.
FIELDS = {
    "alpha": "input_weight", "nu": "bundle_weight", "eta": "labor_weight",
    "psi": "sector_elasticity", "sigma": "machine_elasticity", "varphi": "productivity",
    "varrho": "sector_weight", "xi": "license_cost", "iota": "patent_cost",
    "varsigma_d": "patent_curvature", "varsigma_e": "patent_spillover", "beta": "discount_factor",
    "gamma": "risk_aversion", "h_0": "initial_human_capital", "kappa": "shock_shape",
    "tau_0": "entry_transfer", "chi_0": "entry_utility", "tau_p": "saving_rate",
    "delta_M": "machine_depreciation", "delta_K": "structure_depreciation",
    "delta_theta": "patent_depreciation",
}  # fmt: skip


Thresholds = dict[str, tuple[float, ...]]  # by statistic: low, medium and high


@dataclass(frozen=True)
class Parameters:
    economy: Economy
    survival_year: int  # whose survival rates hold where the calendar plays no part
    printed_scale: float  # λ, rounded


@step(config.PARAMETERS)
def read_parameters(path: Annotated[Path, config.PARAMETER_TABLE]) -> Parameters:
    rows = pd.read_csv(path).groupby("parameter")["value"]
    values = {name: group.to_numpy().squeeze() for name, group in rows}

    def moves(name: str) -> np.ndarray:
        stays = np.eye(len(DOMAINS), dtype=bool)
        return np.where(stays, values[f"{name}_stay"][:, None], values[f"{name}_switch"][:, None])

    economy = Economy(
        sectors=DOMAINS,
        working_periods=int(values["S_w"]),
        retired_periods=int(values["S_r"]),
        transfer=moves("tau"),
        move_utility=moves("chi"),
        **{field: values[name] for name, field in FIELDS.items()},
    )
    return Parameters(economy, int(values["survival_year"]), float(values["lambda"].flat[0]))


@step(config.THRESHOLDS)
def read_thresholds(path: Annotated[Path, config.THRESHOLD_TABLE]) -> Thresholds:
    table = pd.read_csv(path).query("used_in_index")
    return {row.statistic: (row.low, row.medium, row.high) for row in table.itertuples()}

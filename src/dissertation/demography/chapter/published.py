"""The published tables as the engine takes them."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.demography.chapter.inputs import DOMAINS
from dissertation.demography.economy import Economy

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


def read_economy(path: Path) -> Economy:
    rows = pd.read_csv(path).groupby("parameter")["value"]
    values = {name: group.to_numpy().squeeze() for name, group in rows}

    def moves(name: str) -> np.ndarray:
        stays = np.eye(len(DOMAINS), dtype=bool)
        return np.where(stays, values[f"{name}_stay"][:, None], values[f"{name}_switch"][:, None])

    return Economy(
        sectors=DOMAINS,
        working_periods=int(values["S_w"]),
        retired_periods=int(values["S_r"]),
        transfer=moves("tau"),
        move_utility=moves("chi"),
        **{field: values[name] for name, field in FIELDS.items()},
    )


def read_value(path: Path, parameter: str) -> float:
    return float(pd.read_csv(path).groupby("parameter")["value"].first()[parameter])


def read_thresholds(path: Path) -> dict[str, tuple[float, ...]]:
    table = pd.read_csv(path).query("used_in_index")
    return {row.statistic: (row.low, row.medium, row.high) for row in table.itertuples()}

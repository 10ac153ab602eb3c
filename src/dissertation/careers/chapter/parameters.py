"""The published tables as models and a covariance."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.careers.model import Model
from dissertation.careers.policy import Policy

SUBSIDY = Policy(tuition_subsidy=2000)


def read_extended(parameters: Path, starts: Path, column: str = "estimate") -> Model:
    return Model(
        parameters=pd.read_csv(parameters, index_col="name")[column].to_dict(),
        initial_conditions=pd.read_csv(starts).to_dict("records"),
    )


def read_kw1994(parameters: Path, number: int) -> Model:
    return Model(
        parameters=pd.read_csv(parameters, index_col="name")[f"set_{number}"].to_dict(),
        initial_conditions=[{"h16": 10, "share": 1, "p_school_at_15": 1}],
        family="kw1994",
        n_periods=40,
    )


def read_covariance(parameters: Path, correlations: Path) -> pd.DataFrame:
    se = pd.read_csv(parameters, index_col="name")["se"]
    return pd.read_csv(correlations, index_col="name").loc[se.index, se.index] * np.outer(se, se)


def read_estimates(
    parameters: Path, starts: Path, correlations: Path
) -> tuple[Model, pd.DataFrame]:
    return read_extended(parameters, starts), read_covariance(parameters, correlations)

"""The published models.

Users import them outside the build, so this module loads neither `config` nor a declaration.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.careers.model import Model
from dissertation.pipeline.project import DATA

_FOLDER = DATA / "careers"
_EXTENDED = {"extended": "estimate", "kw1997": "kw1997"}
_KW1994 = {f"kw1994_{number}": number for number in (1, 2, 3)}


def published_model(name: str = "extended") -> Model:
    """A model at published parameters.

    Args:
        name: "extended" has the estimates of Eisenhauer, Gabler and Janys, and "kw1997" those of
            Keane and Wolpin (1997) for the same model. "kw1994_1", "kw1994_2" and "kw1994_3" are
            the three models of Keane and Wolpin (1994).

    Example:
        >>> from dissertation.careers.chapter import published_model
        >>> round(published_model().parameters["discount.delta"], 3)
        0.937
    """
    if name in _KW1994:
        return read_kw1994(_FOLDER / "params_kw1994.csv", _KW1994[name])
    if name not in _EXTENDED:
        raise ValueError(f"No model is named {name!r}: take {', '.join([*_EXTENDED, *_KW1994])}.")
    starts = _FOLDER / "params_initial_conditions.csv"
    return read_extended(_FOLDER / "params_extended.csv", starts, _EXTENDED[name])


def published_covariance() -> pd.DataFrame:
    """The covariance of the 88 estimates of the model "extended", with their names on both axes.

    Example:
        >>> from dissertation.careers.chapter import published_covariance
        >>> published_covariance().shape
        (88, 88)
    """
    return read_covariance(_FOLDER / "params_extended.csv", _FOLDER / "params_extended_corr.csv")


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

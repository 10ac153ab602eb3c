"""The cheap half of the confidence-set bootstrap: which draws count."""

import numpy as np
import pandas as pd

from dissertation.careers.ellipsoid import squared_radius
from dissertation.careers.model import FIRST_AGE
from dissertation.careers.states import periods_of, require_dated_columns
from dissertation.numerics.checks import require_level, require_number


def accepted_draws(
    draws: pd.DataFrame, *, level: float = 0.95, trim: float = 0.0, data: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The effects at those draws that lie in a confidence set.

    Args:
        draws: A result of `bootstrap`, or several joined.
        level: The coverage of the set, between 0 and 1.
        trim: The share of all draws that is dropped first: those whose choice shares by age have
            the largest mean squared error against `data`. The paper's scripts drop 0.005.
        data: A panel with `choice` and `age` or `period`. Only trimming needs it.

    Returns:
        The columns `general`, `type_1`, ... of the rows that are kept.

    Example:
        >>> import pandas as pd
        >>> from dissertation import careers
        >>> draws = pd.DataFrame({"general": [0.6, 0.1], "distance": [1.0, 5.0], "rank": 1})
        >>> careers.accepted_draws(draws, level=0.95)  # the set ends at a distance of 3.84
           general
        0      0.6
    """
    require_level(level)
    require_number("trim", trim)
    if not 0 <= trim < 1:
        raise ValueError(f"trim is {trim}; it must be a share from 0 to below 1, such as 0.005.")
    if not isinstance(draws, pd.DataFrame) or not {"general", "distance", "rank"} <= set(draws):
        raise ValueError("draws must be a result of `bootstrap`, or several joined.")
    if trim:
        if data is None:
            raise ValueError("Trimming compares choice shares with a panel: pass it as data.")
        best_first = np.argsort(share_errors(draws, data), kind="stable")
        draws = draws.iloc[np.sort(best_first[: len(draws) - int(trim * len(draws) + 0.5)])]
    limits = {rank: squared_radius(rank, level) for rank in draws["rank"].unique()}
    inside = draws["distance"] <= draws["rank"].map(limits)
    return draws.loc[inside].filter(regex=r"^(general|type_\d+)$")


def share_errors(draws: pd.DataFrame, data: pd.DataFrame) -> np.ndarray:
    """The mean squared error of each draw's choice shares, over the ages that both have."""
    require_dated_columns(data, ["choice"], "panel")
    ages = periods_of(data) + FIRST_AGE
    choices = data["choice"].astype(str).to_numpy()
    cells = {name: name.split("_")[1:] for name in draws if name.startswith("share_")}
    if unknown := set(choices) - {choice for choice, _ in cells.values()}:
        raise ValueError(f"The panel has the choice {min(unknown)!r}, which the model has not.")
    observed = {
        name: np.mean(choices[ages == int(age)] == choice)
        for name, (choice, age) in cells.items()
        if (ages == int(age)).any()
    }
    if not observed:
        raise ValueError("The panel has none of the ages 16 to 26, over which draws are trimmed.")
    return np.square(draws[list(observed)].to_numpy() - list(observed.values())).mean(axis=1)

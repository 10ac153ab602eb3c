"""Daily series."""

import numpy as np
import pandas as pd

from dissertation.covid.chapter.config import END

DATES = pd.date_range("2020-01-01", END, name="date")


def interpolated(points: pd.Series) -> pd.Series:
    """Daily values through dated points, constant before the first and after the last."""
    days = (points.index - DATES[0]) / pd.Timedelta(days=1)
    return pd.Series(np.interp(np.arange(len(DATES)), days, points), DATES)


def block(frame: pd.DataFrame, prefix: str) -> pd.DataFrame:
    """The columns named "<prefix>/<label>", by label."""
    columns = frame.filter(regex=f"^{prefix}/")
    return columns.rename(columns=lambda name: name.removeprefix(f"{prefix}/"))


def smooth(series: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """The mean of the last seven days."""
    return series.rolling(7, min_periods=1).mean()

"""Public tables that come in R's own format."""

import warnings
from pathlib import Path

import lazy_loader
import pandas as pd

rdata = lazy_loader.load("rdata")  # it imports xarray, for which collecting the tasks need not wait


def read_r_table(path: Path) -> pd.DataFrame:
    """The one table of an `.rda` file, with plain column names and numbered rows."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unknown encoding")  # our files are ASCII
        (table,) = rdata.read_rda(path).values()
    return table.rename(columns=str).reset_index(drop=True)

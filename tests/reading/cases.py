"""One small table, as text and as it must be read."""

import numpy as np
import pandas as pd

from dissertation.reading.options import Column

COLUMNS = [
    Column("id", "text"),
    Column("month", "period"),
    Column("town", "text"),
    Column("net_wage", "number", may_be_missing=True),
]
CLEAN = """\
id,month,town,net_wage
007,2020-03-01,Köln,1234.5
07,2020-04-01,Bonn,
7,2020-04-13,Bad Honnef,-0.25
"""
EXPECTED = pd.DataFrame(
    {
        "id": ["007", "07", "7"],
        "month": pd.to_datetime(["2020-03-01", "2020-04-01", "2020-04-13"]).as_unit("s"),
        "town": ["Köln", "Bonn", "Bad Honnef"],
        "net_wage": [1234.5, np.nan, -0.25],
    }
)

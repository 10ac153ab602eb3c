"""Run `benchmarks/<study>.py` and write `bld/benchmarks/<study>.csv`."""

import importlib
import os
import sys
from dataclasses import asdict

import pandas as pd

from dissertation.errors import shown
from dissertation.pipeline.files import write_csv
from dissertation.pipeline.project import BLD
from dissertation.studies import STUDIES

if len(sys.argv) != 2 or sys.argv[1] not in STUDIES:
    sys.exit(f"Usage: python -m benchmarks <study>, where <study> is one of {', '.join(STUDIES)}.")

os.environ["JAX_ENABLE_X64"] = "1"
results = importlib.import_module(f"benchmarks.{sys.argv[1]}").run()
table = pd.DataFrame(map(asdict, results))
path = BLD / "benchmarks" / f"{sys.argv[1]}.csv"
write_csv(table, path)
print(table.to_string(index=False, float_format="{:.4g}".format), f"\nWritten to {shown(path)}")

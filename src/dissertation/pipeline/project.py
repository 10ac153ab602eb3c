"""Where the build reads and writes, in a checkout and in an installed package."""

import os
from pathlib import Path

# Not a user setting: `dissertation build DIR` hands DIR to pytask and its workers with it.
TARGET_VARIABLE = "_DISSERTATION_TARGET"

PACKAGE = Path(__file__).resolve().parents[1]
INSTALLED = (PACKAGE / "_project").is_dir()

INPUTS = PACKAGE / "_project" if INSTALLED else PACKAGE.parents[1]
DATA = INPUTS / "data"
PAPER = INPUTS / "paper"

ROOT = Path(os.environ.get(TARGET_VARIABLE) or INPUTS)
BLD = ROOT / "bld"
CACHE = BLD / ".cache"

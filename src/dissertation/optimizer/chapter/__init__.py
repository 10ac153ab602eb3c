"""The chapter on the optimizer: test problems, runs of each solver on them, and comparisons."""

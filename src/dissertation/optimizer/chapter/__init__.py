"""The chapter on the optimizer: its problems, runs, exhibits and tasks."""

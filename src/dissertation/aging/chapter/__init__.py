"""The chapter on aging: its panels, fits and exhibits."""

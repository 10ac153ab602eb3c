"""Figures and tables, by section of the chapter. `plots` has what the figures share."""

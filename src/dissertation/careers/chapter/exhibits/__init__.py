"""Figures and tables, by section of the chapter. `plots` and `labels` have what they share."""

"""Figures and tables, by section. `plots` and `labels` have what they share."""

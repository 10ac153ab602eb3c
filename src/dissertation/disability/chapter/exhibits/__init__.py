"""Figures and tables by section. `plots`, `cells` and `labels` have what they share."""

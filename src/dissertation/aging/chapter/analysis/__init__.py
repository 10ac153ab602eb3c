"""Fits, simulated cohorts and interventions, and the small summaries that the exhibits show."""

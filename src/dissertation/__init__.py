"""Replications of economic studies, each with its engine as a library."""

from dissertation.numerics.convergence import ConvergenceWarning

__all__ = ["ConvergenceWarning"]

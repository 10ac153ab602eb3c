"""Replications of economic studies, each with its engine as a library."""

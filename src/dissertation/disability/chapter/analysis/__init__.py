"""The calls of the engine: the fits, their bootstraps, and a Monte Carlo experiment."""

"""The calls of the engine: the two stages of estimation, calibrations, and the public surveys."""

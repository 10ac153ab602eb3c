"""The calls of the engine, and the statistics that exhibits, numbers and scores share."""

"""The calls of the engine: a module for each panel, and one for sampling noise."""

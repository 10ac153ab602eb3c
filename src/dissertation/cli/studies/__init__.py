"""A group of commands for each engine."""

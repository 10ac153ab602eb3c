"""The scarcity index and its regressions, and the steady states and transitions of the model."""

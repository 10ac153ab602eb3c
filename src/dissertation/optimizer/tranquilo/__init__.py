"""The published algorithm, tranquilo, as a loop over replaceable components."""

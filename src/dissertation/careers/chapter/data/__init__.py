"""The published tables as models, and the NLSY79 sample or its stand-in."""

"""The runs of our presets and their peers, and what compares them."""

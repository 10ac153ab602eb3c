"""The estimates from data, the policies in the model, and other readings of the paper."""

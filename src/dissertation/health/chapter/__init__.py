"""The chapter on measurement error in health.

The life cycle is estimated in two variants: "with_me" allows for measurement error in reported
health, and "ignoring_me" takes self-ratings as true. Both rest on the restricted ELSA, or on a
synthetic stand-in for it. Three public surveys try the estimators of the first stage on real data.
"""

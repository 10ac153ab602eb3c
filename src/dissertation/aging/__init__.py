"""Dynamic nonlinear latent factor models, estimated by Kalman filter.

Declare a `Model` and call `fit`. The module `model` states the equations and the filter. The
modules, in the order in which to read them:

    model           the equations; factors, measures, normalizations, stages, survival
    transitions     linear, translog, CES and the user's own
    parameters      the table of parameters, and where each enters
    panel           a tidy table, checked and laid out in blocks of persons
    kalman          the update and the prediction, in jax
    filtering       those steps over a panel, forward and backward
    likelihood      `log_likelihood`
    estimation      `fit`, with start_values, search and inference
    factors         filtered and smoothed factors
    simulation      panels drawn from a model
    interventions   transition curves, interventions, bands and channels
    storage         `save_fit` and `load_fit`
"""

import lazy_loader

from dissertation.numerics.imports import keeping_random_state

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = keeping_random_state()(_load)

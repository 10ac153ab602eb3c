"""Derivative-free trust-region optimizers for slow and noisy objective functions."""

import lazy_loader

from dissertation.numerics.imports import keeping_random_state

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = keeping_random_state()(_load)

"""Keane-Wolpin models of schooling and work, and policy choice under parametric uncertainty."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Population aging and the choice of technology: an economy of overlapping generations, and an
index of labor scarcity with its regressions. After Heiler (2026), chapter 2."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

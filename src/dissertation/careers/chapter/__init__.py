"""The published estimates, the NLSY79 sample and the chapter's exhibits."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

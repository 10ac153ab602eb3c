"""Germany from September 2020 to May 2021: its data, its model and the chapter's exhibits."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

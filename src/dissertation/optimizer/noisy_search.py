"""The default search under noise."""

from .tranquilo.loop import Tranquilo

NoisySearch = Tranquilo

from .germany import Germany as Germany
from .switches import Switches as Switches
from .switches import as_described as as_described
from .switches import as_published as as_published

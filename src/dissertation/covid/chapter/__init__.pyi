from .analysis.germany import Germany as Germany
from .config import Switches as Switches
from .config import as_described as as_described
from .config import as_published as as_published

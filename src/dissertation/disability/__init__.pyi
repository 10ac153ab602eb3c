from .bootstrap import Bootstrap as Bootstrap
from .model import DoubleIndex as DoubleIndex
from .results import DoubleIndexResults as DoubleIndexResults

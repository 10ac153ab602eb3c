from .bootstrap import Bootstrap as Bootstrap
from .model import DoubleIndex as DoubleIndex
from .results import DoubleIndexResults as DoubleIndexResults
from .storage import load_fit as load_fit
from .storage import save_fit as save_fit

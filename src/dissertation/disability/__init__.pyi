from .bootstrap import Bootstrap as Bootstrap
from .identification import IdentificationWarning as IdentificationWarning
from .model import DoubleIndex as DoubleIndex
from .results import DoubleIndexResults as DoubleIndexResults
from .single import SingleIndex as SingleIndex
from .single import SingleIndexResults as SingleIndexResults
from .storage import load_fit as load_fit
from .storage import save_fit as save_fit

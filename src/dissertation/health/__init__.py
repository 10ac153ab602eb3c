"""Health measured with error: a hidden Markov estimator, and the lifetime cost of bad health.

chain         the hidden Markov model for panels; start with `Model` and `fit`
first_stage   spousal income, wages, pensions and initial states
life          the life-cycle model; start with `LifeCycle`, `solve` and `simulate_lives`

`chain.model` and `life.model` state the two models and their notation.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

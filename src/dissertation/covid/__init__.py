"""An agent-based epidemic with contact networks, policies, strains, vaccines and tests.

Describe a `Population` and a `Model`. Then `simulate` it, `compare` it with a `Scenario`, or step
and branch a `Simulation`. The modules, in the order in which to read them:

    model           the equations, and the `Model` that holds all inputs
    population      persons and their traits; `networks` says who can meet whom
    disease         the natural history of a case; `seeding` has the imported cases
    interventions   contact policies, isolation, tests and vaccines
    simulation      the order of a day; `results` has what a run counts
    scenarios       changes from a date on; `comparison` measures their effects
    estimation      simulated moments for `parameters`; `slopes` and `inference` give their errors
    schedule        a model's inputs as arrays by day, for the compiled steps in `kernel`

The application to Germany is in `dissertation.covid.chapter`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""An agent-based epidemic with contact networks, policies, strains, vaccines and tests.

Describe a `Population` and a `Model`. Then `simulate` it, `compare` it with a `Scenario`, or step
and branch a `Simulation`.
The application to Germany is in `dissertation.covid.chapter`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

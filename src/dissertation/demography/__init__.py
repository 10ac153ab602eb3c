"""Population aging and the choice of technology, after Heiler (2026), chapter 2.

`economy` states the model of overlapping generations and its notation. Start with `Economy` and
`solve_steady_state`. The modules, in reading order:

    economy        the equations, the parameters and their conditions
    population     the stable population
    workers        the choice of sector over the life cycle
    funds          savings and pensions
    firms          competitive firms and the technology monopolists
    equilibrium    the unknowns, the conditions and the result
    newton         the solvers
    steady_state   `solve_steady_state`
    sensitivity    its elasticities
    years          a steady state for each year of a country, with survival from `life_tables`
    cohorts        all markets along a path of prices
    transition     `solve_transition`

The evidence stands apart: `scarcity` has the index of labor scarcity, and `regression` its
regressions with fixed effects.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Optimal unemployment insurance over the life cycle, for workers who differ in ability.

`model` states the Bellman equations and the notation. Start with `us_economy`, `evaluate_policy`
and `optimize_policy`. The modules, in reading order:

    model         the equations; the economy, the policy and the grid
    presets       the published calibration
    problem       one type's problem laid out on grids
    backward      saving and search, by endogenous grid points
    forward       the cohort's distribution
    household     `solve_household`: decision rules at given taxes
    cohort        present values and age profiles of one type
    equilibrium   the three budgets
    welfare       consumption equivalents
    adjoint       the two passes in reverse, for derivatives
    gradient      welfare's derivative in every benefit, with budgets kept balanced
    instruments   what the planner may choose
    optimum       `optimize_policy`
    calibration   parameters from wage and unemployment profiles
    regression    probits and linear models with average predictions
    state_rules   the weekly benefit formulas of US states
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Small economies that solve in milliseconds."""

from dataclasses import replace

from dissertation.insurance import Economy, Fiscal, Grid, WorkerType

GRID = Grid(human_capital=10, assets=40, min_human_capital=0.3)
FISCAL = Fiscal(insurance_tax=0.02, pension=0.4, transfer=0.2)
WORKER = WorkerType(
    name="only",
    share=1.0,
    initial_human_capital=0.8,
    learning=0.05,
    curvature=0.2,
    depreciation=0.03,
    search_slope=0.9,
    search_intercept=0.15,
    separation=0.08,
)


def one_type(*, worker=None, **changes):
    settings = {"working_periods": 20, "retired_periods": 6, "borrowing_limit": -0.4} | changes
    return Economy(types=[replace(WORKER, **(worker or {}))], **settings)


def two_types(**changes):
    poor = replace(WORKER, name="poor", share=0.3, separation={0: 0.14, 10: 0.1, 19: 0.09})
    rich = replace(WORKER, name="rich", share=0.7, initial_human_capital=1.3, learning=0.08)
    return replace(one_type(**changes), types=[poor, rich])

"""The calibration repeated on the targets at hand."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated, Any

import pandas as pd

from dissertation import insurance
from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import grid_of, quiet_if_tiny
from dissertation.insurance.chapter.config import Nodes
from dissertation.insurance.chapter.data.published import TYPE_FIELDS, Published
from dissertation.pipeline.declare import steps

# The first group holds the entrants, who all start without a job; the last is near retirement.
UNEMPLOYMENT_TARGET_AGES = (25, 55)


@dataclass(frozen=True)
class Refit:
    parameters: pd.DataFrame  # the paper's symbols by types
    rmse_before: float
    rmse_after: float
    converged: bool


@steps(
    {
        config.CALIBRATIONS["wages"]: {"moment": "wages", "evidence": config.WAGES},
        config.CALIBRATIONS["unemployment"]: {
            "moment": "unemployment",
            "evidence": config.LABOR_FORCE,
        },
    }
)
def recalibrate(
    published: Annotated[Published, config.PUBLISHED],
    moment: str,
    evidence: pd.DataFrame,
    nodes: Nodes = config.SIDE_GRID,
    rounds: int = config.CALIBRATION_ROUNDS,
) -> Refit:
    """One block of parameters from its targets, with the other block as published."""
    economy = published.economy
    targets = evidence
    if moment == "unemployment":
        flows = evidence[evidence["measure"] == "loss_3"]
        knots = flows.set_index(["type", (flows["first"] + flows["last"] + 1) // 2])["value"]
        types = [replace(w, separation=knots[w.name].to_dict()) for w in economy.types]
        economy = replace(economy, types=types)
        in_range = evidence["age"].between(*UNEMPLOYMENT_TARGET_AGES)
        targets = evidence[(evidence["measure"] == "unemployed") & in_range]
    options: dict[str, Any] = {moment: targets, "grid": grid_of(nodes)}
    with quiet_if_tiny(nodes):
        before = insurance.calibrate(economy, max_rounds=0, **options)
        after = insurance.calibrate(economy, max_rounds=rounds, **options)
    parameters = {
        worker.name: {symbol: getattr(worker, field) for symbol, field in TYPE_FIELDS.items()}
        for worker in after.economy.types
    }
    return Refit(pd.DataFrame(parameters), before.rmse[moment], after.rmse[moment], after.converged)

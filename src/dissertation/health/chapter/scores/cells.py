"""The paper's tables of estimates, cell by cell. A stand-in has no counterpart of them."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.health.chapter.analysis.calibration import WageProfiles
from dissertation.health.chapter.analysis.first_stage import Chains, FirstStages
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.config import PUBLISHED_FILES, STUDY
from dissertation.health.chapter.data.elsa import ElsaBasis
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell


@scores(STUDY)
def cells(
    files: Annotated[dict[str, Path], PUBLISHED_FILES],
    chains: Chains,
    stages: FirstStages,
    runs: Runs,
    profiles: WageProfiles,
    basis: ElsaBasis,
) -> list[Cell]:
    """Tables 10 and 11 are whole among the targets."""
    if basis == Basis.STAND_IN:
        return []
    printed = {name: pd.read_csv(path, dtype=str) for name, path in files.items()}
    found = []
    for row in printed["emission"].itertuples():
        ours = chains["two_step"].chain.emission[row.measure][int(row.health == "bad")]
        place = (row.source, f"{row.measure}, {row.label}", row.health)
        found.append(Cell(*place, row.probability, ours[int(row.category)]))
    pensions = stages["with_me"].pensions["value"]
    for row in printed["pensions"].dropna(subset="se").itertuples():
        found.append(Cell(row.source, row.parameter, "value", row.value, pensions[row.parameter]))
    by_variant = {
        "wage_shocks": {v: stage.wages.parameters["value"] for v, stage in stages.items()},
        "structural": {v: run.fit.parameters["value"] for v, run in runs.items()},
        "wage_profile_fit": {v: profiles.loc[v, "whole_lives"] for v in runs},
    }
    printed["wage_profile_fit"] = printed["wage_profile_fit"].query("sample == 'model'")
    for name, estimates in by_variant.items():
        found += [
            Cell(r.source, r.parameter, r.variant, r.value, estimates[r.variant][r.parameter])
            for r in printed[name].itertuples()
        ]
    return found

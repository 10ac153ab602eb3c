"""The numbers behind the figures as CSV, for readers who want to draw their own."""

from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter.analysis.industries import Industries
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import (
    ALL_SECTORS,
    ALL_SERIES,
    INDUSTRIES,
    RECORDS,
    STATES,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import steps


@steps({ALL_SERIES: {"part": "series"}, ALL_SECTORS: {"part": "sectors"}})
def export(
    part: str,
    states: Annotated[States, STATES],
    industries: Annotated[Industries, INDUSTRIES],
    records: Annotated[Records, RECORDS],
    bases: Annotated[list[Basis], [STATES, INDUSTRIES, RECORDS]],
) -> pd.DataFrame:
    of_states, of_industries, of_records = bases
    results = {
        ("german_states", of_states.value): states.all_years,
        ("us_industries", of_industries.value): industries.all_months,
    }
    for name, segmented in records.segmentations.items():
        results[f"records_{name}", of_records.value] = segmented.all_years
    tables = {key: getattr(result, part).reset_index() for key, result in results.items()}
    return pd.concat(tables, names=["panel", "basis"]).reset_index(["panel", "basis"])

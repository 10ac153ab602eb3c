"""From the SAGE slot, or its stand-in, to each country's sample at one cut-off."""

from dataclasses import replace
from typing import Any

import pandas as pd

from dissertation.disability.chapter import stand_in
from dissertation.disability.chapter.inputs import COUNTRIES
from dissertation.disability.chapter.published import Published
from dissertation.errors import BuildError
from dissertation.pipeline.data.slots import Slot


def prepare_sage(
    slot: Slot, published: Published, cutoff: int, most_rows: int | None
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """The samples by country, and what is true of them if they are synthetic."""
    if slot.path:
        table = slot.read()
        return {c: select(table, c, cutoff).iloc[:most_rows] for c in COUNTRIES}, {}
    samples, truths = {}, {}
    for country in COUNTRIES:
        rows = most_rows or int(published.moments_of(country)["n_obs"].iloc[0])
        process = stand_in.calibrate(
            published, country, cutoff, most_rows or stand_in.CALIBRATION_ROWS
        )
        table = slot.check(stand_in.simulate_country(published, process, country, cutoff, rows))
        people = samples[country] = select(table, country, cutoff)
        # A threshold above the tie at zero moves the intercept of the true link.
        shift = [threshold(people["whodas_score"], cutoff), 0, 0]
        process = replace(process, link=process.link - shift)
        truths[country] = {
            "effects": process.effects(people).to_dict(),
            "double_difference": process.double_difference(people),
        }
    return samples, truths


def threshold(score: pd.Series, cutoff: int) -> float:
    return score.quantile(1 - cutoff / 100)


def select(table: pd.DataFrame, country: str, cutoff: int) -> pd.DataFrame:
    """Those who tie with the percentile are not disabled, as the published rates imply."""
    people = table[table["country"] == country].drop(columns="country").reset_index(drop=True)
    if people.empty:
        raise BuildError(f"The slot disability/sage has no rows for {country}.")
    score = people["whodas_score"]
    disability = (score > threshold(score, cutoff)).astype(float).where(score.notna())
    return people.assign(disability=disability)

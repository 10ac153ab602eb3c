"""From the SAGE slot, or its stand-in, to each country's sample at each cut-off."""

from dataclasses import replace
from typing import Annotated

import pandas as pd

from dissertation.disability.chapter import config
from dissertation.disability.chapter.data import stand_in_sage as stand_in
from dissertation.disability.chapter.data.published import Published
from dissertation.errors import BuildError
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import steps


@steps(
    {
        (config.PEOPLE[case], config.TRUTHS[case]): {"country": country, "cutoff": cutoff}
        for case, (country, cutoff) in config.SAGE_CASES.items()
    }
)
def prepare_sage(
    slot: Annotated[Slot, config.SAGE_SLOT],
    published: Annotated[Published, config.PUBLISHED],
    country: str,
    cutoff: int,
    most_rows: int | None = config.MOST_ROWS,
) -> tuple[pd.DataFrame, stand_in.Truth | None]:
    """The sample, and what is true of it if it is synthetic."""
    if slot.path:
        return select(slot.read(), country, cutoff).iloc[:most_rows], None
    rows = most_rows or int(published.moments_of(country)["n_obs"].iloc[0])
    process = stand_in.calibrate(published, country, cutoff, most_rows or stand_in.CALIBRATION_ROWS)
    table = slot.check(stand_in.simulate_country(published, process, country, cutoff, rows))
    people = select(table, country, cutoff)
    # A threshold above the tie at zero moves the intercept of the true link.
    shift = [threshold(people["whodas_score"], cutoff), 0, 0]
    process = replace(process, link=process.link - shift)
    return people, stand_in.Truth(process.effects(people), process.double_difference(people))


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

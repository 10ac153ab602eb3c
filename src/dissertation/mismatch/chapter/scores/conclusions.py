"""The paper's conclusions, tested by sign and order of size.

Those on the states take real records, else the public registers, which are other data.
"""

from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.measures import Measured, change_in_east
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import EAST, STATE_OF_KEY, Published
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Conclusion

SOUTH = ["Baden-Württemberg", "Bayern"]
LOSING_AREAS, GAINING_AREAS = [1, 5, 6], [2, 7, 8]  # of KldB 2010; see occupation_areas.csv
RANGES = {"range_of_hires": ("h", -5, 25), "range_of_output": ("y", 5, 40)}
ROUNDING = 2.5  # the ends of the ranges are multiples of five points
MARKED = 0.05  # as a standard deviation of relative traits


@scores(STUDY)
def regional_cycle(
    states: Annotated[States, config.STATES], published: Annotated[Published, config.PUBLISHED]
) -> list[Conclusion]:
    changes = _in_recessions(states.traits, published)
    correlation = states.traits.cyclicality("y_st")[1]
    evidence = (
        f"In the yearly registers, the gain in output changes by {_listed(changes)}. Its yearly "
        f"changes have a correlation of {correlation:.2f} with those of unemployment."
    )
    return [Conclusion("regional_cycle", bool((changes < 0).all() and correlation < 0), evidence)]


@scores(STUDY)
def on_registers(
    states: Annotated[States, config.STATES],
    _as_other_data: Annotated[dict[str, float], config.STATES_FOR_RECORDS],
    records: Annotated[Basis, config.RECORDS],
) -> list[Conclusion]:
    if records == Basis.REAL_DATA:
        return []
    return _of_states(states.figures.sectors, states.moved, states.moving_cost)


@scores(STUDY)
def on_records(
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    basis: Annotated[Basis, config.RECORDS],
) -> list[Conclusion]:
    segmented = records.segmentations
    found = [*_of_traits(records), *_of_gains(records), *_of_occupations(records, published)]
    if basis == Basis.REAL_DATA:
        states = segmented["states"]
        found += _of_states(states.figures.sectors.rename(STATE_OF_KEY), states.moved, states.cost)
    return found


def _of_states(sectors: pd.DataFrame, moved: Measured, cost: float) -> list[Conclusion]:
    change = sectors["change"]
    share, count = moved.means["share_moved"], moved.means["moved"]
    correlation = change.corr(sectors["productivity"])
    return [
        Conclusion(
            "east_to_west",
            bool((change[list(EAST)] < 0).all() and (change[SOUTH] > 0).all()),
            f"Searchers change by {change_in_east(sectors):+.0%} in the East without Berlin, "
            f"and by {change['Bayern']:+.0%} in Bavaria.",
        ),
        Conclusion(
            "many_move",
            _is_near(share, 1 / 3) and _is_near(count, 1e6),
            f"Between the states, {share:.0%} move, or {count / 1e3:,.0f} thousand people.",
        ),
        Conclusion(
            "weak_to_strong",
            bool(correlation > 0),
            f"A state's gain in searchers has a correlation of {correlation:.2f} with its "
            "productivity.",
        ),
        Conclusion(
            "cost_of_moving",
            _is_near(cost, 1e9),
            f"The moves between the states cost {cost / 1e6:,.0f} million euros.",
        ),
    ]


def _of_traits(records: Records) -> list[Conclusion]:
    moments = pd.DataFrame({n: s.traits.dispersion for n, s in records.segmentations.items()}).T
    least = moments.filter(like="sd_").min(axis=None)
    productivity = moments["corr_tightness_productivity"].median()
    job_loss = moments["corr_tightness_job_loss"].median()
    return [
        Conclusion(
            "sectors_differ",
            bool(least >= MARKED),
            f"No trait has a standard deviation below {least:.0%} of its mean.",
        ),
        Conclusion(
            "traits_go_together",
            bool(productivity > 0 > job_loss),
            f"In the median segmentation, tightness has a correlation of {productivity:.2f} with "
            f"productivity and of {job_loss:.2f} with job loss.",
        ),
    ]


def _of_gains(records: Records) -> list[Conclusion]:
    means = 100 * pd.DataFrame({n: s.figures.means for n, s in records.segmentations.items()}).T
    found = []
    for name, (letter, low, high) in RANGES.items():
        gains = means[[f"{letter}_st", f"{letter}_lt"]].to_numpy()
        holds = bool(low - ROUNDING <= gains.min() and gains.max() <= high + ROUNDING)
        evidence = f"The means lie between {gains.min():.1f}% and {gains.max():.1f}%."
        found.append(Conclusion(name, holds, evidence))
    gain = records.hires_per_job * means["y_st"].max()
    evidence = (
        f"A month's hires are {records.hires_per_job:.2%} of all jobs, so the largest gain is "
        f"{gain:.2f}% of their output."
    )
    return [*found, Conclusion("total_output", bool(gain < 1), evidence)]


def _of_occupations(records: Records, published: Published) -> list[Conclusion]:
    change = records.segmentations["kldb2010_level1"].figures.sectors["change"]
    agree = (change.reindex(LOSING_AREAS) < 0).sum() + (change.reindex(GAINING_AREAS) > 0).sum()
    named = len(LOSING_AREAS + GAINING_AREAS)
    changes = _in_recessions(records.segmentations["kldb1988_level2"].traits, published)
    return [
        Conclusion(
            "occupations_moved",
            bool(agree == named),
            f"Of the {named} areas named, {agree} change in that direction.",
        ),
        Conclusion(
            "occupational_cycle",
            not (changes < 0).all(),
            f"Between main groups, the gain in output changes by {_listed(changes)}.",
        ),
    ]


def _in_recessions(result: Measured, published: Published) -> pd.Series:
    """The change of Y^st in points, from the year of each German peak to that of its trough."""
    yearly = 100 * result.series["y_st"].groupby(result.years).mean()
    german = published.recessions.query("country == 'Germany'")
    spans = zip(german["peak"].dt.year, german["trough"].dt.year, strict=True)
    return pd.Series(
        {f"{a}–{b}": yearly[b] - yearly[a] for a, b in spans if a in yearly and b in yearly}
    )


def _listed(changes: pd.Series) -> str:
    return " and ".join(f"{change:+.1f} points in {span}" for span, change in changes.items())


def _is_near(ours: float, claimed: float) -> bool:
    """Of the same order of size: within a factor of two."""
    return bool(claimed / 2 <= ours <= 2 * claimed)

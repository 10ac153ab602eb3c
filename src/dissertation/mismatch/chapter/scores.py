"""Our value for each published number.

A target that needs the SIAB takes real records, else the public registers, else the stand-in.
"""

from typing import Annotated

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.industries import Industries
from dissertation.mismatch.chapter.analysis.measures import state_headlines
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import STATE_OF_KEY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score


@scores(STUDY)
def german_states(states: Annotated[States, config.STATES]) -> list[Score]:
    moments = states.traits.dispersion
    peak = states.tightness_alone.series["h_st"].idxmax()
    name = "corr_tightness_productivity"
    productivity = "GDP per worker of 2010-2019; the paper has GDP per hour and all years."
    tried = (
        f"Carrying GDP per worker back to 1994 gives {states.backcast.dispersion[name]:.2f}, so "
        "its years are not the cause. The years of tightness matter: 2010-2025 gives "
        f"{states.yearly.dispersion[name]:.2f}. Hours, and the paper's count of searchers from "
        "the SIAB, could not be tried."
    )
    return [
        Score("de_states_sd_tightness", moments["sd_tightness"]),
        Score("de_states_sd_gdp_per_worker", states.sd_gdp_per_worker),
        Score("de_states_sd_productivity", moments["sd_productivity"], note=productivity),
        Score(f"de_states_{name}", moments[name], note=productivity, note_if_differs=tried),
        Score("de_states_mismatch_peak_year", peak, note="States differ in tightness alone."),
    ]


@scores(STUDY)
def us_industries(industries: Annotated[Industries, config.INDUSTRIES]) -> list[Score]:
    note = "13 industries. Without seasonal adjustment: {:.2f}."
    return [
        Score(name, value, note=note.format(industries.unadjusted_landmarks[name]))
        for name, value in industries.landmarks.items()
    ]


@scores(STUDY)
def from_registers(
    values: Annotated[dict[str, float], config.STATES_FOR_RECORDS],
    records: Annotated[Basis, config.RECORDS],
) -> list[Score]:
    if records == Basis.REAL_DATA:
        return []
    note = "Yearly registers, without differences in matching efficiency or job loss."
    return [Score(name, value, note=note) for name, value in values.items()]


@scores(STUDY)
def from_records(
    records: Annotated[Records, config.RECORDS], basis: Annotated[Basis, config.RECORDS]
) -> list[Score]:
    states = records.segmentations["states"]
    sectors = states.figures.sectors.rename(STATE_OF_KEY)
    values = state_headlines(states.figures, states.moved, sectors)
    for name, segmented in records.segmentations.items():
        values[f"de_{name}_share_moved"] = 100 * segmented.moved.means["share_moved"]
    moments = states.traits.dispersion.filter(regex="efficiency|job_loss")
    if basis == Basis.REAL_DATA:
        values |= {f"de_states_{name}": value for name, value in moments.items()}
        return [Score(name, value) for name, value in values.items()]

    # The registers give all headlines on the states but those that need job losses.
    found = [
        Score(name, value, note="Made-up sectors with the paper's moments.")
        for name, value in values.items()
        if name.endswith("_lt") or not name.startswith(("de_states_", "de_east_"))
    ]
    for name, value in moments.items():
        note = "Calibration: a sample from an economy with this moment."
        if "efficiency" in name:
            poisson = states.poisson_dispersion[name]
            note += f" Poisson, which keeps the cells without hires, gives {poisson:.3f}."
        found.append(Score(f"de_states_{name}", value, note=note))
    return found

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
from dissertation.pipeline.exhibits.scores import Score, Trial

BOTH = "Counting searchers at the workplace, and carrying GDP per worker back to 1994,"


@scores(STUDY)
def german_states(states: Annotated[States, config.STATES]) -> list[Score]:
    peak = states.tightness_alone.series["h_st"].idxmax()
    productivity = "GDP per worker of 2010-2019; the paper has GDP per hour and all years."
    sd = states.sd_gdp_per_worker

    def moment(name: str, note: str = "") -> Score:
        trials = [
            Trial(BOTH, states.like_the_paper.dispersion[name], "data"),
            Trial("The first change alone", states.at_workplace.dispersion[name]),
            Trial("The second alone", states.backcast.dispersion[name]),
            Trial("Taking the years from 2010 on", states.yearly.dispersion[name]),
        ]
        return Score(f"de_states_{name}", states.traits.dispersion[name], note=note, trials=trials)

    return [
        moment("sd_tightness"),
        moment("sd_productivity", productivity),
        moment("corr_tightness_productivity", productivity),
        Score(
            "de_states_sd_gdp_per_worker",
            sd["yearly"],
            trials=[Trial("Carrying GDP per worker back to 1994", sd["backcast"], "data")],
        ),
        Score("de_states_mismatch_peak_year", peak, note="States differ in tightness alone."),
    ]


@scores(STUDY)
def us_industries(industries: Annotated[Industries, config.INDUSTRIES]) -> list[Score]:
    return [
        Score(
            name,
            value,
            note="We have 13 industries, and they have 17.",
            trials=[
                Trial("Leaving out seasonal adjustment", industries.unadjusted_landmarks[name])
            ],
        )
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
        Score(name, value)
        for name, value in values.items()
        if name.endswith("_lt") or not name.startswith(("de_states_", "de_east_"))
    ]
    return found + [Score(f"de_states_{n}", value, is_fitted=True) for n, value in moments.items()]

"""Our value for each published number."""

import pandas as pd

from dissertation.mismatch.chapter.published import STATES
from dissertation.mismatch.chapter.runs import (
    PRODUCTIVITY_YEARS,
    Runs,
    change_in_east,
    relative_gdp_per_worker,
    us_landmarks,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.scorecard import Score


def score(runs: Runs) -> list[Score]:
    """A target that needs the SIAB takes real records, else public data, else the stand-in."""
    from_records, from_register = _from_records(runs), _from_register(runs)
    if runs.bases["siab"] == Basis.REAL_DATA:
        restricted = from_register | from_records
    else:
        restricted = from_records | from_register
    return [*_public_states(runs), *_industries(runs), *restricted.values()]


def _public_states(runs: Runs) -> list[Score]:
    basis, panel = runs.bases["states"], runs.panels["states"]
    yearly = relative_gdp_per_worker(panel)["yearly"][panel["t"].between(*PRODUCTIVITY_YEARS)]
    moments = runs.states("traits").dispersion()
    peak = runs.states("traits", sources=()).series["h_st"].idxmax()
    name = "corr_tightness_productivity"
    backcast = runs.states("traits", z="backcast").dispersion()[name]
    recent = runs.states(z="yearly").dispersion()[name]
    productivity = "GDP per worker of 2010-2019; the paper has GDP per hour and all years."
    tried = (
        f"Carrying GDP per worker back to 1994 gives {backcast:.2f}, so its years are not the "
        f"cause. The years of tightness matter: 2010-2025 gives {recent:.2f}. Hours, and the "
        "paper's count of searchers from the SIAB, could not be tried."
    )
    return [
        Score("de_states_sd_tightness", moments["sd_tightness"], basis),
        Score("de_states_sd_gdp_per_worker", yearly.std(), basis),
        Score("de_states_sd_productivity", moments["sd_productivity"], basis, productivity),
        Score(f"de_states_{name}", moments[name], basis, productivity, note_if_differs=tried),
        Score("de_states_mismatch_peak_year", peak, basis, "States differ in tightness alone."),
    ]


def _industries(runs: Runs) -> list[Score]:
    unadjusted = us_landmarks(runs.us_unemployment(adjusted=False))
    note = "13 industries. Without seasonal adjustment: {:.2f}."
    return [
        Score(name, value, runs.bases["industries"], note.format(unadjusted[name]))
        for name, value in us_landmarks(runs.us_unemployment()).items()
    ]


def _from_register(runs: Runs) -> dict[str, Score]:
    basis = Basis.STAND_IN if runs.bases["states"] == Basis.STAND_IN else Basis.OTHER_DATA
    figures = runs.states("figures")
    values = _state_values(figures.means, runs.states("moved").means, figures.sectors)
    note = "Yearly registers, without differences in matching efficiency or job loss."
    return {name: Score(name, value, basis, note) for name, value in values.items()}


def _from_records(runs: Runs) -> dict[str, Score]:
    basis, figures = runs.bases["siab"], runs.siab("states", "figures")
    sectors = figures.sectors.rename(dict(enumerate(STATES, start=1)))
    values = _state_values(figures.means, runs.siab("states", "moved").means, sectors)
    for name in runs.published.segmentations:
        values[f"de_{name}_share_moved"] = 100 * runs.siab(name, "moved").means["share_moved"]
    moments = runs.siab("states", "traits").dispersion().filter(regex="efficiency|job_loss")
    values |= {f"de_states_{name}": value for name, value in moments.items()}

    notes = {}
    if basis == Basis.STAND_IN:
        poisson = runs.siab("states", "traits", method="poisson").dispersion()
        notes = dict.fromkeys(values, "Made-up sectors with the paper's moments.")
        for name in moments.index:
            notes[f"de_states_{name}"] = "Calibration: a sample from an economy with this moment."
            if "efficiency" in name:
                notes[f"de_states_{name}"] += (
                    f" Poisson, which keeps the cells without hires, gives {poisson[name]:.3f}."
                )
    return {name: Score(name, value, basis, notes.get(name, "")) for name, value in values.items()}


def _state_values(means: pd.Series, moved: pd.Series, sectors: pd.DataFrame) -> dict[str, float]:
    measures = means.filter(regex="^[hy]_")
    return {f"de_states_{name}": 100 * value for name, value in measures.items()} | {
        "de_states_share_moved": 100 * moved["share_moved"],
        "de_states_count_moved": moved["moved"] / 1e3,
        "de_east_searcher_change": 100 * change_in_east(sectors),
    }

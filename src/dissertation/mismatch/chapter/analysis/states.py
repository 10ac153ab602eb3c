"""Mismatch between the German states, from the yearly public registers."""

from dataclasses import dataclass
from typing import Annotated, Any

import pandas as pd

from dissertation.mismatch import Mismatch, gain_curve
from dissertation.mismatch.chapter.analysis.measures import Measured, measure, state_headlines
from dissertation.mismatch.chapter.config import PUBLISHED, STATES, STATES_FOR_RECORDS, STATES_PANEL
from dissertation.mismatch.chapter.data.published import WEST, Published
from dissertation.pipeline.basis import Basis, weakest
from dissertation.pipeline.declare import step

PRODUCTIVITY_YEARS = (2010, 2019)  # where public GDP per worker and the paper's years overlap


@dataclass(frozen=True)
class States:
    """Results in the windows of `Segmentation.windows`, and in all years of the registers."""

    traits: Measured
    figures: Measured
    moved: Measured
    all_years: Measured
    tightness_alone: Measured  # in the window of `traits`
    tightness_alone_all_years: Measured
    backcast: Measured  # as `traits`, with GDP per worker carried back by its growth
    yearly: Measured  # in the years with published GDP per worker
    at_workplace: Measured  # as `traits`, with searchers where people work; see `at_workplace`
    like_the_paper: Measured  # with both the backcast and the searchers at the workplace
    sd_gdp_per_worker: dict[str, float]  # `yearly` in its years, and `backcast` in all
    gain_curve: pd.DataFrame
    gain_of_a_tenth: float  # the share of y_st that moving a tenth of the searchers attains
    moving_cost: float  # in euros


@step(STATES)
def measure_states(
    panel: Annotated[pd.DataFrame, STATES_PANEL], published: Annotated[Published, PUBLISHED]
) -> States:
    def measured(window: str | None = None, **options: Any) -> Measured:
        return Measured.of(between_states(panel, published, window, **options))

    main = between_states(panel, published, "traits")
    relative = relative_gdp_per_worker(panel)
    years = {
        "yearly": PRODUCTIVITY_YEARS,
        "backcast": (published.east_enters, PRODUCTIVITY_YEARS[1]),
    }
    commuted = at_workplace(panel)
    return States(
        traits=Measured.of(main),
        figures=measured("figures"),
        moved=measured("moved"),
        all_years=measured(),
        tightness_alone=measured("traits", sources=()),
        tightness_alone_all_years=measured(sources=()),
        backcast=measured("traits", productivity="backcast"),
        yearly=measured(productivity="yearly"),
        at_workplace=Measured.of(between_states(commuted, published, "traits")),
        like_the_paper=Measured.of(between_states(commuted, published, "traits", "backcast")),
        sd_gdp_per_worker={n: relative[n][panel["t"].between(*y)].std() for n, y in years.items()},
        gain_curve=gain_curve(main),
        gain_of_a_tenth=gain_curve(main, shares=[0.1])["y_st"].iloc[0] / main.means["y_st"],
        moving_cost=main.moving_cost(published.number("moving_cost")),
    )


@step(STATES_FOR_RECORDS, rests_on=lambda bases: weakest([bases["states"], Basis.OTHER_DATA]))
def states_for_records(states: Annotated[States, STATES]) -> dict[str, float]:
    """For the targets that need the SIAB, the registers are other data than the paper's."""
    return state_headlines(states.figures, states.moved, states.figures.sectors)


def between_states(
    panel: pd.DataFrame,
    published: Published,
    window: str | None = None,
    productivity: str = "fixed",
    **options: Any,
) -> Mismatch:
    """In one of the paper's windows or in all years, with one of `relative_gdp_per_worker`."""
    panel = panel[panel["sector"].isin(WEST) | (panel["t"] >= published.east_enters)]
    relative = relative_gdp_per_worker(panel)[productivity]
    if window:
        options["window"] = published.segmentations["states"].windows[window]
    panel = panel.assign(productivity=relative, aggregate_productivity=1.0)
    return measure(panel, published, **options)


def at_workplace(panel: pd.DataFrame) -> pd.DataFrame:
    """Scale a state's searchers by its jobs over its resident employees, where both are known.

    The register counts the unemployed at home, and the SIAB has the place of the job.
    """
    jobs = panel["employment"] / panel["early_employees"]
    scaled = panel["searchers"] * jobs.groupby(panel["sector"]).transform("mean")
    totals = pd.DataFrame({"home": panel["searchers"], "work": scaled}).groupby(panel["t"])
    sums = totals.transform("sum")
    return panel.assign(searchers=scaled * sums["home"] / sums["work"])


def relative_gdp_per_worker(states: pd.DataFrame) -> pd.DataFrame:
    """For each row: `fixed` at its mean, `yearly` as published, and `backcast`."""

    def relative(gdp: str, workers: str) -> pd.Series:
        sums = states.groupby("t")[[gdp, workers]].transform("sum")
        return states[gdp] / states[workers] / (sums[gdp] / sums[workers])

    def mean_in(values: pd.Series, first: int, last: int) -> pd.Series:
        chosen = values.where(states["t"].between(first, last))
        return chosen.groupby(states["sector"]).transform("mean")

    yearly = relative("gdp", "employment")
    early = relative("early_gdp", "early_employees")
    link = PRODUCTIVITY_YEARS[0]
    backcast = yearly.fillna(early * mean_in(yearly / early, link, link))
    fixed = mean_in(yearly, *PRODUCTIVITY_YEARS)
    return pd.DataFrame({"fixed": fixed, "yearly": yearly, "backcast": backcast})

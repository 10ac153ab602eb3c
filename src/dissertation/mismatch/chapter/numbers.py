"""The numbers and claims of the chapter's text, a set for each panel."""

from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.industries import Industries
from dissertation.mismatch.chapter.analysis.measures import change_in_east
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import EAST, Published
from dissertation.mismatch.chapter.exhibits.labels import SYMBOLS, TRAITS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number, percent


@numbers(STUDY)
def setting(
    published: Annotated[Published, config.PUBLISHED],
    states: Annotated[Basis, config.STATES],
    industries: Annotated[Basis, config.INDUSTRIES],
    records: Annotated[Basis, config.RECORDS],
) -> Findings:
    printed = published.segmentations["states"]
    searchers = printed.printed_moved / printed.printed_share_moved / 10
    return {
        "states_are_real": Claim(states == Basis.REAL_DATA),
        "industries_are_real": Claim(industries == Basis.REAL_DATA),
        "records_are_real": Claim(records == Basis.REAL_DATA),
        "printed_searchers_millions": Number(searchers, format=".1f"),
    }


@numbers(STUDY)
def german_states(states: Annotated[States, config.STATES]) -> Findings:
    plain = states.tightness_alone
    full = states.traits
    peak_year = plain.series["h_st"].idxmax()
    late = states.tightness_alone_all_years.series["h_st"].loc[2020:].mean()
    changes = states.figures.sectors["change"]
    net = full.sectors["planner_searchers"] - full.sectors["searchers"]
    level, change = full.cyclicality("y_st")
    moments = {
        "states_sd_tightness": full.dispersion["sd_tightness"],
        "states_sd_productivity": full.dispersion["sd_productivity"],
        "states_corr": full.dispersion["corr_tightness_productivity"],
        "states_sd_backcast": states.backcast.dispersion["sd_productivity"],
        "states_corr_backcast": states.backcast.dispersion["corr_tightness_productivity"],
        "states_corr_workplace": states.at_workplace.dispersion["corr_tightness_productivity"],
        "states_corr_both": states.like_the_paper.dispersion["corr_tightness_productivity"],
        "states_corr_recent": states.yearly.dispersion["corr_tightness_productivity"],
    }
    return {
        **{name: Number(value, format=".3f") for name, value in moments.items()},
        "states_plain": percent(plain.means["h_st"]),
        "states_plain_moved": percent(plain.means["share_moved"]),
        "states_peak": percent(plain.series["h_st"].max()),
        "states_peak_year": Number(peak_year, format=".0f"),
        "states_peak_is_at_break": Claim(peak_year == 2000),
        "states_late": percent(late),
        "states_late_is_lower": Claim(late < plain.means["h_st"]),
        "states_h_st": percent(full.means["h_st"]),
        "states_y_st": percent(full.means["y_st"]),
        "states_y_st_backcast": percent(states.backcast.means["y_st"]),
        "states_moved": percent(full.means["share_moved"]),
        "states_moved_thousands": Number(full.means["moved"] / 1e3, format=",.0f"),
        "states_moved_of_means": Number(net.clip(lower=0).sum() / 1e3, format=",.0f"),
        "states_searchers_millions": Number(full.means["searchers"] / 1e6, format=".1f"),
        "states_top_destinations": Number(" and ".join(net.nlargest(2).index)),
        "states_east": percent(change_in_east(states.figures.sectors)),
        "states_east_all_lose": Claim((changes[list(EAST)] < 0).all()),
        "states_tenth": percent(states.gain_of_a_tenth, 0),
        "states_cost": Number(states.moving_cost / 1e6, format=",.0f"),
        "states_cycle_level": Number(level, format="+.2f"),
        "states_cycle_change": Number(change, format="+.2f"),
        "states_falls_with_unemployment": Claim(change < 0),
    }


@numbers(STUDY)
def us_industries(
    industries: Annotated[Industries, config.INDUSTRIES],
    bands: Annotated[pd.DataFrame, config.US_BANDS],
) -> Findings:
    main = industries.main
    changes = main.sectors["change"].rename(lambda name: name.lower().replace(",", " and"))
    effects = industries.shapley.loc[["efficiency", "job_loss", "productivity"], "y_lt"]
    largest = effects.abs().idxmax()
    estimated = industries.variants.loc["estimated"]
    at_yearly_beta = industries.shapley_at_yearly_beta["y_lt"]
    points = industries.landmarks | {
        **{f"us_{name}": 100 * main.means[name] for name in (*main.measures, "share_moved")},
        "us_noise_bias": 100 * (bands["estimate"] - bands["corrected"]).mean(),
        "us_band_width": 100 * (bands["upper"] - bands["lower"]).mean(),
    }
    return {
        **{name: Number(x, format=".2f" if abs(x) < 2 else ".1f") for name, x in points.items()},
        "us_planner_hires_fewer": Claim(main.means["h_st"] < 0),
        "us_top_gainer": Number(changes.idxmax()),
        "us_top_loser": Number(changes.idxmin()),
        "us_tenth": percent(industries.gain_of_a_tenth, 0),
        "us_largest_source": Number(TRAITS[largest].lower()),
        "us_largest_effect": percent(effects[largest]),
        "us_remainder": percent(industries.as_printed.loc["remainder"].abs().max(), 2),
        "us_alpha": Number(estimated["alpha"], format=".2f"),
        "us_alpha_error": Number(industries.alpha_se, format=".3f"),
        "us_y_lt_estimated": percent(estimated["y_lt"]),
        "us_job_loss_effect": percent(effects["job_loss"]),
        "us_job_loss_effect_yearly_beta": percent(at_yearly_beta["job_loss"]),
        "us_h_st_observed_hires": percent(industries.gain_over_observed_hires),
    }


@numbers(STUDY)
def regimes(records: Annotated[Records, config.RECORDS]) -> Findings:
    return {"regime_gap": percent(records.regime_shifts[list(SYMBOLS)].abs().max(), 3)}


@numbers(STUDY)
def sampling_noise(noise: Annotated[pd.DataFrame, config.NOISE]) -> Findings:
    small = noise.query("cell_size == 10 and statistic == 'h_st'").set_index("estimator")["mean"]
    return {f"noise_{estimator}": percent(mean) for estimator, mean in small.items()}

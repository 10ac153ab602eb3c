"""Figures and numbers on the German states, from public files."""

from pathlib import Path

from dissertation.mismatch.chapter import plots
from dissertation.mismatch.chapter.published import EAST, STATES
from dissertation.mismatch.chapter.runs import Runs, change_in_east
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import GREY, RED, legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.study import Files

PRODUCTIVITY_NOTE = "Productivity is GDP per worker, fixed at its relative mean of 2010–2019."


def draw_traits(runs: Runs, files: Files) -> None:
    figure, row = new_figure(1, 2, height=2.9, sharey=True)
    plots.trait_bars(row, runs.states("traits").sectors.loc[list(STATES)])
    save_figure(
        figure,
        files,
        caption="German states: tightness and productivity",
        note=f"Tightness is the mean of 1994–2019. {PRODUCTIVITY_NOTE}",
        basis=runs.bases["states"],
        replicates="Figure 3.1, in part",
    )


def draw_allocation(runs: Runs, files: Files) -> None:
    figure, row = new_figure(1, 2, height=3.2, sharey=True)
    plots.allocation_bars(row, runs.states("figures").sectors.loc[list(STATES)])
    row[0].legend(loc="lower right")
    save_figure(
        figure,
        files,
        caption="German states: the observed allocation and the planner's",
        note=f"Means of 1994–2018. {PRODUCTIVITY_NOTE} The paper's planner also sees differences "
        "in matching efficiency and job loss.",
        basis=runs.bases["states"],
        replicates="Figure 3.4",
    )


def draw_series(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(height=3.0)
    breaks = [runs.published.east_enters]
    plots.broken_line(
        axes, 100 * runs.states(sources=()).series["h_st"], "Tightness alone", GREY, breaks
    )
    plots.measure_lines(axes, runs.states(), breaks)
    yearly = 100 * runs.states(z="yearly").series["y_st"]
    plots.broken_line(axes, yearly, "$Y^{st}$ with each year's productivity", RED)
    plots.shade_recessions(axes, runs.published, "Germany")
    axes.set_ylim(bottom=0)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="German states: mismatch from 1991 to 2025",
        note=f"{PRODUCTIVITY_NOTE} Berlin and the East enter in 1994. Vacancies are redefined in "
        "2000 and the unemployed in 2005. Recessions are shaded.",
        basis=runs.bases["states"],
        replicates="Figure 3.5",
    )


def write_numbers(runs: Runs, path: Path) -> None:
    basis = runs.bases["states"]
    plain, full = runs.states("traits", sources=()), runs.states("traits")
    series = runs.states(sources=()).series["h_st"]
    late = series.loc[2020:].mean()
    moments = full.dispersion()
    backcast = runs.states("traits", z="backcast").dispersion()
    recent = runs.states(z="yearly").dispersion()
    sectors = runs.states("figures").sectors
    net = full.sectors["planner_searchers"] - full.sectors["searchers"]
    percent = {
        "states_plain": plain.means["h_st"],
        "states_plain_moved": plain.means["share_moved"],
        "states_peak": plain.series["h_st"].max(),
        "states_late": late,
        "states_h_st": full.means["h_st"],
        "states_y_st": full.means["y_st"],
        "states_y_st_backcast": runs.states("traits", z="backcast").means["y_st"],
        "states_moved": full.means["share_moved"],
        "states_east": change_in_east(sectors),
    }
    ratios = {
        "states_sd_tightness": moments["sd_tightness"],
        "states_sd_productivity": moments["sd_productivity"],
        "states_corr": moments["corr_tightness_productivity"],
        "states_sd_backcast": backcast["sd_productivity"],
        "states_corr_backcast": backcast["corr_tightness_productivity"],
        "states_corr_recent": recent["corr_tightness_productivity"],
    }
    printed = runs.published.segmentations["states"]
    findings: dict[str, Number | Claim] = {
        **{name: Number(100 * value, basis, ".1f") for name, value in percent.items()},
        **{name: Number(value, basis, ".3f") for name, value in ratios.items()},
        "states_peak_year": Number(plain.series["h_st"].idxmax(), basis, ".0f"),
        "states_peak_is_at_break": Claim(plain.series["h_st"].idxmax() == 2000, basis),
        "states_late_is_lower": Claim(late < plain.means["h_st"], basis),
        "states_moved_thousands": Number(full.means["moved"] / 1e3, basis, ",.0f"),
        "states_moved_of_means": Number(net.clip(lower=0).sum() / 1e3, basis, ",.0f"),
        "states_searchers_millions": Number(full.means["searchers"] / 1e6, basis, ".1f"),
        "states_top_destinations": Number(" and ".join(net.nlargest(2).index), basis),
        "states_east_all_lose": Claim((sectors.loc[list(EAST), "change"] < 0).all(), basis),
        "records_are_real": Claim(runs.bases["siab"] == Basis.REAL_DATA, Basis.MODEL),
        "states_are_real": Claim(basis == Basis.REAL_DATA, Basis.MODEL),
        "industries_are_real": Claim(runs.bases["industries"] == Basis.REAL_DATA, Basis.MODEL),
        "printed_searchers_millions": Number(
            printed.printed_moved / printed.printed_share_moved / 10, Basis.MODEL, ".1f"
        ),
    }
    save_numbers(findings, path)

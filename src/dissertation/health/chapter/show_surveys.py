"""The estimators on real panels."""

import pandas as pd

from dissertation.health.chain.results import Fit
from dissertation.health.chapter.labels import METHODS, with_errors
from dissertation.health.chapter.show_first_stage import plot_persistence
from dissertation.health.chapter.surveys import HRS_ENTRY_AGES, HrsResults
from dissertation.health.first_stage.wages import WageFit
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLUE,
    ORANGE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

HRS_ROWS = {
    "data": ("Data", "Counted"),
    "observed": ("Fair or poor against better", "Reports taken as true"),
    "hidden": ("Fair or poor against better", "Two hidden states"),
    "five_2": ("All five answers", "Two hidden states"),
    "five_3": ("All five answers", "Three hidden states"),
    "five_4": ("All five answers", "Four hidden states"),
}


def _staying(fit: Fit) -> pd.DataFrame:
    """From the best state to the worst."""
    return fit.parameters.loc["persistence"]


def draw_hrs(hrs: HrsResults, basis: Basis, files: Files) -> None:
    figure, axes = new_figure(1, 2, height=2.7, sharey=True)
    plot_persistence(axes, hrs.by_age["hidden"], "Hidden", BLUE)
    plot_persistence(axes, hrs.by_age["observed"], "Self-rated", ORANGE)
    legend_below(figure)
    fit = hrs.by_age["hidden"]
    save_figure(
        figure,
        files,
        caption="The persistence of hidden and of self-rated health in the HRS",
        basis=basis,
        note=f"{fit.n_persons:,} survivors of eight waves who entered at {HRS_ENTRY_AGES[0]} to "
        f"{HRS_ENTRY_AGES[1]}. Bad means fair or poor. Bands are 95% intervals from {fit.n_draws} "
        "bootstrap draws.",
    )


def tabulate_hrs(hrs: HrsResults, basis: Basis, files: Files) -> None:
    rows = []
    for name, (panel, label) in HRS_ROWS.items():
        row = {("", "panel"): panel, ("", ""): label}
        for before, title in (("any", "Any"), ("bad", "Bad"), ("good", "Good")):
            row["Bad again, by the report before", title] = hrs.histories.at[name, before]
        fit = hrs.constant.get(name)
        row["", "Worst state persists"] = with_errors(_staying(fit), ".3f")[-1] if fit else "–"
        row["", "BIC"] = f"{fit.bic:,.0f}" if fit else "–"
        rows.append(row)
    save_table(
        pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples(rows[0])),
        files,
        caption="What follows a report of fair or poor health in the HRS",
        basis=basis,
        note=f"{hrs.constant['hidden'].n_persons:,} persons; transitions are the same at all ages. "
        "The first three columns count runs of three waves. "
        "BIC compares models of the same answers, and smaller is better.",
        formats=".3f",
        panels=("", "panel"),
    )


def tabulate_paquid(fits: dict[str, Fit], basis: Basis, files: Files) -> None:
    rows = [
        (METHODS[name], *with_errors(_staying(fit), ".3f"), *fit.chain.emission["MMSE"][:, -1])
        for name, fit in fits.items()
    ]
    groups = [
        (title, state) for title in ("Persistence", "MMSE under 24") for state in ("Good", "Bad")
    ]
    save_table(
        pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples([("", "Method"), *groups])),
        files,
        caption="The paper's estimator and two others in the Paquid cohort",
        basis=basis,
        note=f"{fits['full'].n_persons:,} persons. The measures are three tests of cognition and a "
        "scale of dependency, each in four classes. The first row calls a Mini-Mental score (MMSE) "
        f"under 24 bad. Errors from {fits['full'].n_draws} bootstrap draws are in parentheses.",
        formats=".3f",
    )


def findings(
    hrs: HrsResults, paquid: dict[str, Fit], psid: WageFit, bases: dict[str, Basis]
) -> dict[str, Number | Claim]:
    found: dict[str, Number | Claim] = {}
    for name in ("data", "hidden"):
        for before, value in hrs.histories.loc[name].items():
            found[f"hrs_{name}_{before}"] = Number(value, bases["hrs"], ".3f")
    staying = {n: _staying(f)["value"].iloc[-1] for n, f in hrs.constant.items()}
    in_paquid = {n: _staying(f)["value"].iloc[-1] for n, f in paquid.items()}
    found |= {f"hrs_persistence_{n}": Number(v, bases["hrs"], ".3f") for n, v in staying.items()}
    found |= {f"paquid_{n}": Number(v, bases["paquid"], ".3f") for n, v in in_paquid.items()}
    reports = hrs.constant["hidden"].chain.emission["srhs"]
    history = hrs.histories.loc["data"]
    hidden_in_paquid = min(v for n, v in in_paquid.items() if n != "observed")
    bics = [hrs.constant[f"five_{n}"].bic for n in (2, 3, 4)]
    rho = psid.parameters.loc["rho"]
    return found | {
        "hrs_false_bad": Number(100 * reports[0, 1], bases["hrs"], ".0f"),
        "hrs_false_good": Number(100 * reports[1, 0], bases["hrs"], ".0f"),
        "hrs_history_matters": Claim(history["bad"] > history["good"] + 0.05, bases["hrs"]),
        "hrs_confirms": Claim(staying["hidden"] > staying["observed"], bases["hrs"]),
        "hrs_wants_more_states": Claim(min(bics) < bics[0], bases["hrs"]),
        "paquid_confirms": Claim(hidden_in_paquid > in_paquid["observed"], bases["paquid"]),
        "paquid_at_bound": Claim(in_paquid["full"] > 0.999, bases["paquid"]),
        "psid_rho": Number(rho["value"], bases["psid"], ".2f"),
        "psid_rho_se": Number(rho["se"], bases["psid"], ".2f"),
        "psid_converged": Claim(psid.converged, bases["psid"]),
        "has_life_table": Claim(bases["psid"] != Basis.STAND_IN, Basis.MODEL),  # one package
        "surveys_are_real": Claim(Basis.STAND_IN not in bases.values(), Basis.MODEL),
    }

"""The fits to PAQUID and CNLSY."""

from pathlib import Path

import pandas as pd

from dissertation.aging import Fit, estimate_factors, transition_curves
from dissertation.aging.chapter.show_estimates import NOTE, cell
from dissertation.aging.chapter.show_fits import fit_row
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import GREY, legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

Fits = dict[str, dict[str, Fit]]
FORM_LABELS = {"linear": "Linear", "translog": "Translog", "ces": "CES"}
MAIN_FACTOR = {"paquid": "cognition", "cnlsy": "skill"}


def tabulate_fits(fits: Fits, bases: dict[str, Basis], files: Files) -> None:
    rows = [
        {"Fit": f"{panel.upper()}, {FORM_LABELS[form]}"} | fit_row(fit)
        for panel, by_form in fits.items()
        for form, fit in by_form.items()
    ]
    save_table(
        pd.DataFrame(rows),
        files,
        caption="The fits to two other panels",
        basis=tuple(dict.fromkeys(bases.values())),
        formats={"Log likelihood": ",.1f"},
    )


def tabulate_parameters(panel: str, fits: dict[str, Fit], basis: Basis, files: Files) -> None:
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for form, fit in fits.items():
        for row in fit.parameters.to_dict("records"):
            if row["kind"] in ("transition", "shock_sd") and row["name"] != "mother":
                key = (f"Next {row['name']}", row["term"].replace("*", " × ") or "sd of the shock")
            elif row["kind"] == "loading" and not row["fixed"] and panel == "paquid":
                key = ("Loadings", row["name"].replace("_", " "))
            else:
                continue
            cells.setdefault(key, {})[FORM_LABELS[form]] = cell(
                row["value"], row["se"], row["flag"]
            )
    table = pd.DataFrame.from_dict(cells, orient="index").rename_axis(["Group", "Term"])
    table = table.reset_index().assign(last=lambda t: t["Term"] == "sd of the shock")
    save_table(
        table.sort_values(["Group", "last"], kind="stable").drop(columns="last"),
        files,
        caption=f"Estimates on {panel.upper()}",
        note=NOTE + " The CES has weights relative to the own lag." * ("ces" in fits),
        basis=basis,
        panels="Group",
    )


def draw_curves(
    fits: Fits, panels: dict[str, pd.DataFrame], bases: dict[str, Basis], files: Files
) -> None:
    figure, axes = new_figure(2, 3, height=3.9, sharey="row")
    axes[0, 2].remove()
    for row, (panel, by_form) in zip(axes, fits.items(), strict=True):
        linear, factor = by_form["linear"], MAIN_FACTOR[panel]
        people = estimate_factors(linear.model, linear.parameters, panels[panel], smoothed=True)
        people = people.merge(panels[panel][["id", "period"]])
        for form, fit in by_form.items():
            curves = transition_curves(fit.model, fit.parameters, people)
            for ax, source in zip(row, fit.model.factors, strict=False):
                line = curves[(curves["factor"] == factor) & (curves["input"] == source)]
                ax.plot(line["x"], line["value"], label=FORM_LABELS[form])
                ax.set_xlabel("Mother's cognition" if source == "mother" else source.capitalize())
        row[0].axline((0, 0), slope=1, color=GREY, linestyle=":", linewidth=0.8)
        row[0].set_ylabel(f"{panel.upper()}: next {factor}")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Estimated transitions in the two other panels",
        note="Other inputs are at the medians of the linear model's smoothed factors.",
        basis=tuple(dict.fromkeys(bases.values())),
    )


def write_numbers(fits: Fits, bases: dict[str, Basis], path: Path) -> None:
    from scipy.stats import chi2

    findings: dict[str, Number | Claim] = {}
    for panel, other in (("paquid", "independence"), ("cnlsy", "investment")):
        linear, translog, basis = fits[panel]["linear"], fits[panel]["translog"], bases[panel]
        ratio = 2 * (translog.log_likelihood - linear.log_likelihood)
        extra = len(translog.parameters) - len(linear.parameters)
        terms = linear.parameters.query(f"kind == 'transition' and name == '{MAIN_FACTOR[panel]}'")
        own, cross = (terms.set_index("term").loc[term] for term in (MAIN_FACTOR[panel], other))
        findings |= {
            f"{panel}_is_real": Claim(basis != Basis.STAND_IN, basis),
            f"{panel}_persons": Number(linear.n_persons, basis, ",.0f"),
            f"{panel}_ratio": Number(ratio, basis, ".1f"),
            f"{panel}_curved": Claim(chi2.sf(ratio, extra) < 0.05, basis),
            f"{panel}_own": Number(own["value"], basis, ".2f"),
            f"{panel}_cross": Number(cross["value"], basis, ".2f"),
            f"{panel}_cross_clear": Claim(abs(cross["value"]) > 1.96 * cross["se"], basis),
        }
    ces, rival = (fits["cnlsy"][form].log_likelihood for form in ("ces", "translog"))
    findings["ces_fits_worse"] = Claim(ces < rival, bases["cnlsy"])
    save_numbers(findings, path)

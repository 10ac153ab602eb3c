"""Tables of parameters, published beside estimated."""

from typing import Annotated, Any

import numpy as np
import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.estimates import Estimates
from dissertation.aging.chapter.config import ESTIMATES, STUDY, VARY_WITH_AGE
from dissertation.aging.chapter.exhibits.labels import FACTORS, MEASURES, SEXES, STAGES, term_label
from dissertation.aging.parameters import KEY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.tables import Table

KINDS = {"intercept": "Intercept", "loading": "Loading", "error_sd": "Error sd"}
NOTE = "Standard errors in brackets, ours from the sandwich; * marks a flagged estimate."
Nonlinear = Annotated[dict[str, Estimates], ESTIMATES["nonlinear"]]
PanelBasis = Annotated[Basis, config.PANELS["female"]]
Pair = dict[str, str | None]  # the paper's estimate and ours


def cell(value: float, se: float, flag: str = "") -> str:
    text = format_number(value, "z.3f") + "*" * (flag not in ("", "fixed"))
    return text if pd.isna(se) else f"{text} ({se:.3f})"


@exhibit(STUDY, replicates="Table 1.4.1")
def loadings(estimates: Nonlinear) -> Table:
    """Loadings and standard deviations of the errors."""
    pairs = {sex: _pairs(fit) for sex, fit in estimates.items()}
    shown = [(68, name) for name in config.MEASURES if name not in VARY_WITH_AGE]
    shown += [(age, name) for age in config.SHOWN_AGES for name in ("alive", *VARY_WITH_AGE)]
    rows = []
    for age, name in shown:
        row = {("", "Group"): "All ages" if age == 68 else f"Age {age}"}
        row["", "Measure"] = MEASURES[name]
        for sex, title in SEXES.items():
            for kind in ("loading", "error_sd"):
                for source, text in pairs[sex][kind, age, name, ""].items():
                    row[f"{title}: {KINDS[kind].lower()}", source] = str(text).split(" (")[0]
        rows.append(row)
    note = "The tables at the end of the chapter have all parameters and standard errors."
    return Table(pd.DataFrame(rows), note, panels=("", "Group"))


@exhibit(STUDY, replicates="Tables 1.D.17–18")
def initial(estimates: Nonlinear) -> Table:
    """Means, standard deviations and correlations of the factors at 68."""
    frames = []
    for sex, title in SEXES.items():
        by_kind = estimates[sex].parameters.set_index("kind")
        for source, column in (("paper", "value_paper"), ("ours", "value")):
            root = np.zeros((4, 4))
            root[np.tril_indices(4)] = by_kind.loc["initial_chol", column]
            sd = np.linalg.norm(root, axis=1)
            table = pd.DataFrame({"Group": f"{title}, {source}", "Factor": list(FACTORS.values())})
            table["Mean"] = by_kind.loc["initial_mean", column].to_numpy()
            table["Sd"] = sd
            table[[name.capitalize() for name in FACTORS]] = root @ root.T / np.outer(sd, sd)
            frames.append(table)
    return Table(pd.concat(frames), formats=".2f", panels="Group")


def _of(form: str, sex: str, *tables: int) -> dict[str, Any]:
    """One fit's exhibit, with the numbers of the tables in the paper's appendix."""
    appendix = "D" if form == "nonlinear" else "E"
    return {
        "given": {"fit": ESTIMATES[form][sex], "form": form, "sex": sex},
        "replicates": "Tables " + ", ".join(f"1.{appendix}.{n}" for n in tables),
    }


@exhibit(STUDY, "measures_nonlinear_female", **_of("nonlinear", "female", 1, 3, 5, 7))
@exhibit(STUDY, "measures_nonlinear_male", **_of("nonlinear", "male", 2, 4, 6, 8))
@exhibit(STUDY, "measures_linear_female", **_of("linear", "female", 1, 3, 5, 7))
@exhibit(STUDY, "measures_linear_male", **_of("linear", "male", 2, 4, 6, 8))
def measures(fit: Estimates, form: str, sex: str, basis: PanelBasis) -> Table:
    pairs = _pairs(fit)
    rows = []
    for factor, names in config.MEASURES_OF.items():
        for name in (*names, "alive") if factor == "physical" else names:
            ages = [age for age in config.AGES if ("loading", age, name, "") in pairs]
            for age in ages:
                label = MEASURES[name] + f", {age}" * (len(ages) > 1)
                by_kind = {heading: pairs[kind, age, name, ""] for kind, heading in KINDS.items()}
                rows += _by_source({"Group": FACTORS[factor], "Measure": label}, by_kind)
    return _listing(rows, "Measures", form, sex, basis)


@exhibit(STUDY, "steps_nonlinear_female", **_of("nonlinear", "female", 9, 11, 13, 15, 19))
@exhibit(STUDY, "steps_nonlinear_male", **_of("nonlinear", "male", 10, 12, 14, 16, 19))
@exhibit(STUDY, "steps_linear_female", **_of("linear", "female", 9, 11, 13, 15, 17))
@exhibit(STUDY, "steps_linear_male", **_of("linear", "male", 10, 12, 14, 16, 17))
def transitions(fit: Estimates, form: str, sex: str, basis: PanelBasis) -> Table:
    pairs = _pairs(fit)
    rows = []
    for factor, group in FACTORS.items():
        for kind, period, name, term in pairs:
            if kind in ("transition", "shock_sd") and period == 68 and name == factor:
                by_stage = {ages: pairs[kind, stage, name, term] for stage, ages in STAGES.items()}
                rows += _by_source({"Group": group, "Term": term_label(term)}, by_stage)
    return _listing(rows, "Transitions", form, sex, basis)


def _pairs(fit: Estimates) -> dict[tuple, Pair]:
    return {
        tuple(row[key] for key in KEY): {
            "Paper": cell(row["value_paper"], row["se_paper"]) if row["printed"] else None,
            "Ours": cell(row["value"], row["se"], row["flag"]),
        }
        for row in fit.parameters.to_dict("records")
    }


def _by_source(row: dict[str, str], pairs: dict[str, Pair]) -> list[dict[str, str | None]]:
    return [
        {**row, "Source": source, **{heading: pair[source] for heading, pair in pairs.items()}}
        for source in ("Paper", "Ours")
    ]


def _listing(rows: list[dict], title: str, form: str, sex: str, basis: Basis) -> Table:
    note = NOTE
    if basis == Basis.STAND_IN and form == "linear":
        note += " The stand-in comes from the nonlinear model, so these need not agree."
    table = pd.DataFrame(rows)
    caption = f"{title}: {SEXES[sex].lower()}, {form} model"
    return Table(table, note, caption=caption, panels="Group", once=table.columns[1])

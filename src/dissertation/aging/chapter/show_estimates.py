"""Tables of parameters, published beside estimated."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from dissertation.aging import Fit
from dissertation.aging.chapter import labels
from dissertation.aging.chapter.fits import read_fits
from dissertation.aging.chapter.labels import FACTORS, MEASURES, MEASURES_OF, SEXES, STAGES
from dissertation.aging.chapter.published import published_parameters
from dissertation.aging.parameters import KEY, lower_triangle
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

KINDS = {"intercept": "Intercept", "loading": "Loading", "error_sd": "Error sd"}
NOTE = "Standard errors in brackets, ours from the sandwich; * marks a flagged estimate."
Row = dict[tuple[str, str], object]
Pair = dict[str, str | None]  # the paper's estimate and ours


@dataclass(frozen=True)
class Estimates:
    fits: dict[str, dict[str, Fit]]
    published: dict[str, dict[str, pd.DataFrame]]
    basis: Basis

    @classmethod
    def read(
        cls, fits: dict[str, dict[str, Path]], published: dict[str, Path], basis: Basis
    ) -> "Estimates":
        printed = {
            sex: {form: published_parameters(published, sex, form) for form in labels.FORMS}
            for sex in SEXES
        }
        return cls(read_fits(fits), printed, basis)

    def both(self, sex: str, form: str = "nonlinear") -> pd.DataFrame:
        theirs = self.published[sex][form].drop(columns="fixed")
        ours = self.fits[sex][form].parameters.astype({"se": float, "se_outer_product": float})
        return ours.merge(theirs, on=KEY, suffixes=("", "_paper"))

    def cells(self, sex: str, form: str) -> dict[tuple[object, ...], Pair]:
        return {
            tuple(row[key] for key in KEY): {
                "Paper": cell(row["value_paper"], row["se_paper"]) if row["printed"] else None,
                "Ours": cell(row["value"], row["se"], row["flag"]),
            }
            for row in self.both(sex, form).to_dict("records")
        }

    def save(
        self, rows: list[dict], files: Files, caption: str, replicates: str, form: str
    ) -> None:
        note = NOTE
        if self.basis == Basis.STAND_IN and form == "linear":
            note += " The stand-in comes from the nonlinear model, so these need not agree."
        save_table(
            table := pd.DataFrame(rows),
            files,
            caption=caption,
            note=note,
            basis=self.basis,
            replicates=replicates,
            panels="Group",
            once=table.columns[1],
        )


def cell(value: float, se: float, flag: str = "") -> str:
    text = format_number(value, "z.3f") + "*" * (flag not in ("", "fixed"))
    return text if pd.isna(se) else f"{text} ({se:.3f})"


def tabulate_loadings(estimates: Estimates, files: Files) -> None:
    cells, rows = {sex: estimates.cells(sex, "nonlinear") for sex in SEXES}, []
    groups = {68: [name for name in MEASURES if name not in labels.VARY_WITH_AGE]}
    for age, measures in (
        groups | {age: ["alive", *labels.VARY_WITH_AGE] for age in (70, 80, 90)}
    ).items():
        for name in measures:
            row: Row = {("", "Group"): "All ages" if age == 68 else f"Age {age}"}
            row["", "Measure"] = MEASURES.get(name, "Alive")
            for sex, title in SEXES.items():
                for kind in ("loading", "error_sd"):
                    pair = cells[sex][kind, age, name, ""]
                    heading = f"{title}: {KINDS[kind].lower()}"
                    row |= {(heading, k): str(text).split(" (")[0] for k, text in pair.items()}
            rows.append(row)
    save_table(
        pd.DataFrame(rows),
        files,
        caption="Loadings and standard deviations of the errors",
        note="The tables at the end of the chapter have all parameters and standard errors.",
        basis=estimates.basis,
        replicates="Table 1.4.1",
        panels=("", "Group"),
    )


def tabulate_measures(estimates: Estimates, sex: str, form: str, files: Files) -> None:
    cells, rows = estimates.cells(sex, form), []
    for factor, group in FACTORS.items():
        titles = MEASURES_OF[factor] | ({"alive": "Alive"} if factor == "physical" else {})
        for name, label in titles.items():
            ages = [age for age in labels.AGES if ("loading", age, name, "") in cells]
            for age in ages:
                row = {"Group": group, "Measure": label + f", {age}" * (len(ages) > 1)}
                rows += _by_source(
                    row, {h: cells[kind, age, name, ""] for kind, h in KINDS.items()}
                )
    numbers = range(1 + (sex == "male"), 9, 2)
    caption = f"Measures: {SEXES[sex].lower()}, {form} model"
    estimates.save(rows, files, caption, _tables(form, numbers), form)


def tabulate_transitions(estimates: Estimates, sex: str, form: str, files: Files) -> None:
    cells, rows = estimates.cells(sex, form), []
    for factor, group in FACTORS.items():
        for kind, period, name, term in cells:
            if kind in ("transition", "shock_sd") and period == 68 and name == factor:
                row = {"Group": group, "Term": str(term).replace("*", " × ") or "sd of the shock"}
                by_age = {f"Ages {ages}": cells[kind, k, name, term] for k, ages in STAGES.items()}
                rows += _by_source(row, by_age)
    numbers = [*range(9 + (sex == "male"), 17, 2), 19 if form == "nonlinear" else 17]
    caption = f"Transitions: {SEXES[sex].lower()}, {form} model"
    estimates.save(rows, files, caption, _tables(form, numbers), form)


def tabulate_initial(estimates: Estimates, files: Files) -> None:
    rows = []
    for sex, title in SEXES.items():
        table = estimates.both(sex)
        for source, column in (("paper", "value_paper"), ("ours", "value")):
            means = table.loc[table["kind"] == "initial_mean", column].to_numpy()
            root = lower_triangle(table.loc[table["kind"] == "initial_chol", column].to_numpy(), 4)
            sd = (root**2).sum(1) ** 0.5
            for k, label in enumerate(FACTORS.values()):
                row = {
                    "Group": f"{title}, {source}",
                    "Factor": label,
                    "Mean": means[k],
                    "Sd": sd[k],
                }
                correlations = root @ root[k] / (sd * sd[k])
                rows.append(
                    row | dict(zip(map(str.capitalize, FACTORS), correlations, strict=True))
                )
    save_table(
        pd.DataFrame(rows),
        files,
        caption="Means, standard deviations and correlations of the factors at 68",
        basis=estimates.basis,
        replicates="Tables 1.D.17–18",
        formats=".2f",
        panels="Group",
    )


def _by_source(row: dict[str, str], pairs: dict[str, Pair]) -> list[dict[str, str | None]]:
    return [
        {**row, "Source": source, **{heading: pair[source] for heading, pair in pairs.items()}}
        for source in ("Paper", "Ours")
    ]


def _tables(form: str, numbers: Iterable[int]) -> str:
    appendix = "D" if form == "nonlinear" else "E"
    return "Tables " + ", ".join(f"1.{appendix}.{n}" for n in numbers)

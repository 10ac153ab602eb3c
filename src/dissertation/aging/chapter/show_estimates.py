"""Tables of parameters, published beside estimated."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from dissertation.aging import Fit
from dissertation.aging.chapter import labels
from dissertation.aging.chapter.appendix import TRANSITION_PARTS
from dissertation.aging.chapter.fits import read_fits
from dissertation.aging.chapter.labels import FACTORS, MEASURES, MEASURES_OF, SEXES, STAGES
from dissertation.aging.chapter.published import published_parameters
from dissertation.aging.parameters import KEY, lower_triangle
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.markup import format_number
from dissertation.pipeline.study import Files
from dissertation.pipeline.tables import save_table

KINDS = {"intercept": "Intercept", "loading": "Loading", "error_sd": "Error sd"}
NOTE = "Standard errors in brackets, ours from the sandwich; * marks a flagged estimate."
Row = dict[tuple[str, str], object]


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

    def cells(self, sex: str, form: str) -> dict[tuple[object, ...], dict[str, str | None]]:
        return {
            tuple(row[key] for key in KEY): {
                "Paper": cell(row["value_paper"], row["se_paper"]) if row["printed"] else None,
                "Ours": cell(row["value"], row["se"], row["flag"]),
            }
            for row in self.both(sex, form).to_dict("records")
        }

    def save(self, rows: list[Row], files: Files, caption: str, replicates: str, form: str) -> None:
        note = NOTE
        if self.basis == Basis.STAND_IN and form == "linear":
            note += " The stand-in comes from the nonlinear model, so these need not agree."
        save_table(
            pd.DataFrame(rows),
            files,
            caption=caption,
            note=note,
            basis=self.basis,
            replicates=replicates,
            panels=("", "Group"),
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


def tabulate_measures(estimates: Estimates, sex: str, form: str, part: str, files: Files) -> None:
    """`part` is physical or others."""
    cells, rows = estimates.cells(sex, form), []
    for factor in ["physical"] if part == "physical" else list(FACTORS)[1:]:
        titles = MEASURES_OF[factor] | ({"alive": "Alive"} if factor == "physical" else {})
        for name, label in titles.items():
            ages = [age for age in labels.AGES if ("loading", age, name, "") in cells]
            for age in ages:
                row: Row = {("", "Group"): FACTORS[factor]}
                row["", "Measure"] = label + f", {age}" * (len(ages) > 1)
                for kind, heading in KINDS.items():
                    row |= {(heading, k): text for k, text in cells[kind, age, name, ""].items()}
                rows.append(row)
    first = 1 + (sex == "male")
    numbers = [first] if part == "physical" else [first + 2, first + 4, first + 6]
    what = "physical capacity" if part == "physical" else "the other factors"
    caption = f"Measures of {what}: {SEXES[sex].lower()}, {form} model"
    estimates.save(rows, files, caption, _tables(form, numbers), form)


def tabulate_transitions(estimates: Estimates, form: str, part: str, files: Files) -> None:
    """`part` is a key of `TRANSITION_PARTS`."""
    factors, rows = TRANSITION_PARTS[form][part], []
    for sex, title in SEXES.items():
        cells = estimates.cells(sex, form)
        for kind, period, name, term in cells:
            if kind in ("transition", "shock_sd") and period == 68 and name in factors:
                row: Row = {("", "Group"): f"{title}: {FACTORS[str(name)].lower()}"}
                row["", "Term"] = _term_label(str(term)) or "sd of the shock"
                for stage, ages in STAGES.items():
                    pair = cells[kind, stage, name, term]
                    row |= {(f"Ages {ages}", source): text for source, text in pair.items()}
                rows.append(row)
    rows.sort(key=lambda row: (str(row["", "Group"]).startswith("Men"), row["", "Group"]))
    numbers = [9 + 2 * list(FACTORS).index(name) + male for name in factors for male in (0, 1)]
    numbers.append(19 if form == "nonlinear" else 17)
    caption = f"Transitions of {' and '.join(FACTORS[k].lower() for k in factors)}: {form} model"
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


def _term_label(term: str) -> str:
    return " × ".join(f"{name[:4]}." for name in term.split("*")) if "*" in term else term


def _tables(form: str, numbers: list[int]) -> str:
    appendix = "D" if form == "nonlinear" else "E"
    return f"Table{'s' * (len(numbers) > 1)} " + ", ".join(f"1.{appendix}.{n}" for n in numbers)

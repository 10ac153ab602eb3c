"""The paper's model, and its printed estimates as a table of parameters."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from dissertation.aging import Factor, Measure, Model, Survival, parameter_table
from dissertation.aging.chapter.labels import AGES, CAPACITIES, MEASURES_OF, STAGES, VARY_WITH_AGE
from dissertation.aging.parameters import KEY


def paper_model(form: str = "nonlinear", link: Literal["linear", "probit"] = "linear") -> Model:
    factors = {}
    for name, (anchor, *others) in MEASURES_OF.items():
        measures = [Measure(anchor, loading=1, intercept=0)]
        measures += [Measure(other, invariant=other not in VARY_WITH_AGE) for other in others]
        if name not in CAPACITIES:
            factors[name] = Factor(measures, inputs=[*CAPACITIES, name])
        else:
            factors[name] = Factor(
                measures, transition="linear" if form == "linear" else "translog"
            )
    survival = Survival("alive", "physical", link=link)
    return Model(factors, periods=AGES, stages=list(STAGES), survival=survival)


def published_parameters(files: Mapping[str, Path], sex: str, form: str) -> pd.DataFrame:
    """With the printed `se`. What the paper leaves out is filled in and not `printed`."""

    def read(name: str, model: str = form) -> pd.DataFrame:
        table = pd.read_csv(files[name])
        return table[(table["model"] == model) & (table["sex"] == sex)]

    rows: list[tuple[Any, ...]] = []
    initial = read("initial", "nonlinear").set_index("factor").loc[list(MEASURES_OF)]
    correlation = initial[[f"corr_{name}" for name in initial.index]].to_numpy()
    root = np.linalg.cholesky(correlation * np.outer(initial["sd"], initial["sd"]))
    first, printed = AGES[0], form == "nonlinear"
    for i, name in enumerate(initial.index):
        rows.append(("initial_mean", first, name, "", initial["mean"].iloc[i], np.nan, printed))
        for j, column in enumerate(initial.index[: i + 1]):
            rows.append(("initial_chol", first, name, column, root[i, j], np.nan, printed))
    for row in read("measurement").to_dict("records"):
        age, name = first if row["age"] == "all" else int(row["age"]), row["measure"]
        for kind, column in (("intercept",) * 2, ("loading",) * 2, ("error_sd", "sd")):
            rows.append((kind, age, name, "", row[column], row[f"{column}_se"], True))
        if name in VARY_WITH_AGE and age == AGES[1]:  # at 68: as at 70, with a mean of zero
            centred = -row["loading"] * initial.loc[row["factor"], "mean"]
            filled = {"intercept": centred, "loading": row["loading"], "error_sd": row["sd"]}
            rows += [
                (kind, first, name, "", value, np.nan, False) for kind, value in filled.items()
            ]
    for step in read("transition").itertuples():
        key = ("transition", int(step.stage[:2]), step.factor, step.term)
        rows.append((*key, step.value, step.se, True))
    for shock in read("shocks").itertuples():
        rows.append(("shock_sd", int(shock.stage[:2]), shock.factor, "", shock.sd, shock.se, True))
    table = pd.DataFrame(rows, columns=[*KEY, "value", "se", "printed"])
    template = parameter_table(paper_model(form)).drop(columns="value")
    return template.merge(table, on=KEY, how="left", validate="1:1")

"""The paper's model, its printed estimates as a table of parameters, and its printed ranks."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd

from dissertation.aging import Factor, Measure, Model, Survival
from dissertation.aging.chapter import config
from dissertation.aging.chapter.config import AGES, CAPACITIES, FACTORS, SEXES, VARY_WITH_AGE
from dissertation.aging.parameters import KEY, Layout
from dissertation.pipeline.declare import step, steps


def paper_model(form: str = "nonlinear", link: Literal["linear", "probit"] = "linear") -> Model:
    factors = {}
    for name, (anchor, *others) in config.MEASURES_OF.items():
        measures = [Measure(anchor, loading=1, intercept=0)]
        measures += [Measure(other, invariant=other not in VARY_WITH_AGE) for other in others]
        inputs = None if name in CAPACITIES else [*CAPACITIES, name]
        is_curved = name in CAPACITIES and form == "nonlinear"
        factors[name] = Factor(
            measures, transition="translog" if is_curved else "linear", inputs=inputs
        )
    survival = Survival("alive", "physical", link=link)
    return Model(factors, periods=AGES, stages=config.STAGES, survival=survival)


@steps({config.PUBLISHED[f][sex]: {"sex": sex, "form": f} for f in config.FORMS for sex in SEXES})
def published_parameters(
    files: Annotated[Mapping[str, Path], config.PUBLISHED_FILES], sex: str, form: str
) -> pd.DataFrame:
    """With the printed `se`. What the paper leaves out is filled in and not `printed`."""

    def read(name: str, model: str = form) -> pd.DataFrame:
        table = pd.read_csv(files[name])
        return table[(table["model"] == model) & (table["sex"] == sex)]

    rows: list[tuple[Any, ...]] = []
    initial = read("initial", "nonlinear").set_index("factor").loc[FACTORS]
    correlation = initial[[f"corr_{name}" for name in initial.index]].to_numpy()
    root = np.linalg.cholesky(correlation * np.outer(initial["sd"], initial["sd"]))
    first = AGES[0]
    printed = form == "nonlinear"
    for i, name in enumerate(initial.index):
        rows.append(("initial_mean", first, name, "", initial["mean"].iloc[i], np.nan, printed))
        for j, column in enumerate(initial.index[: i + 1]):
            rows.append(("initial_chol", first, name, column, root[i, j], np.nan, printed))
    for row in read("measurement").to_dict("records"):
        age = first if row["age"] == "all" else int(row["age"])
        name = row["measure"]
        for kind, column in (("intercept",) * 2, ("loading",) * 2, ("error_sd", "sd")):
            rows.append((kind, age, name, "", row[column], row[f"{column}_se"], True))
        if name in VARY_WITH_AGE and age == AGES[1]:  # at 68: as at 70, with a mean of zero
            centred = -row["loading"] * initial.loc[row["factor"], "mean"]
            filled = {"intercept": centred, "loading": row["loading"], "error_sd": row["sd"]}
            rows += [
                (kind, first, name, "", value, np.nan, False) for kind, value in filled.items()
            ]
    for term in read("transition").itertuples():
        key = ("transition", int(term.stage[:2]), term.factor, term.term)
        rows.append((*key, term.value, term.se, True))
    for shock in read("shocks").itertuples():
        rows.append(("shock_sd", int(shock.stage[:2]), shock.factor, "", shock.sd, shock.se, True))
    table = pd.DataFrame(rows, columns=[*KEY, "value", "se", "printed"])
    template = Layout(paper_model(form)).table().drop(columns="value")
    return template.merge(table, on=KEY, how="left", validate="1:1")


@step(config.PUBLISHED_RANKS)
def published_ranks(file: Annotated[Path, config.RANKS_FILE]) -> dict[str, pd.DataFrame]:
    """At 86, by scenario and factor."""
    table = pd.read_csv(file, index_col=["sex", "scenario"])[FACTORS]
    return {sex: table.loc[sex] for sex in SEXES}

"""Fits on their way through files."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from dissertation import ConvergenceWarning
from dissertation.aging import Fit, Model, fit
from dissertation.aging.chapter.published import paper_model
from dissertation.aging.parameters import KEY
from dissertation.pipeline.files import read_json, write_json


def fit_and_save(model: Model, data: pd.DataFrame, path: Path, **options: Any) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the tables of fits report both causes
        result = fit(model, data, **options)
    record = {name: getattr(result, name) for name in ("log_likelihood", "converged", "message")}
    record["n_persons"] = result.n_persons
    record["covariance"] = None if result.covariance is None else result.covariance.to_numpy()
    for name in ("parameters", "steps"):
        table = getattr(result, name)
        record[name] = table.astype(object).where(table.notna(), None).to_dict("list")
    write_json(record, path)


def read_fit(model: Model, path: Path) -> Fit:
    record = read_json(path)
    record |= {name: pd.DataFrame(record[name]) for name in ("parameters", "steps")}
    if record["covariance"] is not None:
        names = pd.MultiIndex.from_frame(record["parameters"].query("flag == ''")[KEY])
        record["covariance"] = pd.DataFrame(record["covariance"], names, names)
    return Fit(model=model, **record)


def model_of(name: str) -> Model:
    """The model behind a fit to the HRS panel."""
    form = "linear" if name == "linear" else "nonlinear"
    return paper_model(form, "probit" if name == "probit" else "linear")


def read_fits(paths: dict[str, dict[str, Path]]) -> dict[str, dict[str, Fit]]:
    return {
        sex: {name: read_fit(model_of(name), path) for name, path in by_name.items()}
        for sex, by_name in paths.items()
    }


def probit_start(linear_link: pd.DataFrame) -> pd.DataFrame:
    """The probit with the same chance and slope at a factor of zero."""
    from scipy.stats import norm

    table = linear_link.query("not (name == 'alive' and kind == 'error_sd')").copy()
    intercepts, loadings = (
        table.query(f"name == 'alive' and kind == '{kind}'").index
        for kind in ("intercept", "loading")
    )
    index = norm.ppf(table.loc[intercepts, "value"].clip(0.02, 0.98))
    table.loc[intercepts, "value"] = index
    table.loc[loadings, "value"] /= norm.pdf(index)
    return table

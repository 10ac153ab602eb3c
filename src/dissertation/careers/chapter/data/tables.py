"""The tables of the paper, and those of Keane and Wolpin (1994)."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.careers.chapter import config
from dissertation.careers.chapter.data.published import read_covariance, read_extended, read_kw1994
from dissertation.careers.model import Model
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

OUR_NAMES = {"edu": "school", "kw_94_one": 1, "kw_94_two": 2, "kw_94_three": 3}


@dataclass(frozen=True)
class Printed:
    """What Keane and Wolpin (1994) report, as far as the build has the files."""

    shares: dict[int, pd.DataFrame]  # for each model, by period and choice
    effects: pd.DataFrame | None  # a column for each model and choice


@step((config.ESTIMATES, config.COVARIANCE, config.MODEL, config.KW1997_MODEL))
def read_estimates(
    parameters: Annotated[Path, config.PARAMETERS],
    correlations: Annotated[Path, config.CORRELATIONS],
    starts: Annotated[Path, config.INITIAL_CONDITIONS],
) -> tuple[pd.DataFrame, pd.DataFrame, Model, Model]:
    return (
        pd.read_csv(parameters, index_col="name")[["estimate", "se"]],
        read_covariance(parameters, correlations),
        read_extended(parameters, starts),
        read_extended(parameters, starts, "kw1997"),
    )


@step(config.PRINTED_RANGES)
def read_printed_ranges(targets: Annotated[Path, config.TARGETS]) -> pd.DataFrame:
    printed = pd.read_csv(targets, index_col="id")["published"]
    groups = ("general", *config.TYPES)
    ends = {end: [printed[f"set_{group}_{end}"] for group in groups] for end in ("lower", "upper")}
    return pd.DataFrame(ends, groups)


@step(config.KW1994_MODELS)
def read_kw1994_models(parameters: Annotated[Path, config.KW1994_PARAMETERS]) -> dict[int, Model]:
    return {number: read_kw1994(parameters, number) for number in config.KW1994_SUBSIDIES}


@step(config.KW1994_PRINTED, rests_on=Basis.MODEL)  # nothing stands in for a missing file
def read_kw1994_results(
    tables_2: Annotated[dict[int, Path | None], config.KW1994_TABLES_2],
    table_6: Annotated[Path | None, config.KW1994_TABLE_6],
) -> Printed:
    def read(path: Path, **layout: object) -> pd.DataFrame:
        return pd.read_csv(path, **layout).rename(columns=OUR_NAMES)

    return Printed(
        shares={n: read(path, index_col="period") for n, path in tables_2.items() if path},
        effects=read(table_6, header=[0, 1], index_col=0) if table_6 else None,
    )

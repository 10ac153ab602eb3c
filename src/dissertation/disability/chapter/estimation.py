"""One fit with all that the exhibits need of it, and its bootstrap, as plain records."""

from typing import Any

import numpy as np
import pandas as pd

from dissertation.disability import DoubleIndexResults
from dissertation.disability.chapter.specifications import INDICES, specification_of
from dissertation.disability.likelihood import TRIMMED
from dissertation.errors import BuildError


def estimate(case: str, people: pd.DataFrame, starts: int) -> dict[str, Any]:
    specification = specification_of(case)
    try:
        fit = specification.model(people).fit(n_starts=starts)
    except ValueError as error:
        raise BuildError(f"The disability sample {case}: {error}") from None
    indices = fit.indices()
    used = people.loc[indices.index, ["disability", *specification.labels]]
    ends = indices.quantile([0.05, 0.95])
    normalizing = [next(iter(v)) for v in (specification.intrinsic, specification.environmental)]
    tables = {
        "coefficients": pd.DataFrame(
            {"estimate": fit.params, "se": fit.bse, "pilot": fit.pilot_params}
        ),
        "effects": fit.average_partial_effects(specification.steps),
        "moments": used.agg(["mean", "std"]).T.rename_axis("variable"),
        "rates": _rates(used, normalizing),
        "fifths": _fifths(indices, used["disability"], fit.predict()),
        "density": fit.surface(points=36, box=(0.002, 0.998)),
        "surface": fit.surface(points=31),
        "slices": fit.slices(points=31),
        "drops": fit.interaction_table(min_size=0),
        "asf": pd.concat({k: fit.average_structural_function(k) for k in INDICES}, names=["index"]),
        "asf_ends": pd.concat(
            {k: fit.average_structural_function(k, ends[k], min_size=0) for k in INDICES},
            names=["index", "end"],
        ),
    }
    facts = {
        "nobs": fit.nobs,
        "n_dropped": fit.n_dropped,
        "pilot_share": fit.trimming["pilot"].mean(),
        "converged": fit.converged,
        "correlation": indices.corr().iloc[0, 1],
        "is_reversed": bool(indices[INDICES[1]].corr(used["disability"]) > 0),
        **_spread(fit),
        **_other_readings(fit, used),
    }
    return {
        "facts": facts,
        "summary": fit.summary().splitlines(),
        "covariance": fit.cov_params().to_numpy(),
        "tables": {name: _columns(table) for name, table in tables.items()},
    }


def draw(case: str, people: pd.DataFrame, record: Any, draws: int, seed: int) -> dict[str, Any]:
    stored = record["tables"]["coefficients"]
    model = specification_of(case).model(people)
    fit = model.evaluate(
        stored["estimate"], pilot_params=stored["pilot"], cov_params=record["covariance"]
    )
    found = fit.bootstrap(n_draws=draws, seed=seed)
    return {
        "estimates": _columns(found.estimates.to_frame("estimate")),
        "draws": found.draws.to_numpy(),
        "n_failed": found.n_failed,
    }


def _columns(table: pd.DataFrame) -> dict[Any, Any]:
    return table.reset_index(drop=table.index.names == [None]).to_dict("list")


def _spread(fit: DoubleIndexResults) -> dict[str, float]:
    assert fit.starts is not None
    gaps = fit.starts["llf"].max() - fit.starts["llf"]
    ends = fit.starts[fit.params.index]
    return {
        "starts": len(gaps),
        "starts_at_best": int(fit.starts["at_best"].sum()),
        "largest_gap": gaps.max(),
        "largest_range": ((ends.max() - ends.min()) / fit.bse).max(),
    }


def _other_readings(fit: DoubleIndexResults, used: pd.DataFrame) -> dict[str, float]:
    """The pilot's share if all covariates trim, and age's effect by the structural function."""
    covariates = used.drop(columns="disability")
    low, high = (covariates.quantile(level) for level in TRIMMED)
    at = fit.indices()[INDICES[0]].quantile((np.arange(20) + 0.5) / 20).to_numpy()
    curve = fit.average_structural_function(INDICES[0], [at - 1, at], min_size=0)["probability"]
    older, same = curve.to_numpy().reshape(2, -1).mean(axis=1)
    return {
        "pilot_share_binary": ((low <= covariates) & (covariates <= high)).all(axis=1).mean(),
        "age_effect_asf": older - same,
    }


def _fifths(indices: pd.DataFrame, outcome: pd.Series, fitted: pd.Series) -> pd.DataFrame:
    """Raw rates in the outer fifths of both indices, which no smoothing touches."""
    ranks = indices.rank(pct=True)
    levels = [pd.cut(ranks[k], [0, 0.2, 0.8, 1], labels=["low", "middle", "high"]) for k in INDICES]
    groups = pd.DataFrame({"y": outcome, "fitted": fitted}).groupby(levels, observed=False)
    table = groups.agg(
        people=("y", "size"), rate=("y", "mean"), se=("y", "sem"), fitted=("fitted", "mean")
    )
    return table.loc[[(i, e) for i in ("low", "high") for e in ("low", "high")]]


def _rates(people: pd.DataFrame, variables: list[str]) -> pd.DataFrame:
    """The rate of disability by tenths of each variable."""
    tables = []
    for name in variables:
        groups = people.groupby(pd.qcut(people[name], 10, duplicates="drop"), observed=True)
        table = groups.agg(at=(name, "mean"), rate=("disability", "mean"), se=("disability", "sem"))
        tables.append(table.assign(variable=name))
    return pd.concat(tables, ignore_index=True)

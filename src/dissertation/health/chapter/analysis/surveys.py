"""The estimators on three real panels, or on stand-ins for those that are absent."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation import health
from dissertation.health import Fit, Measure, WageFit
from dissertation.health.chapter import config
from dissertation.health.chapter.data.surveys import HRS, PAQUID, by_age
from dissertation.pipeline.declare import step

FAIR_OR_POOR = {"srhs": Measure([[1, 2, 3], [4, 5]])}
HRS_MODELS = {
    "observed": replace(HRS, measures=FAIR_OR_POOR, measurement_error=False),
    "hidden": replace(HRS, measures=FAIR_OR_POOR),
    **{f"five_{n}": replace(HRS, n_states=n) for n in (2, 3, 4)},
}
HRS_ENTRY_AGES = (50, 61)  # for transitions by age; other entrants are few


@dataclass(frozen=True, eq=False)
class HrsResults:
    constant: dict[str, Fit]
    by_age: dict[str, Fit]
    histories: pd.DataFrame  # see `bad_after`, in the data and under each model


@step(config.HRS)
def study_hrs(
    panel: Annotated[pd.DataFrame, config.HRS_PANEL], n_draws: int = config.CHAIN_DRAWS
) -> HrsResults:
    constant = {
        name: health.fit(model, panel, n_draws=n_draws * (model.measures == FAIR_OR_POOR))
        for name, model in HRS_MODELS.items()
    }
    entered = panel.sort_values("t").groupby("id")["age"].transform("first")
    cohort = panel[entered.between(*HRS_ENTRY_AGES).reindex(panel.index)]
    varying = {
        name: health.fit(by_age(HRS_MODELS[name]), cohort, n_draws=n_draws)
        for name in ("observed", "hidden")
    }
    bad = (panel.pivot(index="id", columns="t", values="srhs") >= 4).to_numpy(int)
    triples = np.zeros((2, 2, 2))
    np.add.at(triples, (bad[:, :-2], bad[:, 1:-1], bad[:, 2:]), 1)
    histories = {"data": bad_after(triples)}
    histories |= {name: bad_after(expected_triples(f)) for name, f in constant.items()}
    return HrsResults(constant, varying, pd.DataFrame(histories).T)


def bad_after(triples: np.ndarray) -> dict[str, float]:
    """The chance of a bad report after a bad one, by the report before that."""
    after_bad = triples[:, 1]
    good, bad = after_bad[:, 1] / after_bad.sum(axis=1)
    return {"any": after_bad[:, 1].sum() / after_bad.sum(), "bad": bad, "good": good}


def expected_triples(result: Fit) -> np.ndarray:
    """Three reports in a row, good (0) or bad (1), summed over waves."""
    chain = result.chain
    is_bad = np.array([4 in codes or 5 in codes for codes in result.model.measures["srhs"].groups])
    reports = chain.emission["srhs"] @ np.column_stack([~is_bad, is_bad])
    matrix = chain.transition[0]
    first = sum(
        chain.entry[0] @ np.linalg.matrix_power(matrix, n) for n in range(len(chain.ages) - 2)
    )
    return np.einsum("i,ix,ij,jy,jk,kz->xyz", first, reports, matrix, reports, matrix, reports)


@step(config.PAQUID)
def study_paquid(
    visits: Annotated[pd.DataFrame, config.PAQUID_PANEL], n_draws: int = config.CHAIN_DRAWS
) -> dict[str, Fit]:
    observed = replace(PAQUID, measures={"MMSE": Measure([[0, 1, 2], 3])}, measurement_error=False)
    fits = {"observed": health.fit(observed, visits, n_draws=n_draws)}
    for method in ("two_step", "closed_form", "full"):
        fits[method] = health.fit(PAQUID, visits, method=method, n_draws=n_draws)
    return fits


@step(config.PSID)
def study_psid(
    panel: Annotated[pd.DataFrame, config.PSID_PANEL], n_draws: int = config.WAGE_DRAWS
) -> WageFit:
    return health.fit_wage_process(panel, n_draws=n_draws)

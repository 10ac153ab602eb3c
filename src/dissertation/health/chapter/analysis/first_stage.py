"""All that is estimated outside the life cycle, for one variant."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd

from dissertation import health
from dissertation.health import Fit
from dissertation.health.chapter import config
from dissertation.health.chapter.analysis.samples import HIDDEN, OBSERVED, Samples
from dissertation.health.chapter.data.elsa import Tables
from dissertation.health.chapter.data.published import LAST_SPOUSE_PERIOD, Published
from dissertation.health.first_stage.initial_states import fit_initial_states
from dissertation.health.first_stage.margins import Laplace, Normal
from dissertation.health.first_stage.pensions import fit_pensions
from dissertation.health.first_stage.spouse import mean_by_state
from dissertation.health.first_stage.wages import (
    LONGEST_LAG,
    WageFit,
    fit_wage_process,
    list_moments,
)
from dissertation.health.life.model import LifeCycle, age_of
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step, steps

if TYPE_CHECKING:
    from dissertation.health.chain.estimation import Method


@dataclass(frozen=True, eq=False)
class FirstStage:
    model: LifeCycle  # with the paper's estimates as its parameters
    reports_good: tuple[float, float]
    persons: pd.DataFrame
    wages: WageFit
    spouse: pd.DataFrame
    pensions: pd.DataFrame
    initial: pd.DataFrame  # the estimates under each margin; empty if persons are resampled
    n_entrants: int
    imputed_share: float  # of the entrants, those with average earnings


@dataclass(frozen=True)
class WageMomentCounts:
    possible: int
    used: int  # by the paper
    in_panel: int


Chains = Annotated[dict[str, Fit], config.CHAINS]
FirstStages = Annotated[dict[str, FirstStage], config.FIRST_STAGES]


@step(config.CHAINS["observed"], given={"method": None})
@steps({config.CHAINS[method]: {"method": method} for method in config.METHODS})
def fit_chain(tables: Tables, method: Method | None, n_draws: int = config.CHAIN_DRAWS) -> Fit:
    """Without a method, self-rated health counts as the truth."""
    model = OBSERVED if method is None else HIDDEN
    panel = Samples(**tables).with_mortality
    return health.fit(model, panel, method=method or "full", n_draws=n_draws)


@steps(
    {
        config.FIRST_STAGES["with_me"]: {"chain": config.CHAINS["full"]},
        config.FIRST_STAGES["ignoring_me"]: {"chain": config.CHAINS["observed"]},
    }
)
def estimate_first_stage(
    tables: Tables,
    chain: Fit,
    published: Annotated[Published, config.PUBLISHED],
    n_persons: int = config.SIZES.n_persons,
    n_draws: int = config.WAGE_DRAWS,
    seed: int = 0,
    flexible: bool = False,
) -> FirstStage:
    """`flexible` is as in `impute_average_earnings`."""
    samples = Samples(**tables)
    is_hidden = chain.model.measurement_error
    variant = "with_me" if is_hidden else "ignoring_me"
    wages = fit_wage_process(samples.wages(variant), covariates=["good"], n_draws=n_draws)
    spouse = _spousal_income(samples.spouses(variant), chain)
    pensions = fit_pensions(samples.retirees, published.values("pensions")["ae_cap_public"])
    by_health = spouse["value"].to_numpy().reshape(-1, 2)
    model = published.model(variant, chain.chain.transition, by_health, pensions["value"])
    entrants = samples.entrants(variant, flexible)
    if is_hidden:
        persons, initial = _modelled_persons(entrants, chain, n_persons, seed)
        reports_good = tuple(chain.chain.emission["adl_iadl"][:, 0].tolist())
    else:
        complete = entrants[["bad", "assets", "average_earnings"]].dropna().clip(lower=0)
        persons = complete.sample(n_persons, replace=True, random_state=seed, ignore_index=True)
        initial = pd.DataFrame()
        reports_good = (1.0, 0.0)
    return FirstStage(
        model=replace(model, wage_process=wages.process),
        reports_good=reports_good,
        persons=persons,
        wages=wages,
        spouse=spouse,
        pensions=pensions,
        initial=initial,
        n_entrants=len(entrants),
        imputed_share=float(entrants["average_earnings"].notna().mean()),
    )


@step(config.WAGE_MOMENTS, rests_on=Basis.MODEL)
def count_wage_moments(
    stage: Annotated[FirstStage, config.FIRST_STAGES["with_me"]],
) -> WageMomentCounts:
    """The paper's two counts follow from its equations, whatever the data."""
    from dissertation.health.life.moments import LAST_WAGE_PERIOD

    return WageMomentCounts(
        possible=len(list_moments(LAST_WAGE_PERIOD)),
        used=len(list_moments(LAST_WAGE_PERIOD, LONGEST_LAG)),
        in_panel=len(stage.wages.moments),
    )


def _spousal_income(rows: pd.DataFrame, chain: Fit) -> pd.DataFrame:
    name, measure = next(iter(chain.model.measures.items()))
    category = {code: c for c, codes in enumerate(measure.groups) for code in codes}
    rows = rows.dropna(subset=name)
    records: list[tuple] = []
    for age in age_of(np.arange(1, LAST_SPOUSE_PERIOD + 1)):
        now = rows[rows["age"] == age]
        means = mean_by_state(
            now["spousal_income"].to_numpy(),
            now[name].map(category).to_numpy(int),
            chain.shares.loc[age].to_numpy(),
            chain.chain.emission[name],
        )
        records += zip((age, age), (0, 1), means.coefficients, means.se, strict=True)
    return pd.DataFrame(records, columns=["age", "bad", "value", "se"])


def _modelled_persons(
    entrants: pd.DataFrame, chain: Fit, n_persons: int, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Log assets in bad health are Laplace, as in the paper, unless BIC prefers the normal."""
    prior = health.state_probabilities(chain.model, chain.chain, entrants).to_numpy()
    assets, average = entrants[["assets", "average_earnings"]].to_numpy(float).T
    records = []
    candidates = {}
    for margin in (Laplace, Normal):
        states = fit_initial_states(prior, assets, average, margin)
        persons = states.draw(n_persons, chain.chain.entry[0, 1], seed)
        n_parameters = len(asdict(states.assets[1]))
        bic = n_parameters * np.log(len(prior)) - 2 * states.assets_log_likelihood
        candidates[bic] = persons
        for k in (0, 1):
            records.append(
                {
                    "margin": margin.__name__,
                    "bad": k,
                    "bic": bic,
                    **{f"assets_{n}": v for n, v in asdict(states.assets[k]).items()},
                    **{f"earnings_{n}": v for n, v in asdict(states.average_earnings[k]).items()},
                    "without_assets": states.without_assets[k],
                    "rho": states.copula[k].rho,
                    "drawn_assets": persons.loc[persons["bad"] == k, "assets"].mean(),
                }
            )
    return candidates[min(candidates)], pd.DataFrame(records)

"""What each other reading of the paper does to the gains at its printed policies."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from dissertation import insurance
from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import (
    evaluate_reforms,
    grid_of,
    quiet_if_tiny,
)
from dissertation.insurance.chapter.config import REFORMS, TYPES, Nodes
from dissertation.insurance.chapter.data.published import Published, Unrounded
from dissertation.insurance.model import Array, Economy, Policy, WorkerType
from dissertation.pipeline.declare import step

Gains = dict[str, "insurance.Evaluation"]
Edit = Callable[[Policy], Policy]
LOWEST_RATE_IN_2021 = 0.022  # in the author's code for an earlier model


def summarize(published: Published, gains: Gains) -> dict[str, float]:
    ours = np.array([[*gain.by_type["total"], gain.ex_ante] for gain in gains.values()])
    gaps = ours - np.array([published.gains(name) for name in gains])
    tax, pension, _ = gains["A"].baseline.fiscal.iloc[0]
    return dict(zip(gains, ours[:, -1], strict=True)) | {
        "tax": tax,
        "pension": pension,
        "mean_gap": gaps[:, -1].mean(),
        "rms_gap": np.sqrt(np.mean(gaps[:, :-1] ** 2)),
    }


@step(config.READINGS)
def compare_readings(
    published: Annotated[Published, config.PUBLISHED],
    unrounded: Annotated[Unrounded | None, config.UNROUNDED],
    nodes: Nodes = config.SIDE_GRID,
) -> pd.DataFrame:
    """A row for each reading."""

    def gains(economy: Economy, edit: Edit = lambda policy: policy) -> Gains:
        baseline = insurance.solve_equilibrium(
            economy, edit(published.policy("baseline")), grid=grid_of(nodes)
        )
        return evaluate_reforms(published, baseline, edit)

    with quiet_if_tiny(nodes):
        ours = gains(published.economy)
        rows = {"ours": summarize(published, ours)}
        for key, edit in _other_policies(published.economy).items():
            rows[key] = summarize(published, gains(published.economy, edit))
        for key, economy in _other_economies(published, ours["A"].baseline, unrounded).items():
            rows[key] = summarize(published, gains(economy))
        for key, unbalanced in _unbalanced(published, ours).items():
            rows[key] = summarize(published, unbalanced)
    return pd.DataFrame(rows).T


def _other_policies(economy: Economy) -> dict[str, Edit]:
    periods = economy.working_periods

    def smooth(policy: Policy) -> Policy:
        assert isinstance(policy.rate, Mapping)
        spline = CubicSpline(np.linspace(0, periods, 5), list(policy.rate.values()), axis=1)
        return _by_period(policy, spline(np.arange(periods)))

    def positive(policy: Policy) -> Policy:
        return _by_period(policy, np.maximum(policy.rates(economy), LOWEST_RATE_IN_2021))

    return {
        "spell_start": lambda policy: replace(policy, base="spell_start"),
        "discounted": lambda policy: replace(policy, base="discounted"),
        "five_quarters": lambda policy: replace(policy, duration=5),
        "eight_quarters": lambda policy: replace(policy, duration=8),
        "cubic": smooth,
        "positive": positive,
    }


def _other_economies(
    published: Published, baseline: insurance.Equilibrium, unrounded: Unrounded | None
) -> dict[str, Economy]:
    economy = published.economy
    periods = economy.working_periods
    knots = published.separation.index

    def types(**changes: Callable[[WorkerType], Any]) -> Economy:
        changed = [replace(w, **{k: f(w) for k, f in changes.items()}) for w in economy.types]
        return replace(economy, types=changed)

    def separation(worker: WorkerType) -> Array:
        return worker.separation_rates(periods)

    scale = published.fiscal("baseline")[0, 1] / baseline.fiscal["pension"].iloc[0]
    inside = np.clip(np.arange(periods), knots.min(), knots.max())
    economies = {
        "depreciation": types(depreciation=lambda w: 0.03),
        "learning_down": types(learning=lambda w: w.learning - 0.005),
        "learning_up": types(learning=lambda w: w.learning + 0.005),
        "learning_fitted": types(learning=lambda w: w.learning * scale),
        "search": types(
            search_slope=lambda w: w.search_slope - 0.005,
            search_intercept=lambda w: w.search_intercept - 0.005,
        ),
        "separation": types(separation=lambda w: separation(w) + 0.0005),
        "flat_ends": types(separation=lambda w: separation(w)[inside]),
        "longer": replace(economy, working_periods=periods + 1),
    }
    if unrounded is not None:
        economies["unrounded"] = types(
            share=lambda w: unrounded.shares[w.name],
            separation=lambda w: unrounded.separation[w.name].tolist(),
        )
    return economies


def _by_period(policy: Policy, rates: Array) -> Policy:
    knots = np.hstack([rates, rates[:, -1:]]).tolist()
    return replace(policy, rate=dict(zip(TYPES, knots, strict=True)))


def _unbalanced(published: Published, reference: Gains) -> dict[str, Gains]:
    from dissertation.insurance.equilibrium import Government

    balanced = reference["A"].baseline
    economy = balanced.economy
    grid = balanced.grid

    def at_taxes(policy: Policy, fiscal: Array) -> insurance.Equilibrium:
        government = Government(economy, grid)
        government.fiscal = fiscal
        return insurance.Equilibrium(
            economy, policy, grid, government.respond(policy, policy.rates(economy))
        )

    def against_tax(tax: float) -> Gains:
        fiscal = balanced.fiscal.assign(insurance_tax=tax).to_numpy()
        baseline = at_taxes(balanced.policy, fiscal)
        return {
            name: insurance.Evaluation(gain.reform, baseline) for name, gain in reference.items()
        }

    printed_tax = published.fiscal("baseline")[0, 0]
    overtaxed = against_tax(printed_tax)
    inherits = insurance.evaluate_policy(
        economy, published.policy("C_fixed"), baseline=overtaxed["A"].baseline, budgets="by_type"
    )
    printed = {
        name: at_taxes(published.policy(name), published.fiscal(name))
        for name in ["baseline", *REFORMS]
    }
    return {
        "overtaxed": overtaxed,
        "inherited": overtaxed | {"C_fixed": inherits},
        "all_printed": {
            name: insurance.Evaluation(printed[name], printed["baseline"]) for name in REFORMS
        },
    }

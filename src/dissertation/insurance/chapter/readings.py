"""What each other reading of the paper does to the gains at its printed policies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from dissertation.insurance import (
    Economy,
    Equilibrium,
    Evaluation,
    Grid,
    Policy,
    WorkerType,
    evaluate_policy,
    solve_equilibrium,
)
from dissertation.insurance.chapter.inputs import REFORMS, TYPES
from dissertation.insurance.chapter.published import Published
from dissertation.insurance.chapter.runs import budgets_of
from dissertation.insurance.equilibrium import Government
from dissertation.insurance.model import Array
from dissertation.pipeline.files import read_json

Gains = dict[str, Evaluation]
LOWEST_RATE_IN_2021 = 0.022  # in the author's code for an earlier model


@dataclass(frozen=True)
class Reading:
    key: str
    group: str
    label: str
    economy: Economy
    edit: Callable[[Policy], Policy] = lambda policy: policy


def evaluate_reforms(published: Published, reading: Reading, grid: Grid) -> Gains:
    economy, edit = reading.economy, reading.edit
    baseline = solve_equilibrium(economy, edit(published.policy("baseline")), grid=grid)
    return {
        name: evaluate_policy(
            economy, edit(published.policy(name)), baseline=baseline, budgets=budgets_of(name)
        )
        for name in REFORMS
    }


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


def compare_readings(published: Published, author_file: Path | None, grid: Grid) -> pd.DataFrame:
    ours = Reading("ours", "Our reading", "As in this chapter", published.economy)
    reference = evaluate_reforms(published, ours, grid)
    rows = [_row(published, ours, reference)]
    for reading in _other_models(published, reference["A"].baseline, author_file):
        rows.append(_row(published, reading, evaluate_reforms(published, reading, grid)))
    for key, (label, gains) in _unbalanced(published, reference).items():
        rows.append(_row(published, Reading(key, "Unbalanced budgets", label, ours.economy), gains))
    return pd.DataFrame(rows).set_index("key").assign(grid=f"{grid.human_capital} × {grid.assets}")


def _row(published: Published, reading: Reading, gains: Gains) -> dict[str, Any]:
    names = {"key": reading.key, "group": reading.group, "label": reading.label}
    return names | summarize(published, gains)


def _other_models(
    published: Published, baseline: Equilibrium, author_file: Path | None
) -> list[Reading]:
    economy = published.economy
    periods, knots = economy.working_periods, published.separation.index

    def types(**changes: Callable[[WorkerType], Any]) -> Economy:
        changed = [replace(w, **{k: f(w) for k, f in changes.items()}) for w in economy.types]
        return replace(economy, types=changed)

    def separation(worker: WorkerType) -> Array:
        return worker.separation_rates(periods)

    def smooth(policy: Policy) -> Policy:
        assert isinstance(policy.rate, Mapping)
        spline = CubicSpline(np.linspace(0, periods, 5), list(policy.rate.values()), axis=1)
        return _by_period(policy, spline(np.arange(periods)))

    def positive(policy: Policy) -> Policy:
        return _by_period(policy, np.maximum(policy.rates(economy), LOWEST_RATE_IN_2021))

    scale = published.fiscal("baseline")[0, 1] / baseline.fiscal["pension"].iloc[0]
    inside = np.clip(np.arange(periods), knots.min(), knots.max())
    edits: dict[str, Callable[[Policy], Policy]] = {
        "spell_start": lambda policy: replace(policy, base="spell_start"),
        "discounted": lambda policy: replace(policy, base="discounted"),
        "cubic": smooth,
        "positive": positive,
    }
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
    labels = {
        "Benefit base": {
            "spell_start": r"$(1-\kappa)^{1-m}h$",
            "discounted": r"$(1+\kappa)^{-m}h$, the paper's (1.5)",
        },
        "Rounded inputs": {
            "depreciation": "κ = 0.03, as in the tables",
            "learning_down": "λ − 0.005",
            "learning_up": "λ + 0.005",
            "learning_fitted": "λ scaled toward the printed pension†",
            "search": "γ − 0.005 and μ − 0.005",
            "separation": "δ + 0.0005",
        },
        "Splines and timing": {
            "cubic": "Ordinary cubic spline for ρ",
            "positive": f"ρ at least {LOWEST_RATE_IN_2021}",
            "flat_ends": "δ flat beyond its end knots",
            "longer": f"{periods + 1} working quarters",
        },
    }
    if author_file is not None:
        shares, rates = read_author_file(author_file)
        economies["unrounded"] = types(
            share=lambda w: shares[w.name], separation=lambda w: rates[w.name].tolist()
        )
        labels["Rounded inputs"]["unrounded"] = "The author's unrounded χ and δ of 2021"
    return [
        Reading(key, group, label, economies.get(key, economy), edits.get(key, Reading.edit))
        for group, members in labels.items()
        for key, label in members.items()
    ]


def read_author_file(path: Path) -> tuple[pd.Series, pd.DataFrame]:
    """Type shares, and separation rates by quarter. The file runs from high to low."""
    content = read_json(path)
    shares = pd.Series(content["type_weights"][::-1], TYPES)
    rates = pd.DataFrame(content["separation_rate_vector"][::-1], TYPES).T
    return shares / shares.sum(), rates


def _by_period(policy: Policy, rates: Array) -> Policy:
    knots = np.hstack([rates, rates[:, -1:]]).tolist()
    return replace(policy, rate=dict(zip(TYPES, knots, strict=True)))


def _unbalanced(published: Published, reference: Gains) -> dict[str, tuple[str, Gains]]:
    balanced = reference["A"].baseline
    economy, grid = balanced.economy, balanced.grid

    def at_taxes(policy: Policy, fiscal: Array) -> Equilibrium:
        government = Government(economy, grid)
        government.fiscal = fiscal
        return Equilibrium(economy, policy, grid, government.respond(policy, policy.rates(economy)))

    def against_tax(tax: float) -> Gains:
        fiscal = balanced.fiscal.assign(insurance_tax=tax).to_numpy()
        baseline = at_taxes(balanced.policy, fiscal)
        return {name: Evaluation(gain.reform, baseline) for name, gain in reference.items()}

    printed_tax = published.fiscal("baseline")[0, 0]
    overtaxed = against_tax(printed_tax)
    inherits = evaluate_policy(
        economy, published.policy("C_fixed"), baseline=overtaxed["A"].baseline, budgets="by_type"
    )
    printed = {
        name: at_taxes(published.policy(name), published.fiscal(name))
        for name in ["baseline", *REFORMS]
    }
    return {
        "overtaxed": ("Baseline at the printed tax", overtaxed),
        "inherited": ("The same, and C′ keeps the surplus", overtaxed | {"C_fixed": inherits}),
        "all_printed": (
            "All at printed tax, pension, transfer",
            {name: Evaluation(printed[name], printed["baseline"]) for name in REFORMS},
        ),
    }

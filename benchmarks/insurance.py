"""`household` beside HARK, the balanced baseline, and the five optimal policies."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import measure, run_peer
from dissertation import insurance as ui
from tests.insurance.test_reference import exogenous_search

CASE = Path(__file__).parents[1] / "tests/insurance/reference/exogenous_search.json"
PERIODS, MAX_ASSETS, ACCURACY = 180, 40.0, 1e-3
NODES = [25, 35, 50, 70, 100, 140, 200, 280, 400, 560, 800, 1100, 1600]
# The project installs econ-ark without its requirements, so the peer names them.
HARK = ["econ-ark==0.17.2", "interpolation", "joblib", "matplotlib", "networkx", "numba"]
HARK += ["optimagic", "pandas", "pyyaml", "quantecon", "scipy", "seaborn", "sequence-jacobian"]
HARK += ["statsmodels", "sympy", "xarray"]
POINTS = [
    (period, spell, assets)
    for period in range(0, PERIODS, 11)
    for spell in range(4)
    for assets in (-0.5, -0.25, 0.0, 0.5, 2.0, 8.0)
]


def run():
    household = run_household()
    equilibrium, tax = measure("equilibrium", prepare_equilibrium, repeats=7)
    expected = json.loads(CASE.with_name("full_model.json").read_text())
    assert abs(tax - expected["baseline"]["tau_ui"][0]) < 1e-4
    optima, gains = measure("optima", prepare_optima, repeats=1)
    assert all(gain >= expected[name]["ce_ex_ante"] for name, gain in gains.items())
    return [household, equilibrium, optima]


def run_household():
    """Each side gets the fewest nodes that bring it within `ACCURACY` of HARK on a fine grid."""
    task = {"inputs": inputs(), "points": POINTS, "nodes": NODES}
    task |= {"max_assets": MAX_ASSETS, "accuracy": ACCURACY}
    script = Path(__file__).with_name("insurance_hark.py")
    peer = run_peer(script, HARK, json.dumps(task))

    def error(nodes):
        household = prepare_household(nodes)()
        return np.abs(np.array([household.consumption(*p) for p in POINTS]) - peer["exact"]).max()

    assert error(6000) < 2e-5
    nodes = next(nodes for nodes in NODES if error(nodes) < ACCURACY)
    print(f"household: {nodes} nodes, error {error(nodes):.1e}")
    print(f"HARK: {peer['nodes']} nodes, error {peer['error']:.1e}")
    ours, _ = measure("household", prepare_household, nodes, repeats=51)
    return replace(ours, peer="HARK", peer_seconds=peer["seconds"])


def inputs():
    """The reference case, with its separation rates stretched over a working life."""
    case = json.loads(CASE.read_text())["inputs"]
    separation = np.linspace(case["delta"][0], case["delta"][-1], PERIODS)
    return case | {"n_w": PERIODS, "delta": separation.tolist()}


def prepare_household(nodes):
    model, grid = exogenous_search(inputs()), ui.Grid(assets=nodes, max_assets=MAX_ASSETS)
    return lambda: ui.solve_household(*model, grid=grid)


def prepare_equilibrium():
    economy = ui.us_economy()
    return lambda: ui.solve_equilibrium(economy).fiscal["insurance_tax"].iloc[0]


def prepare_optima():
    economy = ui.us_economy()
    exercises = {
        "A": ("rate", "pooled"),
        "B": ("age", "pooled"),
        "C": ("age_and_type", "pooled"),
        "D": ("floor_and_cap", "pooled"),
        "Cp": ("age_and_type", "by_type"),
    }

    def work():
        baseline, gains = ui.solve_equilibrium(economy), {}
        for name, (choose, budgets) in exercises.items():
            best = ui.optimize_policy(
                economy, choose, baseline=baseline, budgets=budgets, n_starts=2
            )
            assert best.converged
            gains[name] = best.evaluation.ex_ante
        return gains

    return work

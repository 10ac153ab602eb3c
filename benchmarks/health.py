"""`hidden_chain` beside hmmlearn, and `life_cycle` beside pylcm."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import measure, run_peer
from dissertation import health
from dissertation.health.chain.em import em_step
from dissertation.health.chain.panel import read_panel
from dissertation.health.chain.smoothing import tables_of
from dissertation.health.chain.tree import shared_histories
from dissertation.health.life.budget import budget_of
from dissertation.health.life.grids import shock_chain

FITS = Path(__file__).parents[1] / "tests/health/reference/srhs_fits.json"
MODEL = health.Model(
    measures={"srhs": health.Measure(range(1, 6))}, entry="constant", person="id", age="t"
)
START = health.Chain(
    range(1, 9),
    [0.5, 0.5],
    [[0.8, 0.2], [0.2, 0.8]],
    {"srhs": [[0.3, 0.3, 0.2, 0.1, 0.1], [0.1, 0.1, 0.2, 0.3, 0.3]]},
)
N_STEPS, N_PERSONS, PEER_SHOCKS = 20, 5000, 5


def run():
    with tempfile.TemporaryDirectory() as folder:
        return [*run_hidden_chain(Path(folder)), run_life_cycle(Path(folder))]


def run_hidden_chain(folder):
    from dissertation.pipeline.data.r_tables import read_r_table
    from dissertation.pipeline.data.sources import find, sources_of

    file = find(sources_of("health")["data_SRHS_long.rda"])
    print("hidden_chain:", "the HRS panel" if file else "a synthetic stand-in for the HRS panel")
    panel = read_r_table(file).astype(float)[MODEL.columns] if file else like_hrs(7074)
    steps, emission = measure("hidden_chain", prepare_steps, panel, repeats=7)
    np.savez(
        folder / "chain.npz",
        answers=panel.pivot(index="id", columns="t", values="srhs").to_numpy(int) - 1,
        entry=START.entry[0],
        transition=START.transition[0],
        emission=START.emission["srhs"],
    )
    script = Path(__file__).with_name("health_hmmlearn.py")
    peer = run_peer(script, ["hmmlearn==0.3.3"], folder / "chain.npz", N_STEPS)
    np.testing.assert_allclose(emission, peer["emission"], atol=1e-9)

    whole, log_likelihood = measure("hidden_chain_fit", prepare_fit, panel, repeats=7)
    if file:
        constant, by_wave = json.loads(FITS.read_text())
        assert log_likelihood >= constant["loglik"] - 0.01
        free = health.fit(replace(MODEL, transitions="free"), panel)
        assert free.log_likelihood >= by_wave["loglik"] - 0.01
    sized = [measure(f"hidden_chain_fit_{n}", prepare_fit, like_hrs(n))[0] for n in (7074, 70_740)]
    return [replace(steps, peer="hmmlearn", peer_seconds=peer["seconds"]), whole, *sized]


def like_hrs(n_persons):
    """New persons, since copies of the panel would share their histories and cost nothing."""
    case = json.loads(FITS.read_text())[0]
    chain = health.Chain(
        range(1, 9), case["initial"], case["transition"], {"srhs": case["emission"]}
    )
    return health.simulate(MODEL, chain, n_persons=n_persons, n_waves=8, entry_ages=[1])


def prepare_steps(data):
    def work():
        panel, tables = read_panel(MODEL, data), tables_of(MODEL, START)
        tree = shared_histories(panel)
        ending = tree.ending(panel.weights)
        for _ in range(N_STEPS):
            tables = em_step(MODEL, tree, ending, tables)[1]
        return tables.emission[0]

    return work


def prepare_fit(data):
    return lambda: health.fit(MODEL, data).log_likelihood


def run_life_cycle(folder):
    """Both sides' first choices are compared with those on a grid twice as fine as ours."""
    from tests.health.lives import model, persons

    life, people = model(), persons(N_PERSONS)
    shocks, moves = shock_chain(life, PEER_SHOCKS)
    node = np.random.default_rng(0).binomial(PEER_SHOCKS - 1, 0.5, N_PERSONS)
    chances = np.tile([0.0, 0.0, 1.0], (len(life.periods), 3, 1))
    chances[:-1, :2] = life.health_transition
    np.savez(
        folder / "life.npz",
        **vars(life.parameters),
        **people,
        node=node,
        shocks=shocks,
        moves=np.concatenate([moves, moves[-1:]]),
        health=chances,
        spouse=life.spousal_income,
        thresholds=[budget_of(life, row).thresholds for row in range(len(life.periods))],
    )
    script, packages = (
        Path(__file__).with_name("health_pylcm.py"),
        ["pylcm==0.0.1", "jax==0.5.2", "dags==0.3.0"],
    )
    peer = run_peer(script, packages, folder / "life.npz", python="3.12")
    states = people.assign(period=1, shock=shocks[0, node])
    exact = health.solve(life, grid=health.Grid().doubled()).decide(states)[
        ["hours", "consumption"]
    ]
    chosen = {"ours": health.solve(life).decide(states), "pylcm": peer}
    errors = pd.DataFrame(
        {
            side: {n: np.abs(c[n] - exact[n]).mean() / exact[n].mean() for n in exact}
            for side, c in chosen.items()
        }
    )
    print(f"life_cycle: pylcm spends {peer['solving']:.1f} s on solving alone")
    print("life_cycle: mean absolute error over the mean", errors.round(4), sep="\n")
    assert (errors["ours"] <= errors["pylcm"]).all() and errors["pylcm"].max() < 0.1
    ours, _ = measure("life_cycle", prepare_life_cycle, life, people, repeats=7)
    return replace(ours, peer="pylcm", peer_seconds=peer["seconds"])


def prepare_life_cycle(model, persons):
    return lambda: len(health.simulate_lives(health.solve(model), persons))

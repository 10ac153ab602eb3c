"""The yearly steady states beside the plain numpy twin, and the reference transition."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.harness import Result, measure
from dissertation import demography
from tests.demography import twin
from tests.demography.cases import REFERENCE, read_case

DECAYS = (0.0, 0.015, 0.03)


def _years():
    economy, _ = read_case(REFERENCE / "parameters.json")
    inputs = pd.read_csv(REFERENCE / "demography_inputs.csv", index_col="year")
    ratios = inputs.pop("oadr").to_numpy()
    factors = np.array([(1 - decay) ** (inputs.index.to_numpy() - 2002) for decay in DECAYS])
    return economy, np.column_stack([np.ones(len(inputs)), inputs]), ratios, factors


def prepare_steady_states():
    economy, survival, ratios, factors = _years()

    def work():
        growth = demography.fit_growth(economy, survival, old_age_dependency=ratios)
        return demography.solve_steady_state(
            economy,
            np.tile(survival, (len(DECAYS), 1)),
            growth=np.tile(growth, len(DECAYS)),
            license_cost_factor=factors.ravel(),
        ).technology

    return work


def prepare_twin():
    """scipy's hybrid Powell method, with each year started from the one before."""
    economy, survival, ratios, factors = _years()

    def work():
        growth = [twin.fit_growth(economy, *year) for year in zip(survival, ratios, strict=True)]
        roots = []
        for path in factors:
            root = twin.pack(0.05, 1, 0.3, [0.4, 0.4], [10, 5])
            for case in zip(survival, growth, path, strict=True):
                root = twin.steady_state(root, economy, *case)
                roots.append(root)
        return np.exp(roots)[:, -2:]

    return work


def prepare_transition():
    economy, survival = read_case(REFERENCE / "parameters.json")
    inputs = pd.read_csv(REFERENCE / "transition_inputs.csv")
    paths = {"entrants": inputs["entrant_mass"], "license_cost_factor": inputs["xi_factor"]}
    return lambda: (
        demography.solve_transition(economy, survival, periods=300, **paths).path.technology
    )


def run() -> list[Result]:
    steady, ours = measure("steady_states", prepare_steady_states, repeats=9)
    peer, theirs = measure("twin", prepare_twin)
    np.testing.assert_allclose(ours, theirs, rtol=1e-7)

    # Dynare needs Octave or MATLAB. We compare with the path it stored, and do not time it.
    transition, path = measure("transition", prepare_transition)
    stored = pd.read_csv(REFERENCE / "transition.csv")[["theta_A", "theta_B"]]
    np.testing.assert_allclose(path, stored[:-1], rtol=1e-6)
    return [
        replace(steady, peer="numpy twin with scipy.optimize.root", peer_seconds=peer.seconds),
        transition,
    ]

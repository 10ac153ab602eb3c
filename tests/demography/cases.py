"""Economies for the tests."""

import json
from pathlib import Path

import numpy as np

from dissertation.demography import Economy
from dissertation.demography.chapter.data.published import FIELDS

REFERENCE = Path(__file__).parent / "reference"


def read_case(path):
    """The economy and the survival rates of a reference file."""
    values = json.loads(path.read_text())
    names = FIELDS | {"lambda": "shock_scale", "tau": "transfer", "chi": "move_utility"}
    names |= {"S_w": "working_periods", "S_r": "retired_periods"}
    sectors = tuple(chr(ord("A") + j) for j in range(len(values["sigma"])))
    economy = Economy(sectors=sectors, **{field: values[key] for key, field in names.items()})
    return economy, np.array(values["zeta"])


GERMAN_SURVIVAL = read_case(REFERENCE / "parameters.json")[1]


def uneven_case(seed, *, sectors=3, working=7, retired=4, risk_aversion=2.5):
    """No symmetry that could hide a wrong index; moves also differ by age.

    Productivity is high and patents are cheap, so that even short lives have a steady state.
    """
    uniform, moves = np.random.default_rng(seed).uniform, (working - 1, sectors, sectors)
    economy = Economy(
        sectors=tuple("abcde"[:sectors]),
        working_periods=working,
        retired_periods=retired,
        labor_weight=uniform(0.55, 0.8, sectors),
        sector_elasticity=uniform(0.3, 1.8),
        machine_elasticity=uniform(0.3, 0.9, sectors),
        productivity=uniform(12, 16, sectors),
        sector_weight=uniform(0.8, 1.2, sectors) / sectors,
        license_cost=uniform(0.03, 0.08, sectors),
        patent_cost=1e-6,
        patent_curvature=uniform(1.2, 1.8),
        patent_spillover=uniform(0, 0.125),
        patent_depreciation=0.15,
        risk_aversion=risk_aversion,
        initial_human_capital=1.3,
        shock_shape=uniform(5, 10),
        shock_scale=uniform(0.85, 0.95, sectors),
        entry_transfer=uniform(0.9, 1.1, sectors),
        transfer=uniform(0.8, 0.9, moves) + 0.17 * np.eye(sectors),
        entry_utility=uniform(0.95, 1.05, sectors),
        move_utility=uniform(0.95, 1.05, moves),
        saving_rate=0.25,
    )
    return economy, uniform(0.9, 1.0, working + retired)

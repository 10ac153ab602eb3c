"""Against Dynare and pyfixest. Every input and expected value is read from the folder."""

import json

import numpy as np
import pandas as pd
import pytest

from dissertation import demography
from tests.demography.cases import read_case

pytestmark = pytest.mark.reference

NAMES = {
    "n": "growth", "rho": "interest_rate", "Y": "output", "B": "funds", "b_worker": "pension",
    "b_bar": "replacement_rate", "population": "population",
}  # fmt: skip
BY_SECTOR = {
    "wage": "wages", "theta": "technology", "H": "human_capital", "M": "machines",
    "K": "structures", "workers": "workers", "profit": "profit", "price_Q": "goods_prices",
    "m": "machine_share", "inv_M": "machine_investment", "inv_K": "structure_investment",
    "inv_theta": "patent_investment",
}  # fmt: skip


def assert_same(ours, expected, tolerance):
    for column in expected:
        name, _, sector = column.rpartition("_")
        own = NAMES.get(column) or f"{BY_SECTOR[name]}_{sector}"
        np.testing.assert_allclose(
            ours[own],
            expected[column],
            rtol=tolerance,
            atol=1e-12 * (column == "n"),
            err_msg=column,
        )


def present(folder, name):
    if not (folder / name).exists():
        pytest.skip(f"The folder has no {name}.")
    return folder / name


def test_steady_states(reference_dir):
    files = sorted(reference_dir.glob("steady_states*.csv"))
    assert files
    for file in files:
        suffix = file.stem.removeprefix("steady_states")
        economy, survival = read_case(reference_dir / f"parameters{suffix}.json")
        expected = pd.read_csv(file)
        states = demography.solve_steady_state(economy, survival, growth=expected.pop("n"))
        assert_same(states.to_frame(), expected, 1e-8)


def test_yearly_steady_states(reference_dir):
    scenarios = pd.read_csv(present(reference_dir, "yearly_steady_states.csv"))
    economy, _ = read_case(reference_dir / "parameters.json")
    inputs = pd.read_csv(reference_dir / "demography_inputs.csv", index_col="year")
    ratio, survival = inputs.pop("oadr"), inputs.rename(columns=lambda c: int(c[4:]))
    entry, working = survival.columns[0] - 1, economy.working_periods
    survival = survival.reindex(columns=range(entry, survival.columns[-1] + 2))
    table = survival.rename_axis(columns="age").stack().rename("survival").reset_index()
    # Any population with the right dependency ratio will do.
    retirees = table["year"].map(ratio) * working / economy.retired_periods
    table["population"] = retirees.where(table["age"] > entry + working, 1.0)
    for decay, expected in scenarios.groupby("cost_decay"):
        ours = demography.steady_states_by_year(
            economy, table, entry_age=entry, cost_decay=decay, base_year=2002
        )
        assert_same(ours.loc[expected["year"]], expected.drop(columns=["year", "cost_decay"]), 1e-7)


def test_transition(reference_dir):
    expected = pd.read_csv(present(reference_dir, "transition.csv"), index_col="t")
    inputs = pd.read_csv(reference_dir / "transition_inputs.csv")
    economy, survival = read_case(reference_dir / "parameters.json")
    transition = demography.solve_transition(
        economy,
        survival,
        entrants=inputs["entrant_mass"],
        license_cost_factor=inputs["xi_factor"],
        periods=len(inputs) - 2,
    )
    rows = int(0.6 * len(expected))
    ours = transition.path.to_frame().assign(population=transition.population)
    assert_same(ours[:rows], expected[:rows], 1e-6)
    assert_same(transition.final.to_frame(), expected[-1:].drop(columns="population"), 1e-6)


@pytest.mark.parametrize(
    ("name", "outcome", "effects"),
    [("scarcity", "z", ["region", "occupation"]), ("investment", "y", ["domain", "state", "year"])],
)
def test_regressions(reference_dir, name, outcome, effects):
    expected = json.loads(present(reference_dir, "regressions.json").read_text())[name]
    panel = pd.read_csv(reference_dir / f"synthetic_panel_{name}.csv")
    for domain in panel.get("domain", pd.Series()).unique():
        panel[f"z_{domain}"] = panel["z"] * (panel["domain"] == domain)
    fit = demography.regress(
        panel, outcome, list(expected["coef"]), effects=effects, cluster=expected["cluster"]
    )
    assert (fit.n_observations, fit.n_parameters) == (expected["n_obs"], expected["n_parameters"])
    assert fit.r_squared == pytest.approx(expected["r2"], rel=1e-8)
    assert fit.adjusted_r_squared == pytest.approx(expected["adj_r2"], rel=1e-8)
    columns = {
        "coef": "value",
        "se_iid": "se_classical",
        "se_hc1": "se_robust",
        "se_cluster": "se_clustered",
    }
    for theirs, ours in columns.items():
        assert fit.parameters[ours].to_dict() == pytest.approx(expected[theirs], rel=1e-8)

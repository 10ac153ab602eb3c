import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.special import ndtr

from dissertation.insurance import Policy, us_economy
from dissertation.insurance.chapter.analysis import evidence
from dissertation.insurance.chapter.config import PUBLISHED_FILES, TYPES
from dissertation.insurance.chapter.data import stand_in
from dissertation.insurance.chapter.data.published import read_published
from dissertation.insurance.chapter.data.samples import state_rules
from dissertation.insurance.regression import average_predictions, earnings_by_tenure
from dissertation.insurance.state_rules import weekly_benefits
from dissertation.pipeline.data.slots import slots_of

RULES = pd.DataFrame(
    [("XX", "annual_wage", 0.01, 0, 25, 700, 52_000), ("XX", "hqw", 0.04, 5, 50, 400, 0)],
    columns=["state", "wage_concept", "rate", "intercept", "minimum", "maximum", "inc_thresh"],
)


def test_preset_is_the_published_calibration():
    published = read_published(PUBLISHED_FILES)
    assert published.economy == us_economy()
    assert_allclose(published.policy("baseline").rates(us_economy()), Policy().rate)
    assert us_economy().types[0].separation_rates(180)[0] == pytest.approx(0.090, abs=5e-4)


def test_probit_equals_row_by_row_maximum_likelihood():
    rng = np.random.default_rng(1)
    cell, control, weight = rng.integers(0, 3, 4000), rng.integers(0, 2, 4000), rng.random(4000)
    event = rng.random(4000) < ndtr(-1.5 + 0.5 * cell + 1.5 * control)
    frame = pd.DataFrame({"cell": cell, "control": control, "event": event, "weight": weight})
    ours = average_predictions(
        frame, "event", cells=["cell"], controls=["control"], probit=True, weight="weight"
    )

    def loss(b):
        return -np.mean(weight * np.log(ndtr((2 * event - 1) * (b[cell] + b[3] * control))))

    b = minimize(loss, np.zeros(4), tol=1e-9).x
    expected = [np.average(ndtr(effect + b[3] * control), weights=weight) for effect in b[:3]]
    assert_allclose(ours, expected, atol=1e-5)
    assert_allclose(b, [-1.5, -1, -0.5, 1.5], atol=0.15)


def test_probit_copes_with_a_cell_without_events():
    frame = pd.DataFrame({"cell": [0, 0, 1, 1], "event": [0, 0, 0, 1]})
    ours = average_predictions(frame, "event", cells=["cell"], controls=[], probit=True)
    assert_allclose(ours, [0, 0.5], atol=1e-9)


def test_flows_are_recovered_from_the_stand_in():
    economy = us_economy()
    panel = slots_of("insurance")["cps_panel"].check(stand_in.simulate_panel(economy, 40_000))
    profiles = evidence.labor_force_profiles(panel.sample(frac=1, random_state=0))
    means = profiles.groupby(["measure", "type"])["value"].mean()
    for kind, worker in enumerate(economy.types):
        loss, finding = stand_in.monthly_hazards(economy, np.arange(20, 65), np.array(kind))
        truth = {
            "loss_3": worker.separation_rates(180).mean(),
            "loss_1": loss.mean(),
            "finding_1": finding.mean(),
            "unemployed": np.mean(loss / (loss + finding)),
        }
        assert_allclose(means[:, worker.name][list(truth)], list(truth.values()), rtol=0.2)


def test_tenure_regression_recovers_exact_profiles():
    rng = np.random.default_rng(2)
    tenure, age, high = rng.integers(0, 20, 200), rng.normal(size=200), rng.random(200) < 0.5
    logs = 0.3 * high + (0.02 + 0.03 * high) * tenure - 0.001 * tenure**2 + 0.1 * age
    columns = {"log_earnings": logs, "education": np.where(high, "high", "low"), "tenure": tenure}
    ours = earnings_by_tenure(pd.DataFrame(columns).assign(age=age), [0, 10])
    assert_allclose(
        ours[["low", "high"]], np.exp([[0, 0.3], [0.1, 0.7]]) * np.exp(0.1 * age).mean()
    )


def test_relative_wages_recover_an_additive_truth():
    workers = stand_in.simulate_workers(3000)
    levels = np.array([0.5, 1, 2])
    kind = np.digitize(workers["schooling"], [12, 16])
    growth = np.select([workers["age"] == 20, workers["age"] < 25], [1, 1.2], 1.5)
    workers["log_earnings"] = np.log(7 * levels[kind] * growth) + 0.2 * workers["race"]
    wages = evidence.relative_wages(workers, np.array([0.5, 0.25, 0.25]))
    table = wages.pivot(index="age", columns="type", values="value")[TYPES]
    assert_allclose(table.loc[[20, 21, 40]], np.outer([1, 1.2, 1.5], levels))
    assert wages.query("type == 'low'")["last"].tolist()[:3] == [3, 19, 39]


def test_state_rule_by_hand():
    result = weekly_benefits(RULES, np.array([50.0, 500, 900, 1000, 2000]))
    assert result["benefit"].tolist() == pytest.approx([50, 265, 400, 520, 700])
    assert result["at_floor"].tolist() == [True, False, False, False, False]
    assert result["at_cap"].tolist() == [False, False, True, False, True]


def test_a_rule_without_bounds_replaces_the_same_share_for_all(tmp_path):
    RULES.tail(1).assign(intercept=0, minimum=0, maximum=1e9).to_csv(tmp_path / "rules.csv")
    (tmp_path / "claims.csv").write_text('State,wba,earnings\nXX,$400.50 ,"$1,000.00 "\n')
    states = state_rules(tmp_path / "rules.csv", tmp_path / "claims.csv")
    profiles, means = evidence.benefit_profiles(stand_in.simulate_workers(2000), states)
    assert_allclose(profiles["rate"], 0.52)
    assert profiles[["at_floor", "at_cap"]].max().max() == 0
    assert means.loc["XX", ["benefit", "simulated"]].tolist() == pytest.approx([400.5, 520])


def test_wealth_is_a_ratio_of_weighted_medians():
    money = {"assets": [1, 5, 90], "income": [30, 10, 20], "weight": [1, 1, 3]}
    ratios = evidence.wealth_ratios(pd.DataFrame(money).assign(age=33, education=2))
    assert ratios.to_dict("records") == [{"type": "medium", "age": 30, "value": 4.5}]

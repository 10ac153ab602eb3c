"""Sampling from the side of the infectious, against a closed form and the paper's daily urns."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from dissertation.covid.daily_urns import DailyUrns
from dissertation.covid.kernel.course import SPREADERS
from tests.covid.builders import MONDAY, day, model
from tests.covid.test_reference import HERE, reference_model

INPUTS = json.loads((HERE / "reference" / "small_epidemic_inputs.json").read_text())


@pytest.mark.parametrize("n_contacts", [{0: 0.9, 20: 0.1}, {1: 1.0}])
@pytest.mark.parametrize("method", [covid.Simulation, DailyUrns])
def test_a_day_infects_by_the_distribution_of_contacts_not_by_its_mean(n_contacts, method):
    n, prevalence, beta = 200_000, 0.25, 0.8
    network = covid.RandomNetwork(name="other", setting="other", n_contacts=n_contacts)
    crowd = model(n, [network], seeded=range(0, n, 4), days=3, beta={"other": beta})
    runs = [method(crowd, seed=seed).run().results() for seed in range(8)]
    infected = np.mean([run.daily["new_infections"][day(2)] for run in runs])
    escapes = sum(p * (1 - beta * prevalence) ** k for k, p in n_contacts.items())
    assert infected == pytest.approx(n * (1 - prevalence) * (1 - escapes), rel=0.01)


def infections_of_a_day(epidemic, method, n_seeds):
    """By the random network, from one state on the sixth day."""
    run = method(epidemic).run(before=day(5))
    spreaders = run._begin_day()[0][SPREADERS]
    flags, counts = run._state.flags.copy(), []
    for run._seed in range(n_seeds):
        run._state.flags[:] = flags
        counts.append(run._infect_at_random(run._today(), 2, spreaders) - run._state.n_cases)
    return np.array(counts)


@pytest.mark.parametrize(
    ("beta", "multiplier", "changes", "n_seeds"),
    [
        (0.12, 1, {}, 300),
        (0.5, 1, {}, 100),
        (0.3, 0.4, {}, 300),
        (0.02, 1, {"n_counties": 40, "seed_modulus": 7}, 800),  # nearly empty urns
    ],
)
def test_a_day_against_daily_urns(beta, multiplier, changes, n_seeds):
    quiet = {"beta_household": 0, "beta_work": 0, "seed_modulus": 5}
    epidemic = reference_model(INPUTS | quiet | changes, with_random=True)
    from_sixth_day = pd.Series([0] * 5 + [beta] * 26, pd.date_range(MONDAY, periods=31))
    epidemic = replace(
        epidemic,
        beta={**epidemic.beta, "random": from_sixth_day},
        policies=covid.Policies(other_multiplier=multiplier),
    )
    ours, urns = (infections_of_a_day(epidemic, m, n_seeds) for m in (covid.Simulation, DailyUrns))
    assert_within_a_percent(ours, urns)


def test_a_large_epidemic_against_daily_urns():
    epidemic = reference_model(INPUTS | {"beta_random": 0.12, "household_size": 4}, True)
    ours, urns = (
        np.array(
            [m(epidemic, seed=s).run().results().by_network["random"].sum() for s in range(20)]
        )
        for m in (covid.Simulation, DailyUrns)
    )
    assert_within_a_percent(ours, urns)


def assert_within_a_percent(ours, urns):
    gaps = (ours - urns) / urns.mean()
    error = gaps.std(ddof=1) / np.sqrt(len(gaps))
    assert error < 0.007, "too few runs to tell"
    assert abs(gaps.mean()) < 0.01 + 2 * error

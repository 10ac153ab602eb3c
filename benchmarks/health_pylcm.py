"""The life cycle in pylcm, which tries every choice on a grid. Death is a third state of health."""

import json
import sys
import time
from dataclasses import make_dataclass

import jax
import jax.numpy as jnp
import numpy as np

jax.config.update("jax_enable_x64", True)

import lcm  # noqa: E402
from lcm.entry_point import get_lcm_function  # noqa: E402

case = dict(np.load(sys.argv[1]))
p = {name: float(value) for name, value in case.items() if value.ndim == 0}
table = {name: jnp.asarray(value) for name, value in case.items()}
N_ASSETS, N_AVERAGES, N_SHARES, SHIFT = 40, 6, 40, 10_000.0
HOURS = jnp.array([0.0, *np.arange(1500, 5001, 500)])


def categories(n):
    return lcm.DiscreteGrid(make_dataclass("Codes", [(f"c{i}", int, i) for i in range(n)]))


def earnings(work, health, shock, _period):
    t = _period + 1
    profile = p["alpha_0"] + p["alpha_1"] * t + p["alpha_2"] * t**2 + p["alpha_h"] * (health == 0)
    return HOURS[work] * jnp.exp(profile + table["shocks"][_period, shock])


def cash(log_assets, average, earnings, health, _period):
    assets, capped = jnp.exp(log_assets) - SHIFT, jnp.minimum(average, 75_000)
    pensions = 0.6518 * capped - 3.56e-6 * capped**2 + 5980.8 + 0.3426 * average
    income = 0.0323 * assets + earnings + (_period >= 7) * (pensions + 5.23e-7 * average**2)
    tax = sum(0.2 * jnp.maximum(income - table["thresholds"][_period, i], 0) for i in (0, 1))
    own = assets + income - tax + table["spouse"][_period, jnp.minimum(health, 1)]
    return jnp.maximum(own, jnp.where(_period >= 7, p["cmin_old"], p["cmin_young"]))


def utility(cash, log_share, work, health, _period):
    nu, gamma, consumption = p["nu"], p["gamma"], cash * jnp.exp(log_share)
    leisure = 8760 - HOURS[work] - p["phi_p"] * (work > 0) - p["phi_h"] * (health == 1)
    bequest = p["theta_b"] * (650_000 + cash - consumption) ** (nu * (1 - gamma))
    flow = (consumption**nu * leisure ** (1 - nu)) ** (1 - gamma)
    return (health < 2) * (flow + table["health"][_period, health, 2] * bequest) / (1 - gamma)


def saving_constraint(log_share):
    """It always holds, but pylcm needs a constraint."""
    return log_share < 1e-9


def next_log_assets(cash, log_share):
    return jnp.log(cash * (1 - jnp.exp(log_share)) + SHIFT)


def next_average(average, earnings, _period):
    return jnp.where(_period >= 7, average, average + (earnings - average) / (13 + _period))


@lcm.mark.stochastic
def next_health(_period, health): ...


@lcm.mark.stochastic
def next_shock(_period, shock): ...


functions = [utility, earnings, cash, saving_constraint]
functions += [next_log_assets, next_average, next_health, next_shock]
model = lcm.Model(
    n_periods=len(case["spouse"]),
    functions={function.__name__: function for function in functions},
    actions={
        "work": categories(len(HOURS)),
        "log_share": lcm.LinspaceGrid(start=float(np.log(0.015)), stop=0, n_points=N_SHARES),
    },
    states={
        "health": categories(3),
        "shock": categories(case["shocks"].shape[1]),
        "log_assets": lcm.LinspaceGrid(
            start=float(np.log(SHIFT)), stop=float(np.log(5e6)), n_points=N_ASSETS
        ),
        "average": lcm.LinspaceGrid(start=0, stop=125_000, n_points=N_AVERAGES),
    },
)
work, params = get_lcm_function(model, targets="solve_and_simulate", debug_mode=False)
params |= {"beta": p["beta"], "shocks": {"health": table["health"], "shock": table["moves"]}}
start = {"health": table["bad"], "shock": table["node"], "average": table["average_earnings"]}
start["log_assets"] = jnp.log(table["assets"] + SHIFT)
for _ in range(2):
    before = time.process_time()
    lives = work(params, initial_states=start, seed=0)
    seconds = time.process_time() - before
before = time.process_time()
jax.block_until_ready(work.keywords["solve_model"](params))
times = {"seconds": seconds, "solving": time.process_time() - before}
first = {name: jnp.asarray(column.to_numpy()) for name, column in lives.loc[0].items()}
pay = earnings(first["work"], first["health"], first["shock"], 0)
money = cash(first["log_assets"], first["average"], pay, first["health"], 0)
chosen = {"hours": HOURS[first["work"]], "consumption": money * jnp.exp(first["log_share"])}
print(json.dumps(times | {name: x.tolist() for name, x in chosen.items()}))

"""The household problem with exogenous job finding in HARK, with assets counted from the limit."""

import json
import statistics
import sys
import time

import numpy as np
from HARK.ConsumptionSaving.ConsMarkovModel import (
    make_markov_solution_terminal,
    solve_one_period_ConsMarkov,
)
from HARK.distributions import DiscreteDistributionLabeled

task = json.loads(sys.argv[1])
p = task["inputs"]
states, limit = p["m_bar"] + 2, p["a_min"]
gross = 1 + (1 - p["tau_i"]) * (1 / p["beta"] - 1)
wage = (1 - p["tau_ui"] - p["tau_ss"] - p["tau_i"]) * p["h"]
benefit = max(p["floor"], min(p["rho"] * p["h"], p["cap"]))
incomes = np.array([wage, *[benefit] * p["m_bar"], 0]) + p["T"] + (gross - 1) * limit


def certain(income):
    atoms = np.array([[1.0], [income]])
    return DiscreteDistributionLabeled(np.ones(1), atoms, var_names=["PermShk", "TranShk"])


def transitions(period):
    matrix = np.zeros((states, states))
    matrix[0, 1] = p["delta"][period] * (1 - p["mu"])
    for spell in range(1, states):
        matrix[spell, min(spell + 1, states - 1)] = 1 - p["mu"]
    matrix[:, 0] = 1 - matrix.sum(axis=1)
    return matrix


working = [certain(income) for income in incomes]
retired = [certain(p["b_ss"] + p["T"] + gross * limit)] * states
matrices = [transitions(period) for period in range(p["n_w"])]


def solve(nodes):
    grid = (task["max_assets"] - limit) * np.linspace(0, 1, nodes)[1:] ** 2.5
    grid, ones = np.r_[1e-9, grid], np.ones(states)
    solutions = [make_markov_solution_terminal(p["sigma_c"], matrices)]
    for period in reversed(range(p["n_w"])):
        solutions.append(
            solve_one_period_ConsMarkov(
                solution_next=solutions[-1],
                IncShkDstn=retired if period == p["n_w"] - 1 else working,
                LivPrb=ones,
                DiscFac=p["beta"],
                CRRA=p["sigma_c"],
                Rfree=gross * ones,
                PermGroFac=ones,
                MrkvArray=matrices[period],
                BoroCnstArt=0.0,
                aXtraGrid=grid,
                vFuncBool=False,
                CubicBool=False,
            )
        )
    return solutions[::-1]


def consumption(nodes):
    solutions = solve(nodes)
    cash = [(n, m, gross * (a - limit) + incomes[m]) for n, m, a in task["points"]]
    return np.array([solutions[n].cFunc[m](amount) for n, m, amount in cash])


exact = consumption(12_000)
for nodes in task["nodes"]:
    error = np.abs(consumption(nodes) - exact).max()
    if error < task["accuracy"]:
        break
else:
    sys.exit("HARK did not reach the accuracy.")
times = []
for _ in range(5):
    start = time.process_time()
    solve(nodes)
    times.append(time.process_time() - start)
seconds = statistics.median(times)
print(json.dumps({"exact": exact.tolist(), "nodes": nodes, "error": error, "seconds": seconds}))

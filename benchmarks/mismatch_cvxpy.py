"""The peer of `measures`: the planner's problem as a convex program, compiled once."""

import json
import sys
import time

import cvxpy as cp
import numpy as np

weights, alpha = np.load(sys.argv[1]), float(sys.argv[2])  # a row of chi v^alpha for each problem
shares, weight = cp.Variable(weights.shape[1]), cp.Parameter(weights.shape[1], nonneg=True)
problem = cp.Problem(cp.Maximize(weight @ cp.power(shares, 1 - alpha)), [cp.sum(shares) == 1])


def solve(row):
    weight.value = row / row.mean()
    problem.solve(solver=cp.CLARABEL)
    return shares.value.tolist()


solve(weights[0])
start = time.process_time()
solutions = [solve(row) for row in weights]
print(json.dumps({"seconds": time.process_time() - start, "shares": solutions}))

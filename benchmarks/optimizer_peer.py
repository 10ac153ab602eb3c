"""The timing loop of the benchmark. As a script, it times DFO-LS."""

import contextlib
import json
import statistics
import time

import numpy as np

PROBLEMS = [
    *(f"{name}_good_start" for name in ("rosenbrock", "helical_valley", "powell_singular")),
    *(f"{name}_good_start" for name in ("bard", "watson_6", "mancino_12")),
    *("box_3d", "chebyquad_6", "bdqrtic_8", "brown_almost_linear"),
]
BUDGET, TOLERANCE = 100, 1e-7


class Solved(BaseException):
    pass


class Timed:
    """A residual function that keeps its own time and ends the run at the tolerance."""

    def __init__(self, problem):
        self.function, self.best = problem["noise_free_fun"], problem["solution"]["value"]
        self.x0 = np.array(problem["inputs"]["params"], dtype=float)
        self.start = np.sum(self.function(self.x0) ** 2)
        self.calls, self.seconds, self.gap = 0, 0.0, 1.0

    def __call__(self, x):
        began = time.process_time()
        residuals = self.function(x)
        self.gap = min(self.gap, (residuals @ residuals - self.best) / (self.start - self.best))
        self.calls += 1
        self.seconds += time.process_time() - began
        if self.gap <= TOLERANCE:
            raise Solved
        return residuals


def own_time(solve):
    from optimagic import get_benchmark_problems

    problems = get_benchmark_problems("more_wild")

    def work():
        began = time.process_time()
        runs = {name: Timed(problems[name]) for name in PROBLEMS}
        own = 0.0
        for run in runs.values():
            started = time.process_time()
            with contextlib.suppress(Solved):
                solve(run, run.x0.copy(), BUDGET)
            own += time.process_time() - started - run.seconds
        evaluations = sum(run.calls for run in runs.values())
        return {
            "seconds": own / evaluations,
            "own_share": own / (time.process_time() - began),
            "evaluations": evaluations,
            "gaps": {name: float(run.gap) for name, run in runs.items()},
        }

    return work


if __name__ == "__main__":
    import dfols

    tight = {"rhoend": 1e-12, "user_params": {"model.abs_tol": 1e-30}}
    work = own_time(lambda f, x0, budget: dfols.solve(f, x0, maxfun=budget, **tight))
    rounds = [work() for _ in range(10)][1:]
    print(json.dumps(rounds[0] | {"seconds": statistics.median(r["seconds"] for r in rounds)}))

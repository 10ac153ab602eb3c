"""Covasim on its own model with households, schools, work, testing and a slowed epidemic."""

import json
import sys
import time

import covasim as cv

persons, days = map(int, sys.argv[1:])
for n_days in (5, days):  # the short run compiles
    simulation = cv.Sim(
        pop_size=persons,
        pop_type="hybrid",
        pop_infected=persons // 1000,
        n_days=n_days,
        beta=0.008,
        interventions=cv.test_prob(symp_prob=0.1, asymp_prob=0.01),
        verbose=0,
    )
    simulation.initialize()
    start = time.process_time()
    simulation.run()
    seconds = time.process_time() - start
infected = simulation.results["cum_infections"][-1] / persons
print(json.dumps({"seconds": seconds, "infected": float(infected)}))

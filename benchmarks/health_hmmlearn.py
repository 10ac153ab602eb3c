"""EM steps by hmmlearn, from a given start."""

import json
import sys
import time

import numpy as np
from hmmlearn.hmm import CategoricalHMM

case, n_steps = np.load(sys.argv[1]), int(sys.argv[2])
answers = case["answers"]
model = CategoricalHMM(2, n_iter=n_steps, tol=-np.inf, init_params="", implementation="scaling")
model.startprob_, model.transmat_ = case["entry"], case["transition"]
model.emissionprob_ = case["emission"]
start = time.process_time()
model.fit(answers.reshape(-1, 1), [answers.shape[1]] * len(answers))
seconds = time.process_time() - start
print(json.dumps({"seconds": seconds, "emission": model.emissionprob_.tolist()}))

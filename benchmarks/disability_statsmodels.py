"""The peer of `likelihood`: one leave-one-out pass of Nadaraya-Watson regression."""

import json
import sys
import time
import warnings

import numpy as np
from statsmodels.nonparametric.kernel_regression import KernelReg

warnings.simplefilter("ignore", FutureWarning)  # about a random generator that is not used here
sample, windows = np.load(sys.argv[1]), np.ones(2)
regression = KernelReg(sample[:, 0], sample[:, 1:], "cc", reg_type="lc", bw=windows)
start = time.process_time()
error = regression.cv_loo(windows, regression.est["lc"])
print(json.dumps({"seconds": time.process_time() - start, "error": float(np.squeeze(error))}))

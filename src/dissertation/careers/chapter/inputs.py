"""The files that the tasks share."""

from dissertation.pipeline.study import Study

STUDY = Study("careers")
LEVEL = 0.9  # of the paper's confidence set

PARAMETERS = STUDY.published("params_extended.csv")
STARTS = STUDY.published("params_initial_conditions.csv")
ESTIMATES = {
    "parameters": PARAMETERS,
    "starts": STARTS,
    "correlations": STUDY.published("params_extended_corr.csv"),
}

"""The one warning by which every engine says that it stopped short of a solution."""


class ConvergenceWarning(RuntimeWarning):
    """A solver or an estimator did not converge, or found no peak. Its result says so too."""

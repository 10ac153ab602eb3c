"""Fit a model without derivatives. Put your own into `residuals`. The data here is synthetic."""

from pathlib import Path

import numpy as np

from dissertation.optimizer import least_squares

TIME = np.arange(10.0)
DATA = 2500 * np.exp(-0.03 * TIME) + np.random.default_rng(0).normal(0, 5, len(TIME))


def residuals(x: np.ndarray) -> np.ndarray:
    level, decay = x
    return level * np.exp(-decay * TIME) - DATA


if __name__ == "__main__":
    # A killed run goes on from the checkpoint. Delete that file when you change the model.
    checkpoint = Path(__file__).with_name("evaluations.jsonl")
    result = least_squares(residuals, [1000, 0.1], lower=0, checkpoint=checkpoint)
    print(f"{result.message}\nEstimates on synthetic data: {result.x}")

"""A synthetic SAGE: published moments and coefficients, and a probit link fitted to the effects."""

import zlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import gammaincinv, ndtr, ndtri

from dissertation.disability.chapter.config import MAIN_CUTOFF
from dissertation.disability.chapter.data.published import Published
from dissertation.disability.chapter.data.specifications import INDICES, SAGE, SAGE_BINARY

LOADING = 0.2  # of each variable on the common factor
YOUNGEST = 50
CALIBRATION_ROWS = 8_000


@dataclass(frozen=True)
class Truth:
    effects: pd.Series  # the average partial effects
    double_difference: float


@dataclass(frozen=True)
class Process:
    """P = Phi(a - b_I i - b_E e), where i and e are the standardized published indices."""

    slopes: pd.DataFrame  # of i and e, by variable
    center: np.ndarray
    link: np.ndarray  # a, b_I, b_E

    def indices(self, people: pd.DataFrame) -> np.ndarray:
        return people[self.slopes.index].to_numpy() @ self.slopes.to_numpy() - self.center

    def latent(self, indices: np.ndarray) -> np.ndarray:
        return self.link[0] - indices @ self.link[1:]

    def effects(self, people: pd.DataFrame) -> pd.Series:
        """The true average partial effects among these people."""
        latent = self.latent(self.indices(people))
        baseline = ndtr(latent)
        effects = {}
        for name, slope in (self.slopes @ -self.link[1:]).items():
            column = people[name].to_numpy()
            sign = 1 - 2 * column if name in SAGE_BINARY else 1
            step = 1.0 if name in SAGE_BINARY else SAGE.steps.get(str(name), column.std(ddof=1))
            effects[name] = np.mean(sign * (ndtr(latent + sign * step * slope) - baseline))
        return pd.Series(effects)

    def double_difference(self, people: pd.DataFrame) -> float:
        from dissertation.disability.interaction import SIGNS, corners

        return ndtr(self.latent(corners(self.indices(people), np.ones(len(people))))) @ SIGNS


def draw_covariates(
    published: Published, country: str, rows: int, rng: np.random.Generator
) -> pd.DataFrame:
    """One Gaussian factor ties the variables, each in the direction of its coefficient."""
    moments = published.moments_of(country)
    signs = np.sign(published.estimates_of(country, MAIN_CUTOFF)["estimate"])
    factor = rng.normal(size=rows)
    people = {}
    for name in SAGE.variables:
        mean, sd = moments.loc[name, ["mean", "sd"]]
        z = LOADING * signs[name] * factor + np.sqrt(1 - LOADING**2) * rng.normal(size=rows)
        if name in SAGE_BINARY:
            people[name] = (z > ndtri(1 - mean)).astype(int)
        elif name == "age":
            excess = mean - YOUNGEST
            people[name] = YOUNGEST + gammaincinv((excess / sd) ** 2, ndtr(z)) * sd**2 / excess
        else:
            people[name] = mean + sd * z
    return pd.DataFrame(people)


def calibrate(published: Published, country: str, cutoff: int, rows: int) -> Process:
    """Three numbers, fitted to the 30 published effects and to the rate of disability."""
    people = draw_covariates(published, country, rows, _generator(country, "calibration"))
    estimates = published.estimates_of(country, cutoff).loc[SAGE.variables]
    slopes = pd.DataFrame({k: estimates["estimate"] * (estimates["index"] == k) for k in INDICES})
    slopes /= (people @ slopes).std()
    center = (people @ slopes).mean().to_numpy()
    # The paper gives the rate at its main cut-off only.
    main_rate = published.moments_of(country).loc["disability", "mean"]
    rate = main_rate if cutoff == MAIN_CUTOFF else cutoff / 100

    def process(b: np.ndarray) -> Process:
        spread = np.sqrt(1 + (indices @ b).var())
        a = ndtri(rate) * spread
        for _ in range(3):  # Newton's method, from the answer for normal indices
            latent = a - indices @ b
            a -= (ndtr(latent).mean() - rate) * np.sqrt(2 * np.pi) / np.exp(-(latent**2) / 2).mean()
        return Process(slopes, center, np.array([a, *b]))

    indices = (people @ slopes).to_numpy() - center
    found = least_squares(
        lambda b: 100 * (process(b).effects(people) - estimates["ape"]), [0.4, 0.3], xtol=1e-4
    )
    return process(found.x)


def simulate_country(
    published: Published, process: Process, country: str, cutoff: int, rows: int
) -> pd.DataFrame:
    """A table in the slot's schema. The people are the same at each cut-off; their scores differ.

    Those below the threshold tie at zero, so that a rate can stay under its cut-off, as published.
    """
    people = draw_covariates(published, country, rows, _generator(country, "people"))
    noise = _generator(country, str(cutoff)).normal(size=rows)
    score = np.maximum(process.latent(process.indices(people)) + noise, 0)
    return people.assign(country=country, whodas_score=score)


def _generator(*names: str) -> np.random.Generator:
    return np.random.default_rng([zlib.crc32(name.encode()) for name in names])

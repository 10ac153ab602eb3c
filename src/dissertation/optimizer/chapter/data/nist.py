"""NIST's nonlinear regressions as least-squares problems."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy import arctan, cos, exp, pi, sin
from numpy.polynomial.polynomial import polyval

from dissertation.optimizer.chapter.config import NIST_FILES, REGRESSIONS
from dissertation.optimizer.chapter.data.problems import Problem, polished
from dissertation.optimizer.results import Array
from dissertation.pipeline.declare import step

Curve = Callable[[Array, Array], Array]


def _peaks(b: Array, x: Array) -> Array:
    return b[0] * exp(-b[1] * x) + sum(
        h * exp(-(((x - m) / w) ** 2)) for h, m, w in (b[2:5], b[5:])
    )


def _cycles(b: Array, x: Array) -> Array:
    waves = ((12, b[1], b[2]), b[3:6], b[6:])
    return b[0] + sum(c * cos(2 * pi * x / t) + s * sin(2 * pi * x / t) for t, c, s in waves)


def _rational(b: Array, x: Array) -> Array:
    split = len(b) // 2 + 1
    return polyval(x, b[:split]) / (1 + x * polyval(x, b[split:]))


_FORMS: dict[str, Curve] = {
    "Bennett5": lambda b, x: b[0] * (b[1] + x) ** (-1 / b[2]),
    "BoxBOD Misra1a": lambda b, x: b[0] * (1 - exp(-b[1] * x)),
    "Chwirut1 Chwirut2": lambda b, x: exp(-b[0] * x) / (b[1] + b[2] * x),
    "DanWood": lambda b, x: b[0] * x ** b[1],
    "ENSO": _cycles,
    "Eckerle4": lambda b, x: b[0] / b[1] * exp(-0.5 * ((x - b[2]) / b[1]) ** 2),
    "Gauss1 Gauss2 Gauss3": _peaks,
    "Hahn1 Kirby2 Thurber": _rational,
    "Lanczos1 Lanczos2 Lanczos3": lambda b, x: exp(-np.outer(x, b[1::2])) @ b[::2],
    "MGH09": lambda b, x: b[0] * (x**2 + x * b[1]) / (x**2 + x * b[2] + b[3]),
    "MGH10": lambda b, x: b[0] * exp(b[1] / (x + b[2])),
    "MGH17": lambda b, x: b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
    "Misra1b": lambda b, x: b[0] * (1 - (1 + b[1] * x / 2) ** -2),
    "Misra1c": lambda b, x: b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
    "Misra1d": lambda b, x: b[0] * b[1] * x / (1 + b[1] * x),
    "Nelson": lambda b, x: b[0] - b[1] * x[0] * exp(-b[2] * x[1]),
    "Rat42": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)),
    "Rat43": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
    "Roszman1": lambda b, x: b[0] - b[1] * x - arctan(b[2] / (x - b[3])) / pi,
}
CURVES = {name: curve for names, curve in _FORMS.items() for name in names.split()}
# Invented parameters for some of the same curves, on 0 < x ≤ 100.
STAND_INS = {
    "Misra1a": [400.0, 0.02],
    "Chwirut1": [0.02, 0.005, 0.001],
    "Rat43": [300.0, 4.0, 0.1, 1.5],
    "Kirby2": [2.0, -0.1, 0.004, -0.003, 0.0002],
    "Gauss1": [80.0, 0.02, 60.0, 35.0, 12.0, 50.0, 70.0, 10.0],
}


@dataclass
class Regression:
    name: str
    curve: str  # a key of `CURVES`
    x: Array
    y: Array
    starts: list[Array]
    f_best: float = np.inf  # the least sum of squares

    def residuals(self, b: Array) -> Array:
        return CURVES[self.curve](b, self.x) - self.y

    def problems(self) -> list[Problem]:
        starts = enumerate(self.starts)
        return [Problem(self.name, i, self.residuals, x0.copy(), self.f_best) for i, x0 in starts]


@step(REGRESSIONS)
def regressions(files: Annotated[Mapping[str, Path], NIST_FILES]) -> list[Regression]:
    """Simulated ones unless all files are there."""
    return list(map(read_regression, files.values())) if all(files.values()) else _stand_ins()


def read_regression(path: Path) -> Regression:
    head, table = re.split(r"Data:\s+y\s+x.*", path.read_text(encoding="ascii"))
    parameters = np.loadtxt(re.findall(r"^\s*b\d+\s*=(.*)", head, re.MULTILINE))
    certified = float(head.split("Residual Sum of Squares:")[1].split()[0])
    y, *x = np.loadtxt(table.strip().splitlines()).T
    y = np.log(y) if path.stem == "Nelson" else y
    return Regression(path.stem, path.stem, np.squeeze(x), y, list(parameters.T[:2]), certified)


def _stand_ins() -> list[Regression]:
    rng = np.random.default_rng(0)
    x = np.linspace(1, 100, 60)
    simulated = []
    for name, values in STAND_INS.items():
        truth = np.array(values)
        curve = CURVES[name](truth, x)
        y = curve + rng.normal(0, 0.02 * curve.std(), len(x))
        starts = [truth * exp(rng.normal(0, spread, len(truth))) for spread in (0.4, 0.1)]
        regression = Regression(f"like {name}", name, x, y, starts)
        with np.errstate(all="ignore"):
            regression.f_best = polished(regression.problems()[0], truth).f_best
        simulated.append(regression)
    return simulated

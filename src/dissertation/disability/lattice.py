"""Normal densities between points and a lattice, a register of columns at a time.

Places and widths are in steps of the lattice. Its last `SPARE` columns stay empty, so that a
register never reaches past the end of a row.
"""

import math

import numpy as np
from numpy.typing import NDArray

from dissertation.numerics.jit import jit
from dissertation.numerics.lanes import (
    DOUBLES,
    add_up,
    load,
    multiply_add,
    repeat,
    spread_double,
    store,
)

Array = NDArray[np.float64]
SPARE = DOUBLES - 1


@jit(fastmath=True, error_model="numpy", inline="always")
def _gaussian_weights(
    out: Array, center: float, half: float, rate: float, decay: float, size: int
) -> tuple[int, int, float]:
    """Fill `out` with exp(-rate x^2 / 2) over its first value, at the nodes within `half`.

    Gives the first node, their number and the first x. The ratio of neighbours falls by
    `decay` = exp(-rate) at each node, so one exponential serves them all.
    """
    first = int(min(max(np.ceil(center - half), 0.0), size))
    count = max(int(min(max(np.floor(center + half) + 1, 0.0), size)) - first, 0)
    offset = first - center if count else 0.0
    value = 1.0
    ratio = math.exp(-rate * (offset + 0.5))
    for k in range(np.uint64(count)):
        out[k] = value
        value *= ratio
        ratio *= decay
    store(out, count, spread_double(0.0))
    return first, count, offset


@jit(fastmath=True, error_model="numpy", inline="always")
def _first_density(rate: float, dx: float, dy: float) -> float:
    """The density at the first node."""
    return math.exp(-0.5 * rate * (dx * dx + dy * dy)) * rate / (2 * math.pi)


@jit(fastmath=True, error_model="numpy")
def spread(nodes: Array, points: Array, widths: Array, weights: Array, reach: float) -> None:
    rows, columns = nodes.shape
    along_x, along_y = np.empty(rows + DOUBLES), np.empty(columns + DOUBLES)
    width = rate = decay = 0.0
    for p in range(len(points)):
        if widths[p] != width:
            width = widths[p]
            rate = 1 / widths[p] ** 2
            decay = math.exp(-rate)
        x0, nx, dx = _gaussian_weights(along_x, points[p, 0], reach * width, rate, decay, rows)
        y0, ny, dy = _gaussian_weights(
            along_y, points[p, 1], reach * width, rate, decay, columns - SPARE
        )
        height = spread_double(weights[p] * _first_density(rate, dx, dy))
        for j in range(0, ny, DOUBLES):
            across = load(along_y, j) * height
            at = x0 * columns + y0 + j
            for i in range(nx):
                store(nodes, at, multiply_add(repeat(along_x, i), across, load(nodes, at)))
                at += columns


@jit(fastmath=True, error_model="numpy")
def gather(nodes: Array, points: Array, widths: Array, reach: float) -> Array:
    """The smoothed lattice at each point: value, two slopes and Laplacian."""
    found = np.empty((len(points), 4))
    rows, columns = nodes.shape
    along_x, along_y = np.empty(rows + DOUBLES), np.empty(columns + DOUBLES)
    first_moment, second_moment = np.empty(rows + DOUBLES), np.empty(rows + DOUBLES)
    steps = np.arange(float(max(rows, columns) + DOUBLES))
    zero = spread_double(0.0)
    width = rate = decay = 0.0
    for p in range(len(points)):
        if widths[p] != width:
            width = widths[p]
            rate = 1 / widths[p] ** 2
            decay = math.exp(-rate)
        x0, nx, dx = _gaussian_weights(along_x, points[p, 0], reach * width, rate, decay, rows)
        y0, ny, dy = _gaussian_weights(
            along_y, points[p, 1], reach * width, rate, decay, columns - SPARE
        )
        for i in range(0, nx, DOUBLES):
            x = load(steps, i) + spread_double(dx)
            store(first_moment, i, load(along_x, i) * x)
            store(second_moment, i, load(along_x, i) * x * x)
        value = slope_x = slope_y = square = zero
        for j in range(0, ny, DOUBLES):
            m0 = m1 = m2 = zero
            for i in range(nx):
                node = load(nodes, (x0 + i) * columns + y0 + j)
                m0 = multiply_add(node, repeat(along_x, i), m0)
                m1 = multiply_add(node, repeat(first_moment, i), m1)
                m2 = multiply_add(node, repeat(second_moment, i), m2)
            across = load(along_y, j)
            y = load(steps, j) + spread_double(dy)
            value = value + across * m0
            slope_x = slope_x + across * m1
            slope_y = slope_y + across * m0 * y
            square = square + across * (m0 * y * y + m2)
        height = _first_density(rate, dx, dy)
        found[p, 0] = height * add_up(value)
        found[p, 1], found[p, 2] = height * rate * add_up(slope_x), height * rate * add_up(slope_y)
        found[p, 3] = rate * (height * rate * add_up(square) - 2 * found[p, 0])
    return found

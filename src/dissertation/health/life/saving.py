"""The best saving for given cash and hours: max over a' of U(cash - a', L) + W(a').

The first-order condition gives the cash at which each node of a' is chosen. The floor and the
choice to work make W non-concave, so that cash may turn back. Each rising piece and the corner
a' = 0 is therefore a candidate, valued in full, and the best one is kept (the upper envelope).
"""

import numpy as np

from dissertation.health.life.grids import Nodes
from dissertation.numerics.jit import jit

VALUE = 0
SLOPE = 1
CONSUMPTION = 2


@jit
def cubic_weights(s: float, width: float) -> tuple[float, float, float, float]:
    """Hermite's weights of the left value and slope and the right ones, at the share s."""
    rest = 1 - s
    right = s * s * (3 - 2 * s)
    return 1 - right, s * rest * rest * width, right, -s * s * rest * width


@jit(error_model="numpy")
def solve_saving(nodes: Nodes, value: np.ndarray, slope: np.ndarray, table: np.ndarray) -> None:
    """From W and dW/da' as [health, shock, ae', a'], fill `table`, which is
    [health, shock, ae', option, cash, (value, slope, consumption)]."""
    assets, cash, power = nodes.assets, nodes.cash, nodes.power
    n_cash = len(cash)
    inverse = 1 / (power - 1)
    cash_power = cash**power
    scales = (power * nodes.weight) ** -inverse
    unscaled = np.empty(len(assets))
    for h in range(2):
        # Where saving is worth nothing, consumption would be infinite.
        least_slope = power * nodes.weight[h].mean() * (100 * cash[-1]) ** (power - 1)
        for u in range(table.shape[1]):
            for e in range(table.shape[2]):
                continuation = value[h, u, e]
                continuation_slope = slope[h, u, e]
                for i in range(len(assets)):
                    unscaled[i] = max(continuation_slope[i], least_slope) ** inverse
                for option in range(table.shape[3]):
                    best = table[h, u, e, option]
                    weight = nodes.weight[h, option]
                    scale = scales[h, option]
                    for q in range(n_cash):
                        utility = weight * cash_power[q]
                        best[q, VALUE] = utility + continuation[0]
                        best[q, SLOPE] = power * utility / cash[q]
                        best[q, CONSUMPTION] = cash[q]
                    q = 0
                    for i in range(len(assets) - 1):
                        start = assets[i] + scale * unscaled[i]
                        end = assets[i + 1] + scale * unscaled[i + 1]
                        width = assets[i + 1] - assets[i]
                        while q > 0 and cash[q - 1] >= start:
                            q -= 1
                        while q < n_cash and cash[q] < start:
                            q += 1
                        while q < n_cash and cash[q] < end:
                            s = (cash[q] - start) / (end - start)
                            consumption = cash[q] - assets[i] - s * width
                            utility = weight * np.exp(power * np.log(consumption))
                            w0, w1, w2, w3 = cubic_weights(s, width)
                            total = utility + w0 * continuation[i] + w2 * continuation[i + 1]
                            total += w1 * continuation_slope[i] + w3 * continuation_slope[i + 1]
                            if total > best[q, VALUE]:
                                best[q, VALUE] = total
                                best[q, SLOPE] = power * utility / consumption
                                best[q, CONSUMPTION] = consumption
                            q += 1

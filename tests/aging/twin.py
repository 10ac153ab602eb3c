"""The paper's filters, literally: one person and one measure at a time, for the small models."""

import numpy as np
from scipy.stats import norm


def lookup(parameters):
    rows = sorted(parameters.itertuples(), key=lambda row: row.period)
    return lambda kind, name, term="", t=0: [
        r.value for r in rows if (r.kind, r.name, r.term) == (kind, name, term) and r.period <= t
    ][-1]


def initial(get):
    root = [[get("initial_chol", "a", "a"), 0], [get("initial_chol", "b", k) for k in "ab"]]
    return np.array([get("initial_mean", k) for k in "ab"]), np.array(root)


def transition(get, form, x):
    a, b = x
    terms = {"constant": 1, "a": a, "b": b}
    second = sum(get("transition", "b", term) * value for term, value in terms.items())
    if form == "ces":
        weight, rho = get("transition", "a", "b"), get("transition", "a", "substitution")
        inner = (np.exp(rho * a) + weight * np.exp(rho * b)) / (1 + weight)
        return np.array([get("transition", "a", "constant") + np.log(inner) / rho, second])
    if form == "translog":
        terms |= {"a*a": a * a, "a*b": a * b, "b*b": b * b}
    return np.array([sum(get("transition", "a", k) * value for k, value in terms.items()), second])


def log_likelihood(model, parameters, rows, square_root):
    """Equations 1.B.3-13 of the paper, or with `square_root` their QR form."""
    get, kappa, total = lookup(parameters), model.kappa, 0.0
    mean, root = initial(get)
    for row in rows.drop(columns="id").to_dict("records"):
        t = row.pop("period")
        for name, y in row.items():
            if np.isnan(y) or (name, t) == ("alive", 0):
                continue
            h = get("loading", name, t=t) * np.array([name[0] == "a", name[0] == "b"])
            error, sd = y - get("intercept", name, t=t) - h @ mean, get("error_sd", name, t=t)
            if square_root:
                stacked = np.block([[sd, np.zeros(2)], [(root.T @ h)[:, None], root.T]])
                upper = np.linalg.qr(stacked, mode="r")
                spread, gain, root = abs(upper[0, 0]), upper[0, 1:] / upper[0, 0], upper[1:, 1:].T
            else:
                f = root @ root.T @ h
                variance = h @ f + sd**2
                spread, gain = np.sqrt(variance), f / variance
                root = np.linalg.cholesky(root @ root.T - np.outer(f, f) / variance)
            mean, total = mean + gain * error, total + norm.logpdf(error, scale=spread)
        points = mean[:, None] + np.sqrt(2 + kappa) * np.hstack([np.zeros((2, 1)), root, -root])
        weights = np.array([kappa, 0.5, 0.5, 0.5, 0.5]) / (2 + kappa)
        images = transition(get, model.factors["a"].transition, points)
        mean, shocks = images @ weights, np.diag([get("shock_sd", k) for k in "ab"])
        stacked = np.vstack([(np.sqrt(weights) * (images - mean[:, None])).T, shocks])
        root = (
            np.linalg.qr(stacked, "r").T if square_root else np.linalg.cholesky(stacked.T @ stacked)
        )
    return total


def joint_normal(parameters, rows):
    """For the linear model: one person's log density, and the moments of all states given all."""
    get, n = lookup(parameters), len(rows)
    slope = np.array([[get("transition", k, j) for j in "ab"] for k in "ab"])
    first, root = initial(get)
    means, loads = [first], [np.hstack([root, np.zeros((2, 2 * n - 2))])]
    for t in range(1, n):
        means.append(transition(get, "linear", means[-1]))
        loads.append(slope @ loads[-1])
        loads[-1][:, 2 * t : 2 * t + 2] = np.diag([get("shock_sd", k) for k in "ab"])
    mean, states = np.concatenate(means), np.vstack(loads) @ np.vstack(loads).T
    cells = rows.drop(columns="id").melt("period").dropna()
    h = np.zeros((len(cells), 2 * n))
    for i, (t, name, _) in enumerate(cells.to_numpy()):
        h[i, 2 * t + (name[0] == "b")] = get("loading", name)
    error = cells["value"].to_numpy() - [get("intercept", m) for m in cells["variable"]] - h @ mean
    spread = h @ states @ h.T + np.diag([get("error_sd", m) ** 2 for m in cells["variable"]])
    density = -(np.linalg.slogdet(2 * np.pi * spread)[1] + error @ np.linalg.solve(spread, error))
    gain = np.linalg.solve(spread, h @ states).T
    return density / 2, mean + gain @ error, np.sqrt(np.diag(states - gain @ h @ states))

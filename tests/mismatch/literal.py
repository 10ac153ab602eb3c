"""The paper's equations, one period and one sector at a time, for a balanced dated panel."""

import itertools

import numpy as np
import pandas as pd


def efficiency(panel, alpha, breaks, degree):
    """Equations (3.A.1) to (3.A.4)."""
    sums = panel.groupby("t")[["hires", "searchers", "vacancies"]].sum()
    y = np.log(sums.hires / sums.searchers) - alpha * np.log(sums.vacancies / sums.searchers)
    edges = [pd.Timestamp(edge) for edge in ("1900", *breaks, "2100")]
    columns = [(sums.index >= a) & (sums.index < b) for a, b in itertools.pairwise(edges)]
    columns += [(np.arange(len(y)) / len(y)) ** j for j in range(1, degree + 1)]
    x = np.column_stack(columns).astype(float)
    aggregate = pd.Series(np.exp(x @ np.linalg.pinv(x) @ y), sums.index)
    relative = {}
    for sector, rows in panel.groupby("sector"):
        logs = [
            np.log(r.hires / r.searchers)
            - alpha * np.log(r.vacancies / r.searchers)
            - np.log(aggregate[r.t])
            for r in rows.itertuples()
        ]
        relative[sector] = np.exp(np.mean(logs))
    return aggregate, relative


def series(panel, alpha, beta, sources, breaks, degree):
    """Equations (3.17) to (3.21), with job loss rates as means of the calendar year."""
    aggregate, relative = efficiency(panel, alpha, breaks, degree)
    result = {}
    for t, rows in panel.groupby("t"):
        year = panel[panel.t.dt.year == t.year]
        big_delta = np.mean([m.job_losses.sum() / m.employment.sum() for _, m in year.groupby("t")])
        rates = (year.job_losses / year.employment).groupby(year.sector).mean()
        big_z = np.average(rows.productivity, weights=rows.employment)
        cells = []
        for r in rows.itertuples():
            phi = relative[r.sector] if "efficiency" in sources else 1
            delta = rates[r.sector] / big_delta if "job_loss" in sources else 1
            z = r.productivity / big_z if "productivity" in sources else 1
            cells.append((r.searchers, r.vacancies, phi, delta, z))
        s, v, phi, delta, z = np.array(cells).T
        w = z / (1 - beta * (1 - big_delta * delta))
        odds = v / v[0] * (phi * w / (phi[0] * w[0])) ** (1 / alpha)
        best = odds / odds.sum() * s.sum()
        h, h_best = (aggregate[t] * phi * v**alpha * x ** (1 - alpha) for x in (s, best))
        weights = {"h_st": 1, "h_lt": 1 / delta, "y_st": z, "y_lt": w}
        result[t] = {name: sum(q * h_best) / sum(q * h) - 1 for name, q in weights.items()}
        result[t]["share_moved"] = sum(np.maximum(best - s, 0)) / s.sum()
    return pd.DataFrame(result).T


def flows(records):
    """Stocks and flows by (months since the year 0, sector), one record at a time."""
    state = {(r.person, 12 * r.year + r.month - 1): r for r in records.itertuples()}
    counts = {}
    for (person, month), now in state.items():
        if now.status == "inactive" or pd.isna(now.sector):
            continue
        cell = counts.setdefault((month, now.sector), [0, 0, 0, 0])
        then = state.get((person, month + 1))
        if now.status == "unemployed":
            cell[0] += 1
            cell[1] += then is not None and (then.status, then.sector) == ("employed", now.sector)
        else:
            cell[2] += 1
            cell[3] += then is not None and then.status == "unemployed"
    return pd.DataFrame(counts, ["searchers", "hires", "employment", "job_losses"]).T

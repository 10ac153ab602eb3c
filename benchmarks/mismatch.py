"""`measures` beside cvxpy, and `flows` beside grouped operations in pandas."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import measure, run_peer
from dissertation.mismatch import count_flows, measure_mismatch

MONTHS, SECTORS, CONFIGURATIONS = 456, 328, 8
ALPHA, BETA, PEER_ALLOCATIONS = 0.5, 0.9966, 48
ROWS, SMALL_ROWS, MONTHS_PER_PERSON = 20_000_000, 5_000_000, 200


def run():
    return [run_measures(), *run_flows()]


def run_measures():
    ours, result = measure("measures", prepare_measures, repeats=15)
    assert result.configurations.shape[0] == CONFIGURATIONS
    assert len(result.measures) == 4

    cells = make_panel().head(PEER_ALLOCATIONS * SECTORS)
    job_loss = cells["job_losses"] / cells["employment"]
    job_loss = job_loss.groupby([cells["t"].dt.year, cells["sector"]]).transform("mean")
    chi = cells["sector"].map(result.efficiency.relative) * cells["productivity"]
    chi /= 1 - BETA * (1 - job_loss)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "weights.npy"
        np.save(path, (chi * cells["vacancies"] ** ALPHA).to_numpy().reshape(-1, SECTORS))
        peer = run_peer(Path(__file__).with_name("mismatch_cvxpy.py"), ["cvxpy"], path, ALPHA)
    planned = result.allocation["planner_searchers"].to_numpy()[: len(cells)].reshape(-1, SECTORS)
    shares = planned / planned.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(peer["shares"], shares, rtol=1e-3, atol=1e-6)
    scale = MONTHS * CONFIGURATIONS / PEER_ALLOCATIONS
    return replace(ours, peer="cvxpy", peer_seconds=peer["seconds"] * scale)


def run_flows():
    small, panel = measure("flows_quarter", prepare_flows, SMALL_ROWS, False)
    peer, expected = measure("pandas", prepare_pandas, SMALL_ROWS, repeats=1)
    ours = panel.set_index(["t", "sector"]).dropna(subset="hires")
    expected = expected.reindex(ours.index).fillna(0).where(ours.notna())
    pd.testing.assert_frame_equal(ours[expected.columns], expected, check_dtype=False)

    full, _ = measure("flows", prepare_flows, ROWS, False)
    shuffled, _ = measure("flows_shuffled", prepare_flows, ROWS, True, repeats=1)
    return [
        replace(full, peer="pandas", peer_seconds=peer.seconds * ROWS / SMALL_ROWS),
        replace(small, peer="pandas", peer_seconds=peer.seconds),
        shuffled,
    ]


def make_panel():
    rng = np.random.default_rng(0)
    months = pd.date_range("1982-01", periods=MONTHS, freq="MS")
    panel = pd.MultiIndex.from_product([months, range(SECTORS)], names=["t", "sector"])
    typical = {"searchers": 9000, "vacancies": 1500, "hires": 600, "employment": 100_000}
    typical |= {"job_losses": 600, "productivity": 50}
    columns = {name: x * rng.lognormal(0, 0.3, len(panel)) for name, x in typical.items()}
    return pd.DataFrame(columns, panel).reset_index()


def prepare_measures():
    """From the tidy table on: checks, estimation and the result's tables are all timed."""
    panel = make_panel()
    return lambda: measure_mismatch(panel, alpha=ALPHA, beta=BETA, regime_starts=[1994, 2000])


def make_records(rows, shuffled):
    """With the 64-bit columns that reading a file would give."""
    rng = np.random.default_rng(0)
    persons = rows // MONTHS_PER_PERSON
    position = rng.permutation(rows) if shuffled else np.arange(rows)
    person, month = np.divmod(position, MONTHS_PER_PERSON)
    del position
    month += rng.integers(MONTHS - MONTHS_PER_PERSON + 1, size=persons)[person]
    year, month = np.divmod(month + 1982 * 12, 12)
    is_unemployed = rng.random(rows) < 0.1
    columns = {
        "person": person,
        "year": year,
        "month": np.add(month, 1, out=month),
        "status": pd.Categorical.from_codes(is_unemployed.view("int8"), ["employed", "unemployed"]),
        "sector": rng.integers(SECTORS, size=persons)[person],
        "wage": rng.lognormal(4, 0.4, rows),
    }
    columns["wage"][is_unemployed] = np.nan
    return pd.DataFrame(columns, copy=False)


def prepare_flows(rows, shuffled):
    records = make_records(rows, shuffled)
    return lambda: count_flows(records).panel


def prepare_pandas(rows):
    records = make_records(rows, shuffled=False)

    def count():
        data = records.assign(m=12 * records["year"] + records["month"])
        data = data.sort_values(["person", "m"])
        after = data.groupby("person")[["m", "status", "sector"]].shift(-1)
        follows, works = after["m"] == data["m"] + 1, data["status"] == "employed"
        stays = after["sector"] == data["sector"]
        flags = {
            "searchers": ~works,
            "hires": ~works & follows & stays & (after["status"] == "employed"),
            "employment": works,
            "job_losses": works & follows & (after["status"] == "unemployed"),
        }
        cells = data.assign(**flags).groupby(["year", "month", "sector"])
        panel = cells[list(flags)].sum()
        panel["productivity"] = cells["wage"].median().groupby(["year", "sector"]).transform("mean")
        panel = panel.reset_index()
        panel["t"] = pd.to_datetime(panel[["year", "month"]].assign(day=1))
        return panel.set_index(["t", "sector"]).drop(columns=["year", "month"])

    return count

"""The whole German epidemic on one core, beside Covasim, and at ten times the size."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd
from pytask.tree_util import tree_leaves, tree_map

from benchmarks.harness import Result, measure, run_peer
from dissertation.covid import simulate
from dissertation.covid.chapter.analysis.loading import load_germany
from dissertation.covid.chapter.config import MODEL_DATA, PARAMETER_FILES, SIMULATION_FILES
from dissertation.covid.chapter.data.preparation import (
    prepare_drivers,
    prepare_households,
    prepare_population,
)
from dissertation.covid.chapter.data.published import read_published
from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import obtain
from dissertation.pipeline.files import write_parquet

PEER = "covasim==4.0.1"
PEER_PERSONS = 100_000


def run() -> list[Result]:
    results = []
    for name, scale in {"run": 1, "run_10x": 10}.items():
        with tempfile.TemporaryDirectory() as folder:
            data = {table: Path(folder, path.name) for table, path in MODEL_DATA.items()}
            _write_inputs(data, scale)
            result, daily = measure(name, _prepare, data)
        persons, days = int(daily["persons"].iloc[0]), len(daily)
        infected = daily["new_infections"].sum() / persons
        print(f"{name}: {persons:,} persons, {days} days, {infected:.1%} infected")
        if scale == 1:
            # Covasim has a model of its own, so there is no common answer to check.
            peer = run_peer(Path(__file__).with_name("covid_peer.py"), [PEER], PEER_PERSONS, days)
            print(f"{PEER}: {PEER_PERSONS:,} persons, {peer['infected']:.1%} infected")
        scaled = peer["seconds"] * persons / PEER_PERSONS
        results.append(replace(result, peer=PEER, peer_seconds=scaled))
    return results


def _write_inputs(data: dict[str, Path], scale: int) -> None:
    found, missing = obtain(node.source for node in tree_leaves(SIMULATION_FILES))
    if missing:
        print(f"{len(missing)} data files are missing: this run rests on synthetic stand-ins.")
    files = tree_map(lambda node: found.get(node.source), SIMULATION_FILES)
    published = read_published(PARAMETER_FILES)
    sample = prepare_households(slots_of("covid")["microcensus"], files)
    society = prepare_population(sample, files, published, scale * published["n_households"])
    for name, table in zip(data, [*society, prepare_drivers(files)], strict=True):
        write_parquet(table, data[name])


def _prepare(data: dict[str, Path]) -> Callable[[], pd.DataFrame]:
    model = load_germany(data | PARAMETER_FILES).model()
    return lambda: simulate(model).daily

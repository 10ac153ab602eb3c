"""What users' programs rely on: names, conventions, and imports without side effects."""

import inspect
import os
import subprocess
import sys
from pathlib import Path

import pytest

from dissertation.studies import STUDIES
from tests import interface

OPTIONS = {"seed", "n_draws", "n_starts", "level", "progress", "max_evaluations", "max_iterations"}
OTHER_SPELLINGS = {"random_state", "rng", "maxiter", "max_iter", "n_boot", "verbose", "confidence"}
HEAVY = {"jax": {"aging"}, "optimagic": (), "matplotlib": (), "pytask": ()}
OPTIMAGIC_ALGORITHMS = {"LeastSquares", "Scalar"}  # optimagic itself imports jax if it finds it


def test_interface_is_the_recorded_one():
    """Record an addition, as `interface.py` says. Nothing that was released may go or change."""
    recorded = Path(__file__).with_name("interface.txt").read_text("utf-8").splitlines()
    assert sorted(interface.lines()) == recorded


def test_exports_are_documented():
    for name, value in interface.exports():
        assert value.__doc__, name
        assert not value.__doc__.startswith(name.rpartition(".")[2] + "("), name  # made by Python


def test_options_are_alike_in_all_engines():
    for name, function in interface.functions():
        for option in inspect.signature(function).parameters.values():
            assert option.name not in OTHER_SPELLINGS, name
            if option.name in OPTIONS and option.default is not option.empty:
                assert option.kind == option.KEYWORD_ONLY or name.endswith("__init__"), name
            if option.name == "level" and option.default is not option.empty:
                assert option.default == 0.95, name


@pytest.mark.parametrize("study", STUDIES)
def test_import_loads_no_other_study_and_changes_no_setting(study):
    program = f"""
import logging, os, random, sys, warnings
import numpy as np, pandas as pd

def settings():
    return [
        dict(os.environ), np.geterr(), np.get_printoptions(), random.getstate(),
        np.random.get_state()[1].tolist(), pd.describe_option(_print_desc=False),
        logging.root.level, list(logging.root.handlers), warnings.showwarning,
    ]

before = settings()
import dissertation.{study} as engine
for name in set(engine.__all__) - {OPTIMAGIC_ALGORITHMS}:
    getattr(engine, name)
loaded = list(sys.modules)
from dissertation.{study} import *
assert settings() == before, [pair for pair in zip(before, settings()) if pair[0] != pair[1]]
if "jax" in sys.modules:
    config = sys.modules["jax"].config
    assert not (config.jax_enable_x64 or config.jax_compilation_cache_dir)
print(*loaded)
"""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("JAX_")}
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    loaded = set(done.stdout.split())
    assert {s for s in STUDIES if f"dissertation.{s}" in loaded} <= {study, "optimizer"}
    assert not {name for name in HEAVY if study not in HEAVY[name]} & loaded

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dissertation import health
from dissertation.health.chapter.analysis import surveys
from dissertation.health.chapter.analysis.first_stage import estimate_first_stage, fit_chain
from dissertation.health.chapter.analysis.samples import Samples
from dissertation.health.chapter.config import PUBLISHED_FILES
from dissertation.health.chapter.data.stand_in_elsa import simulate_slots
from dissertation.health.chapter.data.stand_in_surveys import simulate_psid
from tests.health.lives import DESIGN, POPULATION, PUBLISHED, SMALL

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", PUBLISHED_FILES)
def test_each_published_row_has_its_own_key_and_a_source(name):
    with PUBLISHED_FILES[name].open(encoding="utf-8") as stream:
        header = next(csv.reader(stream))
    table = pd.read_csv(PUBLISHED_FILES[name])
    assert len(set(header)) == len(header) and table["source"].str.match("Table|Section").all()
    keys = [c for c in table if c not in ("value", "se", "probability", "note", "source")]
    assert not table.duplicated(keys).any()


def test_a_survey_with_uneven_ages_and_waves_without_mortality_records():
    tables = simulate_slots(PUBLISHED, POPULATION, DESIGN, 150, SMALL, seed=1)
    elsa, rng = tables["elsa"], np.random.default_rng(0)
    is_later = elsa["person"].duplicated()
    rough = elsa.assign(age=elsa["age"] + np.where(is_later, rng.integers(-1, 3, len(elsa)), 1))
    rough["dead"] = rough["dead"].where(rough["wave"] < 5)
    rough["assets"] = rough["assets"].mask(rough["assets"] < 5000, -100)
    rough["mobility"] = rough["mobility"].replace(8, 10)
    shuffled = tables | {"elsa": rough.sample(frac=1, random_state=0)}
    samples = Samples(**shuffled)
    assert (samples.rows["age"].to_numpy() == Samples(**tables).rows["age"].to_numpy()).all()
    assert samples.with_mortality["wave"].max() == 4
    for method in ("two_step", None):
        stage = estimate_first_stage(shuffled, fit_chain(shuffled, method, 0), PUBLISHED, 2000, 0)
        assert stage.persons["assets"].min() == 0
        assert (stage.persons["assets"] == 0).mean() == pytest.approx(0.085, abs=0.04)
        assert stage.model.spousal_income[:9, 0].mean() == pytest.approx(12_000, rel=0.05)
        assert not stage.model.spousal_income[9:].any()


def test_expected_histories_of_reports_agree_with_counted_ones():
    chain = health.Chain(
        range(1, 9), [0.8, 0.2], [[0.9, 0.1], [0.1, 0.9]], {"srhs": [[0.9, 0.1], [0.2, 0.8]]}
    )
    model = surveys.HRS_MODELS["hidden"]
    panel = health.simulate(model, chain, n_persons=10_000, n_waves=8, entry_ages=[1])
    before = panel.groupby("id")["srhs"]
    counted = (panel["srhs"] == 4)[before.shift() == 4].groupby(before.shift(2)).mean()
    expected = surveys.bad_after(surveys.expected_triples(health.fit(model, panel, n_starts=1)))
    assert_allclose([expected["good"], expected["bad"]], counted, atol=0.015)


def test_the_stand_in_for_the_psid_has_the_published_process():
    fit = health.fit_wage_process(simulate_psid(PUBLISHED), n_draws=0)
    assert fit.process.var_measurement_error == pytest.approx(0.168, abs=0.03)


def test_the_manuals_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/health.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, {})
    printed = capsys.readouterr().out
    assert "Converged." in printed and "initially_bad" in printed

"""Files as format 2 stored them. They are never written anew: later formats get a new folder."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dissertation import disability

STORED = Path(__file__).with_name("version_2")
PEOPLE = pd.read_csv(STORED / "synthetic_people.csv")


@pytest.mark.parametrize(
    ("name", "llf", "effect"),
    [("double", -172.90233, [-0.007658, 0.047449]), ("single", -191.68743, [-0.022252, 0.057669])],
)
def test_disability_fit(name, llf, effect, tmp_path):
    fit = disability.load_fit(STORED / f"disability_{name}_fit.json", PEOPLE[::-1])
    assert (fit.smoother, fit.converged) == ("spline", True)
    assert fit.llf == pytest.approx(llf, abs=1e-4)
    found = fit.average_partial_effects().loc["region[west]", ["effect", "se"]]
    assert found.tolist() == pytest.approx(effect, abs=1e-5)
    disability.save_fit(fit, tmp_path / "again.json")
    assert disability.load_fit(tmp_path / "again.json", PEOPLE).parameters.equals(fit.parameters)
    for other in ({"weight": 1}, {"village": np.arange(len(PEOPLE))}):
        with pytest.raises(ValueError, match="made on other data"):
            disability.load_fit(STORED / f"disability_{name}_fit.json", PEOPLE.assign(**other))


def test_a_disability_fit_of_format_1_keeps_the_papers_smoother(tmp_path):
    old = STORED.with_name("version_1")
    people = pd.read_csv(old / "synthetic_people.csv")
    disability.save_fit(disability.load_fit(old / "disability_fit.json", people), tmp_path / "f")
    for path in (old / "disability_fit.json", tmp_path / "f"):
        fit = disability.load_fit(path, people)
        assert fit.smoother == "paper"
        effect = fit.average_partial_effects().loc["age", "effect"]
        assert effect == pytest.approx(0.1003284, abs=1e-6)  # as the release computed it

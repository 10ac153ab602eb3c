"""Bias, coverage, size and power of the index estimators: python -m benchmarks.disability_coverage.

It goes through the samples in turn and appends each to bld/benchmarks/, so it can be stopped and
resumed. With the argument `report` it only prints what is there.
"""

import sys
import warnings
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from benchmarks import disability_designs as designs
from benchmarks.disability_designs import DESIGNS, STEPS
from dissertation import disability
from dissertation.disability.chapter.analysis.monte_carlo import FIRST, SECOND, TRUE
from dissertation.pipeline.project import BLD

PATH = BLD / "benchmarks" / "disability_samples.csv"
CASE = ["design", "covariates", "rows"]
N_SAMPLES = 400
MAIN = list(product(DESIGNS, ("normal", "skewed")))
# With each case, the share of the rounds in which it is drawn: one in so many.
CASES = {(*case, 2000): 1 for case in [*MAIN, ("single", "skewed"), ("survey", "normal")]}
CASES |= {(*case, 10_000): 8 for case in MAIN} | {("noise", "normal", 1000): 4}
CASES["probit", "skewed", 10_000] = 1  # where the bias is largest


@cache
def truth(design, covariates):
    link = {"single": "probit", "survey": "chapter", "noise": "probit"}.get(design, design)
    true = designs.truth(link, covariates).to_dict()
    if design == "single":  # the probit's two indices add up to one
        ratios = {"x2": 0.8, "x3": -0.7, "z1": 0.8, "z2": 0.4, "z3": 0.48}
        return true | {("coefficient", name): value for name, value in ratios.items()}
    true |= {("coefficient", name): value for name, value in TRUE.items()}
    return true | ({("difference", "excess"): 0.0} if design == "probit" else {})


def one_sample(design, covariates, rows, rng):
    options = {"weights": "weight", "clusters": "cluster"} if design == "survey" else {}
    if design == "survey":
        people = designs.survey(rows, rng)
    else:
        people = designs.simulate(design if design in DESIGNS else "probit", covariates, rows, rng)
    if design == "noise":
        people["y"] = rng.integers(2, size=rows)
    if design == "single":
        fit = disability.SingleIndex(people, "y", FIRST + SECOND).fit(n_starts=1)
    else:
        fit = disability.DoubleIndex(people, "y", FIRST, SECOND, **options).fit(n_starts=1)
    tables = {
        "coefficient": fit.conf_int().assign(estimate=fit.params).droplevel("index"),
        "effect": fit.average_partial_effects(STEPS).rename(columns={"effect": "estimate"}),
    }
    if design not in ("single", "noise"):
        curves = [
            fit.average_structural_function(k, min_size=0).rename(f"{k} {{}}".format)
            for k in ("first", "second")
        ]
        tables["structural"] = pd.concat(curves).rename(columns={"probability": "estimate"})
        tables["difference"] = fit.interaction_test().drop("probit")
    table = pd.concat({k: t[["estimate", "lower", "upper"]] for k, t in tables.items()})
    table["true"] = [truth(design, covariates).get(key, np.nan) for key in table.index]
    notes = fit.notes
    return table.rename_axis(["kind", "name"]).assign(
        warned=bool(notes), nothing="explain nothing" in " ".join(notes), converged=fit.converged
    )


def run(cases=CASES, n_samples=N_SAMPLES):
    warnings.simplefilter("ignore")  # they are recorded
    PATH.parent.mkdir(parents=True, exist_ok=True)
    done = set(pd.read_csv(PATH).set_index([*CASE, "sample"]).index) if PATH.exists() else set()
    for sample in range(n_samples):
        tables = {
            (*case, sample): one_sample(*case, np.random.default_rng([number, sample]))
            for number, (case, every) in enumerate(CASES.items())
            if case in cases and sample % every == 0 and (*case, sample) not in done
        }
        if tables:
            table = pd.concat(tables, names=[*CASE, "sample"])
            table.to_csv(PATH, mode="a", header=not PATH.exists(), float_format="%.6g")


def report():
    """A sample without an interval counts as one that does not cover."""
    d = pd.read_csv(PATH)
    d["covers"] = (d["lower"] <= d["true"]) & (d["true"] <= d["upper"])
    d["rejects"] = (d["lower"] > 0) | (d["upper"] < 0)
    d["bias"] = d["estimate"] / d["true"] - 1
    fits = d.drop_duplicates([*CASE, "sample"]).groupby(CASE, sort=False)
    table = fits[["warned", "nothing", "converged"]].mean().assign(samples=fits.size())
    table["excess_rejects"] = d[d["name"] == "excess"].groupby(CASE)["rejects"].mean()
    print(table.round(3).to_string())
    d = d[(d["design"] != "noise") & (d["name"] != "excess")]
    print("\nThe lowest pointwise coverage of 95% intervals")
    coverage = d.groupby([*CASE, "kind", "name"])["covers"].mean()
    print(coverage.groupby([*CASE, "kind"]).min().unstack().round(3).to_string())
    print(
        "\nThe relative bias of effects above 0.02: the mean size, and the largest with its error"
    )
    large = d[(d["kind"] == "effect") & (d["true"].abs() > 0.02)]
    bias = large.groupby([*CASE, "name"])["bias"].agg(["mean", "sem"])
    sizes = bias["mean"].abs().groupby(CASE)
    worst = bias.loc[sizes.idxmax()].reset_index("name").rename(columns={"mean": "largest"})
    print(worst.assign(mean_size=sizes.mean()).round(3).to_string())
    print("\nThe double difference")
    differences = d[d["name"] == "double_index"].groupby(CASE)[["true", "estimate"]]
    print(differences.mean().round(3).to_string())


if __name__ == "__main__":
    if sys.argv[1:] != ["report"]:
        run()
    report()

"""Beyond the paper: the test of interaction, the starts, recovery and the Monte Carlo."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.disability.chapter import cells
from dissertation.disability.chapter.inputs import CASES, SAGE_CASES
from dissertation.disability.chapter.runs import Run, Runs
from dissertation.disability.results import MIN_SIZE
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

DESIGNS = {
    "heteroskedastic": "Heteroskedastic probit",
    "product": "Product of two probits",
    "probit": "Plain probit",
}
COEFFICIENTS = {"x2": "$x_2$", "x3": "$x_3$", "z2": "$z_2$", "z3": "$z_3$"}
QUANTITIES = COEFFICIENTS | {
    "double_index": "Double difference",
    "without_floors": "The same, no floors",
    "excess": "Excess",
}


def tabulate_test(runs: Runs, files: Files) -> None:
    rows = []
    for run in (runs.cases[case] for case in CASES):
        test = _oriented_test(run)
        is_thin = run.table("drops")["effective_size"].min() < MIN_SIZE
        row: dict[str, Any] = {"Sample": run.title + " (thin)" * bool(is_thin)}
        row["True"] = run.truth["double_difference"] if run.truth else np.nan
        for name, heading in {
            "double_index": "Double index",
            "without_floors": "No floors",
            "probit": "Probit",
            "smoothed_probit": "Smoothed",
            "excess": "Excess",
        }.items():
            estimate, lower, upper = test.loc[name, ["estimate", "lower", "upper"]]
            row[heading] = cells.text(estimate, ".2f")
            if name in ("double_index", "probit", "excess"):
                row[heading] += " " + cells.interval(lower, upper)
        rows.append(row | {"Draws": len(run.bootstrap.draws)})
    thin = f"Thin: a corner has an effective sample size below {MIN_SIZE}. "
    save_table(
        pd.DataFrame(rows),
        files,
        caption="The double difference, with 95% bootstrap intervals",
        note="A positive value means that the environment matters more where intrinsic capacity is "
        "low. Smoothed is the probit after the estimator's smoothing; the excess is the double "
        "index minus that. The true value is known for the stand-in of SAGE. "
        + thin
        * any("(thin)" in str(row["Sample"]) for row in rows)
        + "With B draws, the width of an interval has a "
        r"relative Monte Carlo error of about $1/\sqrt{2(B-1)}$." + runs.caveat,
        basis=runs.bases(CASES),
        formats={"True": ".2f"},
    )


def _oriented_test(run: Run) -> pd.DataFrame:
    """With a good environment as the one where disability is rarer, whatever the normalization."""
    test = run.bootstrap.interaction_test()
    if not run.facts["is_reversed"]:
        return test
    return test.assign(estimate=-test["estimate"], lower=-test["upper"], upper=-test["lower"])


def tabulate_starts(runs: Runs, files: Files) -> None:
    rows = [
        {
            "Sample": run.title,
            "Rows": run.facts["nobs"],
            "Dropped": run.facts["n_dropped"],
            "In pilot": run.facts["pilot_share"],
            "Converged": run.facts["converged"],
            "Reversed": run.facts["is_reversed"],
            "Starts at best": f"{run.facts['starts_at_best']} of {run.facts['starts']}",
            "Gap": run.facts["largest_gap"],
            "Range": run.facts["largest_range"],
            "Failed draws": run.bootstrap.n_failed,
        }
        for run in (runs.cases[case] for case in CASES)
    ]
    save_table(
        pd.DataFrame(rows),
        files,
        caption="The searches and the spread of their starts",
        note="Dropped rows have a missing value. Reversed: disability rises with the environmental "
        "index. The gap is between the best and the worst final "
        "log likelihood. The range is the widest of any coefficient over the starts, in standard "
        "errors. A failed bootstrap draw did not converge and is left out.",
        basis=runs.bases(CASES),
        formats={
            "Rows": ",.0f",
            "Dropped": ",.0f",
            "In pilot": ".0%",
            "Gap": ".2f",
            "Range": ".1f",
        },
    )


def summarize_experiment(samples: pd.DataFrame) -> pd.DataFrame:
    """A sample without an interval counts as one that does not cover."""
    error = samples["estimate"] - samples["true"]
    covers = (samples["lower"] <= samples["true"]) & (samples["true"] <= samples["upper"])
    samples = samples.assign(
        error=error,
        covers=covers.astype(float).where(samples["true"].notna()),
        rejects=(samples["lower"] > 0) | (samples["upper"] < 0),
    )
    return samples.groupby(["design", "quantity"], sort=False).agg(
        true=("true", "first"),
        bias=("error", "mean"),
        bias_error=("error", "sem"),
        sd=("estimate", "std"),
        se=("se", "median"),
        coverage=("covers", "mean"),
        rejects=("rejects", "mean"),
    )


def tabulate_experiment(samples: pd.DataFrame, files: Files) -> None:
    table, count = summarize_experiment(samples).reset_index(), samples["sample"].nunique()
    table["design"], table["quantity"] = (
        table["design"].map(DESIGNS),
        table["quantity"].map(QUANTITIES),
    )
    names = ["Design", "Quantity", "True", "Bias", "(error)", "S.d.", "Median s.e."]
    failed = (~samples.groupby(["design", "sample"])["converged"].first()).sum()
    save_table(
        table.set_axis([*names, "Coverage", "Rejects zero"], axis=1),
        files,
        caption="Monte Carlo: bias and the coverage of 95% intervals",
        note=f"{count} samples of {samples['rows'].iloc[0]:,} rows for each design, with "
        f"{samples['draws'].iloc[0]} bootstrap draws in each. All count, including {failed} whose "
        "search did not converge. The error is the Monte Carlo error of the bias; that of a "
        f"coverage near 95% is {np.sqrt(0.95 * 0.05 / count):.1%}.",
        basis=Basis.MODEL,
        formats=dict.fromkeys(names[2:], ".3f") | {"Coverage": ".0%", "Rejects zero": ".0%"},
        panels="Design",
    )


def write_numbers(runs: Runs, samples: pd.DataFrame, path: Path) -> None:
    save_numbers(_experiment_numbers(samples) | _paper_numbers(runs) | _sage_numbers(runs), path)


def _experiment_numbers(samples: pd.DataFrame) -> dict[str, Number | Claim]:
    table = summarize_experiment(samples)
    coverage = table["coverage"].unstack("quantity")
    bias = table["bias"].unstack("quantity")
    coefficients = table[table.index.get_level_values("quantity").isin(list(COEFFICIENTS))]
    shares = {
        "mc_coverage": coefficients["coverage"].mean(),
        "mc_largest_bias": (coefficients["bias"] / coefficients["true"]).abs().max(),
        "mc_difference_coverage": coverage["double_index"].mean(),
        "mc_size": table.loc[("probit", "excess"), "rejects"],
        "mc_power": table.loc[("product", "excess"), "rejects"],
    }
    return {
        **{name: cells.number(x, Basis.MODEL, ".0%") for name, x in shares.items()},
        "mc_samples": Number(samples["sample"].nunique(), Basis.MODEL),
        "mc_shrinks": Claim((bias["double_index"] < 0).all(), Basis.MODEL),
    }


def _paper_numbers(runs: Runs) -> dict[str, Number | Claim]:
    free = runs.published.coefficients.dropna(subset="se")
    computed = [cells.stars(*pair) for pair in zip(free["estimate"], free["se"], strict=True)]
    lacking = (free["table"] == "2.A.1") & (free["stars_printed"] < computed)
    return {"stars_lacking": Number(int(lacking.sum()), Basis.MODEL)}


def _sage_numbers(runs: Runs) -> dict[str, Number | Claim]:
    basis, tables, differences = runs.sage_basis, [], []
    for case, (country, cutoff) in SAGE_CASES.items():
        run, published = runs.cases[case], runs.published.estimates_of(country, cutoff)
        ours = run.table("coefficients")
        table = published[["index", "ape"]].assign(
            distance=(ours["estimate"] - published["estimate"]).abs() / ours["se"],
            is_free=published["se"].notna(),
            effect=run.table("effects")["effect"],
            true=pd.Series(run.truth["effects"]) if run.truth else np.nan,
        )
        tables.append(table)
        true = run.truth["double_difference"] if run.truth else np.nan
        differences.append(dict(_oriented_test(run)["estimate"]) | {"true": true})
    both, mean = pd.concat(tables), pd.DataFrame(differences).mean()
    close = both[both["is_free"]].groupby("index")["distance"].agg(lambda x: (x <= 1.96).mean())
    facts = pd.DataFrame([runs.cases[case].facts for case in SAGE_CASES])
    excess = [
        runs.cases[c].bootstrap.interaction_test().loc["excess", "pvalue"] for c in SAGE_CASES
    ]
    values = {
        "close_intrinsic": (close["intrinsic"], ".0%"),
        "close_environmental": (close["environmental"], ".0%"),
        "effect_error": (np.sqrt(((both["effect"] - both["ape"]) ** 2).mean()), ".3f"),
        "calibration_error": (np.sqrt(((both["true"] - both["ape"]) ** 2).mean()), ".3f"),
        "effect_slope": (both["effect"] @ both["true"] / (both["true"] @ both["true"]), ".0%"),
        "fits_with_several_peaks": ((facts["starts_at_best"] < facts["starts"]).sum(), None),
        "binary_loss": ((facts["pilot_share"] - facts["pilot_share_binary"]).max(), ".1%"),
        "fits_reversed": (facts["is_reversed"].sum(), None),
        "excess_rejections": (sum(pvalue < 0.05 for pvalue in excess), None),
        **{f"mean_{name}": (value, ".2f") for name, value in mean.items()},
    }
    return {
        **{name: cells.number(x, basis, spec) for name, (x, spec) in values.items()},
        "sage_is_real": Claim(basis != Basis.STAND_IN, basis),
        "intervals_are_short": Claim(close.min() < 0.9, basis),
        "some_reversed": Claim(values["fits_reversed"][0] > 0, basis),
        "floors_shrink": Claim(mean["without_floors"] > mean["double_index"], basis),
    }

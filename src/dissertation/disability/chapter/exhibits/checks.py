"""Beyond the paper: the test of interaction, the starts and the Monte Carlo."""

from typing import Annotated, Any

import numpy as np
import pandas as pd

from dissertation.disability.chapter import config
from dissertation.disability.chapter.analysis.bootstrap import Intervals
from dissertation.disability.chapter.analysis.fits import Fit
from dissertation.disability.chapter.analysis.monte_carlo import TRUE, Experiment
from dissertation.disability.chapter.config import STUDY
from dissertation.disability.chapter.data.stand_in_sage import Truth
from dissertation.disability.chapter.exhibits import cells
from dissertation.disability.chapter.exhibits.labels import caveat, title
from dissertation.disability.masks import MIN_SIZE
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.tables import Table

DIFFERENCES = {
    "double_index": "Double index",
    "without_floors": "No floors",
    "probit": "Probit",
    "smoothed_probit": "Smoothed",
    "excess": "Excess",
}
DESIGNS = {
    "heteroskedastic": "Heteroskedastic probit",
    "product": "Product of two probits",
    "probit": "Plain probit",
}
QUANTITIES = {name: f"${name[0]}_{name[1]}$" for name in TRUE.index} | {
    "effect": "Effect of $x_1$",
    "spline_effect": "The same, spline",
    "double_index": "Double difference",
    "without_floors": "The same, no floors",
    "spline": "The same, spline",
    "excess": "Excess",
    "spline_excess": "The same, spline",
}


@exhibit(STUDY, "test")
def interaction_test(
    fits: Annotated[dict[str, Fit], config.FITS],
    intervals: Annotated[dict[str, Intervals], config.INTERVALS],
    truths: Annotated[dict[str, Truth | None], config.TRUTHS],
) -> Table:
    """The double difference under the paper's smoother, with 95% bootstrap intervals."""
    thin = {case: bool(fit.drops["effective_size"].min() < MIN_SIZE) for case, fit in fits.items()}
    rows = []
    for case, fit in fits.items():
        truth = truths.get(case)
        row: dict[str, Any] = {"Sample": title(fit) + " (thin)" * thin[case]}
        row["True"] = truth.double_difference if truth else np.nan
        for name, heading in DIFFERENCES.items():
            test = intervals[case].oriented_test.loc[name]
            row[heading] = cells.text(test["estimate"], ".2f")
            if name in ("double_index", "probit", "excess"):
                row[heading] += " " + cells.interval(test["lower"], test["upper"])
        rows.append(row | {"Draws": intervals[case].n_draws})
    note = (
        "A positive value means that the environment matters more where intrinsic capacity is "
        "low. Smoothed is the probit after the estimator's smoothing; the excess is the double "
        "index minus that. The true value is known for the stand-in of SAGE. "
        + f"Thin: a corner has an effective sample size below {MIN_SIZE}. "
        * any(thin.values())
        + "With B draws, the width of an interval has a "
        r"relative Monte Carlo error of about $1/\sqrt{2(B-1)}$."
    )
    return Table(pd.DataFrame(rows), note + caveat(fits), formats={"True": ".2f"})


@exhibit(STUDY)
def starts(
    fits: Annotated[dict[str, Fit], config.FITS],
    intervals: Annotated[dict[str, Intervals], config.INTERVALS],
) -> Table:
    """The searches and the spread of their starts."""
    rows = [
        {
            "Sample": title(fit),
            "Rows": fit.nobs,
            "Dropped": fit.n_dropped,
            "In pilot": fit.pilot_share,
            "Converged": fit.converged,
            "Reversed": fit.is_reversed,
            "Starts at best": f"{fit.at_best.sum()} of {len(fit.at_best)}",
            "Gap": fit.largest_gap,
            "Range": fit.largest_range,
            "Failed draws": intervals[case].n_failed,
        }
        for case, fit in fits.items()
    ]
    formats = {"Rows": ",.0f", "Dropped": ",.0f", "In pilot": ".0%", "Gap": ".2f", "Range": ".1f"}
    return Table(
        pd.DataFrame(rows),
        "Dropped rows have a missing value. Reversed: disability rises with the environmental "
        "index. The gap is between the best and the worst final log likelihood. The range is the "
        "widest of any coefficient over the starts, in standard errors. A failed bootstrap draw "
        "did not converge and is left out.",
        formats=formats,
    )


@exhibit(STUDY)
def monte_carlo(
    experiment: Annotated[Experiment, config.EXPERIMENT],
    size: config.ExperimentSize = config.EXPERIMENT_SIZE,
) -> Table:
    """Monte Carlo: bias and the coverage of 95% intervals."""
    table = experiment.statistics.rename(DESIGNS, level="design").rename(QUANTITIES).reset_index()
    levels = ["True", "Bias", "(error)", "S.d.", "Median s.e."]
    shares = ["Coverage", "Rejects zero"]
    return Table(
        table.set_axis(["Design", "Quantity", *levels, *shares], axis=1),
        f"{experiment.n_samples} samples of {size.n_rows:,} rows for each design, with "
        f"{size.n_draws} bootstrap draws in each. Rows that do not name the spline have "
        f"the paper's smoother. All samples count, including {experiment.n_failed} whose "
        "search did not converge. The error is the Monte Carlo error of the bias; that of a "
        f"coverage near 95% is {np.sqrt(0.95 * 0.05 / experiment.n_samples):.1%}.",
        formats=dict.fromkeys(levels, ".3f") | dict.fromkeys(shares, ".0%"),
        panels="Design",
    )

"""The paper's smoother beside the spline, at the same coefficients."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.disability.chapter import config
from dissertation.disability.chapter.analysis.fits import Fit, SurveyFits
from dissertation.disability.chapter.config import STUDY
from dissertation.disability.chapter.data.specifications import INDICES
from dissertation.disability.chapter.data.stand_in_sage import Truth
from dissertation.disability.chapter.exhibits import cells
from dissertation.disability.chapter.exhibits.labels import caveat, title
from dissertation.disability.masks import LEAST_STRENGTH
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLUE, ORANGE, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table


@exhibit(STUDY)
def smoothers(
    fits: Annotated[dict[str, Fit], config.FITS],
    truths: Annotated[dict[str, Truth | None], config.TRUTHS],
) -> Table:
    """The double difference under both smoothers, with the spline's 95% intervals."""
    rows = []
    for case, fit in fits.items():
        truth, test = truths.get(case), fit.spline.oriented_test
        own, excess = (
            f"{cells.text(row['estimate'], '.2f')} {cells.interval(row['lower'], row['upper'])}"
            for _, row in test.loc[["double_index", "excess"]].iterrows()
        )
        true = truth.double_difference if truth else np.nan
        probit, strength = test.loc["probit", "estimate"], fit.spline.strength.clip(lower=0)
        rows.append([title(fit), true, fit.oriented_difference, own, probit, excess, *strength])
    names = ["Sample", "True", "Paper's", "Spline", "Probit", "Excess", "Strength of I", "of E"]
    return Table(
        pd.DataFrame(rows, columns=names),
        "The excess is the spline's value minus the probit's. The strength of an index is what it "
        "adds to the fit, as a chi-squared statistic less its degrees of freedom, for each of its "
        f"variables. Below {LEAST_STRENGTH}, intervals may be too short." + caveat(fits),
        formats=dict.fromkeys(names[1:3], ".2f")
        | dict.fromkeys(names[6:], ".0f")
        | {"Probit": ".2f"},
    )


@exhibit(STUDY)
def us_smoothers(fits: SurveyFits) -> Plot:
    """United States: average structural functions under both smoothers."""
    figure, axes = new_figure(2, 2, height=4.0, sharey=True, sharex=True)
    for row, fit in zip(axes, fits.values(), strict=True):
        for panel, index in zip(row, INDICES, strict=True):
            curve = fit.spline.asf[index]
            at = 100 * curve.index
            panel.plot(at, fit.asf[index], "--", color=ORANGE, label="The paper's smoother")
            panel.plot(at, curve["probability"], color=BLUE, label="Spline")
            panel.fill_between(at, curve["lower"], curve["upper"], color=BLUE, alpha=0.25, lw=0)
            panel.set(title=f"{title(fit)}, {index} index", xticks=[5, 25, 50, 75, 95])
        row[0].set_ylabel("Probability")
    for panel in axes[-1]:
        panel.set(xlabel="Percentile of the index", ylim=(0, None))
    legend_below(figure, 2)
    note = "Bands are pointwise 95% intervals. Points that rest on thin places are left out."
    return Plot(figure, note)

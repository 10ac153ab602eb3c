"""The HRS and NHANES."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.disability.chapter.analysis.bootstrap import Intervals
from dissertation.disability.chapter.analysis.fits import SurveyFits
from dissertation.disability.chapter.config import STUDY, SURVEY_INTERVALS
from dissertation.disability.chapter.data.specifications import INDICES, specification_of
from dissertation.disability.chapter.exhibits import cells, plots
from dissertation.disability.chapter.exhibits.labels import label, title
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table


@exhibit(STUDY)
def us_surfaces(fits: SurveyFits) -> Plot:
    """United States: the density of the indices (left) and the link (right)."""
    figure, axes = new_figure(2, 2, height=4.0)
    for (left, right), fit in zip(axes, fits.values(), strict=True):
        plots.draw_density(left, fit)
        filled = plots.draw_surface(right, fit)
        left.set_ylabel("Environmental index")
    plots.add_colorbar(figure, filled)
    figure.supxlabel("Intrinsic index (years of age)")
    return Plot(
        figure,
        "The environmental index is in wealth percentiles for the HRS and in multiples of the "
        f"poverty line for NHANES. The link is shown inside the box. {plots.MASK_NOTE}",
    )


@exhibit(STUDY)
def us_curves(
    fits: SurveyFits, intervals: Annotated[dict[str, Intervals], SURVEY_INTERVALS]
) -> Plot:
    """United States: slices of the link and average structural functions."""
    figure, axes = new_figure(2, 4, height=3.8, sharey=True)
    legend = "Averaged over the other index"
    for row, (survey, fit) in zip(axes, fits.items(), strict=True):
        for sliced, averaged, index in zip(row[:2], row[2:], INDICES, strict=True):
            plots.draw_slices(sliced, fit, index)
            plots.draw_asf(averaged, fit, intervals[survey], index, label=legend)
        row[0].set(title=title(fit), ylabel="Probability")
    axes[0, 0].set_ylim(bottom=0)
    legend_below(figure, 2)
    return Plot(figure, f"{plots.MASK_NOTE} {plots.BAND_NOTE}")


@exhibit(STUDY)
def us_estimates(fits: SurveyFits) -> Table:
    """United States: coefficients and average partial effects."""
    rows = []
    for survey, fit in fits.items():
        specification = specification_of(survey)
        for name in specification.variables:
            if name in fit.coefficients.index:
                estimate, se = fit.coefficients.loc[name]
                shown = cells.starred(estimate, se), cells.bracketed(se)
            else:
                shown = "−1" if name == "age" else "1", ""
            index = specification.index_of(name)[0].upper()
            mean = fit.moments.loc[name, "mean"]
            effects = *fit.effects.loc[name], *fit.spline.effects.loc[name, ["effect", "se"]]
            rows.append([title(fit), label(name), index, mean, *shown, *effects])
    names = ["Survey", "Variable", "Index", "Mean", "Coefficient", "S.e.", "Step"]
    by_smoother = ["Effect", "Spline", "Its s.e."]
    return Table(
        pd.DataFrame(rows, columns=names + by_smoother),
        f"I is the intrinsic and E the environmental index. The effect is by the paper's "
        f"smoother, and the spline's stands beside it. {cells.STARS_NOTE}",
        formats={"Mean": ".2f", "Step": ".2f"} | dict.fromkeys(by_smoother, ".3f"),
        panels="Survey",
    )


@exhibit(STUDY)
def us_fifths(fits: SurveyFits) -> Table:
    """United States: disability in the outer fifths of both indices, without smoothing."""
    rows = []
    for fit in fits.values():
        for (intrinsic, environmental), cell in fit.fifths.iterrows():
            group = f"Capacity {intrinsic}, environment {environmental}"
            rows.append([title(fit), group, *cell, fit.spline.fifths[intrinsic, environmental]])
        differences = *fit.raw_difference, fit.spline.fifths_difference
        rows.append([title(fit), "Double difference", np.nan, *differences])
    shares = ["Raw rate", "S.e.", "Paper's link", "Spline"]
    return Table(
        pd.DataFrame(rows, columns=["Survey", "Group", "People", *shares]),
        "The last two columns are means of each link over the same people. Standard errors "
        "take the indices as given.",
        formats={"People": ",.0f"} | dict.fromkeys(shares, ".3f"),
        panels="Survey",
    )

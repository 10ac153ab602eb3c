"""The published algorithm: its illustrations, components and constants."""

from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from dissertation.optimizer.chapter import config
from dissertation.optimizer.chapter.analysis.illustrations import DISC, ParallelStep
from dissertation.optimizer.chapter.config import STUDY
from dissertation.optimizer.results import Array
from dissertation.optimizer.tranquilo.acceptance import SPECULATIVE_FACTOR
from dissertation.optimizer.tranquilo.built_in import BUILT_IN
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits import figures as style
from dissertation.pipeline.exhibits.figures import Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table


@exhibit(STUDY, replicates="Figure 3.3.1")
def samples(
    optimal: Annotated[dict[str, list[np.ndarray]], config.OPTIMAL_SAMPLES],
    n_tries: int = config.SAMPLER_TRIES,
) -> Plot:
    """Optimal samples on a disc."""
    figure, axes = new_figure(2, 3, height=3.4)
    for row, (model, by_size) in zip(axes, optimal.items(), strict=True):
        for panel, points in zip(row, by_size, strict=True):
            _disc(panel)
            panel.plot(*points.T, "o", color=style.BLUE)
            panel.set_title(f"{model.title()} model, {len(points)} points", loc="center")
    return Plot(
        figure,
        "The columns have one point fewer than the model has coefficients, as many, and one "
        f"more. Each sample is the best of {n_tries} runs of the determinant sampler.",
    )


@exhibit(STUDY, replicates="Figure 3.4.1")
def idle_cores(evaluations: int = 7, batch_size: int = 4) -> Plot:
    figure, panel = new_figure(height=1.0)
    n_batches = -(-evaluations // batch_size)
    for slot in range(n_batches * batch_size):
        left = slot + 0.5 * (slot // batch_size)
        used = slot < evaluations
        colour = style.BLUE if used else style.GREY
        panel.add_patch(Rectangle((left, 0), 0.9, 1, color=colour, alpha=0.25))
        text = f"$f(x_{slot + 1})$" if used else "free"
        panel.text(left + 0.45, 0.5, text, ha="center", va="center")
    for batch in range(n_batches):
        middle = batch * (batch_size + 0.5) + batch_size / 2
        panel.text(middle, -0.3, f"Batch {batch + 1}", ha="center", va="center")
    panel.set(xlim=(-0.1, n_batches * (batch_size + 0.5) - 0.5), ylim=(-0.6, 1.1))
    panel.set_axis_off()
    caption = f"With batches of {batch_size}, {evaluations} evaluations leave a core free"
    return Plot(figure, caption=caption)


@exhibit(STUDY, replicates="Figures 3.4.2 and 3.4.3")
def parallel_step(steps: Annotated[list[ParallelStep], config.PARALLEL_STEPS]) -> Plot:
    """Two uses of free evaluations in a batch of four."""
    figure, axes = new_figure(1, 2, height=2.1, width_ratios=(2.4, 1))
    for panel, step in zip(axes, steps, strict=True):
        _disc(panel)
        panel.plot(*step.model_points.T, "o", color=style.BLACK, label="Model points")
        panel.plot(*step.candidate, "o", color=style.RED, label="Candidate")
        if len(step.line_search):
            line = np.vstack([DISC.centre, step.line_search])
            panel.plot(*line.T, ":", color=style.GREY, zorder=0)
            panel.plot(*step.line_search.T, "s", color=style.BLUE, label="Line search")
            panel.set_title("Candidate on the border")
        else:
            _disc(panel, step.candidate, SPECULATIVE_FACTOR, "--")
            panel.plot(*step.speculative.T, "^", color=style.BLUE, label="Speculative sample")
            panel.set_title("Candidate inside")
    legend_below(figure)
    note = "The solid circle is the trust region. Larger batches hold both kinds of points."
    return Plot(figure, note)


@exhibit(STUDY, replicates="Figure 3.5.1")
def noise_and_slope() -> Plot:
    """The same noise in a steep and in a flat part of a function."""

    def truth(x: Array) -> Array:
        return x**2 / 4 + x**4 / 100

    figure, axes = new_figure(1, 2, height=2.5, sharey=True)
    grid = np.linspace(-4, 2.5, 200)
    errors = np.array([-0.6, 0.3, 0.5])
    for panel, (title, centre) in zip(axes, {"Steep": -2.8, "Flat": -0.8}.items(), strict=True):
        points = centre + np.array([-0.7, 0, 0.7])
        observed = truth(points) + errors
        inside = np.linspace(-0.7, 0.7) + centre
        model = np.polyval(np.polyfit(points, observed, 2), inside)
        panel.axvspan(points[0], points[-1], color=style.GREY, alpha=0.15, label="Trust region")
        panel.plot(grid, truth(grid), color=style.BLACK, label="Expected objective")
        panel.plot(inside, model, color=style.BLUE, label="Model")
        panel.plot(points, observed, "o", color=style.RED, label="Noisy evaluations")
        panel.set(title=f"{title} part", xlabel="$x$")
    axes[0].set_ylabel("$f(x)$")
    legend_below(figure)
    return Plot(
        figure,
        "Function and errors are chosen for illustration. Both panels have the same radius "
        "and errors, but only the left model points downhill.",
    )


@exhibit(STUDY, replicates="Table 3.A.4")
def components() -> Table:
    """The replaceable components of the paper preset."""
    columns = {"Component": list(BUILT_IN), "Versions": map(", ".join, BUILT_IN.values())}
    return Table(pd.DataFrame(columns), "A user's own function may stand in for any of them.")


@exhibit(STUDY, replicates="Tables 3.A.1 and 3.A.2")
def constants(
    published: Path = config.PUBLISHED_CONSTANTS, unpublished: Path = config.UNPUBLISHED_CONSTANTS
) -> Table:
    """Constants of the published algorithm and its benchmarks."""
    parts = {"Stated in the paper": published, "From the authors' code": unpublished}
    rows = pd.concat(pd.read_csv(p, dtype=str).assign(part=name) for name, p in parts.items())
    frame = rows[["part", "name", "value", "meaning"]].rename(columns=str.title)
    return Table(frame, panels="Part", wrap={"Meaning": 0.47})


def _disc(panel: Axes, centre: Array = DISC.centre, radius: float = 1.0, line: str = "-") -> None:
    panel.add_patch(Circle(tuple(centre), radius, fill=False, color=style.GREY, linestyle=line))
    panel.set_aspect("equal")
    panel.margins(0.08)
    panel.set_axis_off()

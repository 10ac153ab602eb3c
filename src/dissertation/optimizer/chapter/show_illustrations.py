"""The paper's illustrations, drawn from the engine's own components."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.patches import Circle, Rectangle

from dissertation.optimizer.results import Array
from dissertation.optimizer.tranquilo import acceptance, models, samplers
from dissertation.optimizer.tranquilo.region import Region
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREY,
    RED,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.study import Files

FREE = np.full(2, -np.inf), np.full(2, np.inf)
DISC = Region.around(np.zeros(2), 1.0, *FREE)


def draw_illustrations(files: Mapping[str, Files], n_tries: int) -> None:
    _optimal_samples(files["samples"], n_tries)
    _idle_cores(files["idle_cores"])
    _parallel_step(files["parallel_step"])
    _noise_and_slope(files["noise_and_slope"])


def _optimal_samples(files: Files, n_tries: int) -> None:
    figure, axes = new_figure(2, 3, height=3.4)
    rng = np.random.default_rng(0)
    for row, quadratic, coefficients in zip(axes, (False, True), (3, 6), strict=True):
        for panel, n in zip(row, range(coefficients - 1, coefficients + 2), strict=True):
            tries = [
                samplers.determinant(np.empty((0, 2)), DISC, n, rng, quadratic=quadratic)
                for _ in range(n_tries)
            ]
            volumes = [np.linalg.svdvals(models.features(x, quadratic)).prod() for x in tries]
            _disc(panel, DISC)
            panel.plot(*tries[np.argmax(volumes)].T, "o", color=BLUE)
            panel.set_title(
                f"{'Quadratic' if quadratic else 'Linear'} model, {n} points", loc="center"
            )
    save_figure(
        figure,
        files,
        caption="Optimal samples on a disc",
        basis=Basis.MODEL,
        note="The columns have one point fewer than the model has coefficients, as many, and one "
        f"more. Each sample is the best of {n_tries} runs of the determinant sampler.",
        replicates="Figure 3.3.1",
    )


def _idle_cores(files: Files, evaluations: int = 7, batch_size: int = 4) -> None:
    figure, panel = new_figure(height=1.0)
    n_batches = -(-evaluations // batch_size)
    for slot in range(n_batches * batch_size):
        left, used = slot + 0.5 * (slot // batch_size), slot < evaluations
        panel.add_patch(Rectangle((left, 0), 0.9, 1, color=BLUE if used else GREY, alpha=0.25))
        text = f"$f(x_{slot + 1})$" if used else "free"
        panel.text(left + 0.45, 0.5, text, ha="center", va="center")
    for batch in range(n_batches):
        middle = batch * (batch_size + 0.5) + batch_size / 2
        panel.text(middle, -0.3, f"Batch {batch + 1}", ha="center", va="center")
    panel.set(xlim=(-0.1, n_batches * (batch_size + 0.5) - 0.5), ylim=(-0.6, 1.1))
    panel.set_axis_off()
    caption = f"With batches of {batch_size}, {evaluations} evaluations leave a core free"
    save_figure(figure, files, caption=caption, basis=Basis.MODEL, replicates="Figure 3.4.1")


def _parallel_step(files: Files) -> None:
    rng = np.random.default_rng(0)

    def sample(existing: Array, region: Region, n: int) -> Array:
        return samplers.optimal_hull(existing, region, n, rng)

    figure, axes = new_figure(1, 2, height=2.1, width_ratios=(2.4, 1))
    known = np.vstack([DISC.centre, sample(DISC.centre[None], DISC, 2)])
    cases = {"Candidate on the border": [np.cos(0.2), np.sin(0.2)], "Candidate inside": [0.6, 0.3]}
    for panel, (title, point) in zip(axes, cases.items(), strict=True):
        candidate = np.array(point)
        line, ahead = acceptance.parallel_points(DISC, candidate, known, FREE, 4, sample)
        _disc(panel, DISC)
        panel.plot(*known.T, "o", color=BLACK, label="Model points")
        panel.plot(*candidate, "o", color=RED, label="Candidate")
        if len(line):
            panel.plot(*np.vstack([DISC.centre, line]).T, ":", color=GREY, zorder=0)
            panel.plot(*line.T, "s", color=BLUE, label="Line search")
        else:
            _disc(panel, Region.around(candidate, acceptance.SPECULATIVE_FACTOR, *FREE), "--")
            panel.plot(*ahead.T, "^", color=BLUE, label="Speculative sample")
        panel.set_title(title)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Two uses of free evaluations in a batch of four",
        basis=Basis.MODEL,
        note="The solid circle is the trust region. Larger batches hold both kinds of points.",
        replicates="Figures 3.4.2 and 3.4.3",
    )


def _noise_and_slope(files: Files) -> None:
    def truth(x: Array) -> Array:
        return x**2 / 4 + x**4 / 100

    figure, axes = new_figure(1, 2, height=2.5, sharey=True)
    grid, errors = np.linspace(-4, 2.5, 200), np.array([-0.6, 0.3, 0.5])
    for panel, (title, centre) in zip(axes, {"Steep": -2.8, "Flat": -0.8}.items(), strict=True):
        points, inside = centre + np.array([-0.7, 0, 0.7]), np.linspace(-0.7, 0.7) + centre
        observed = truth(points) + errors
        panel.axvspan(points[0], points[-1], color=GREY, alpha=0.15, label="Trust region")
        panel.plot(grid, truth(grid), color=BLACK, label="Expected objective")
        panel.plot(
            inside, np.polyval(np.polyfit(points, observed, 2), inside), color=BLUE, label="Model"
        )
        panel.plot(points, observed, "o", color=RED, label="Noisy evaluations")
        panel.set(title=f"{title} part", xlabel="$x$")
    axes[0].set_ylabel("$f(x)$")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The same noise in a steep and in a flat part of a function",
        basis=Basis.MODEL,
        note="Function and errors are chosen for illustration. Both panels have the same radius "
        "and errors, but only the left model points downhill.",
        replicates="Figure 3.5.1",
    )


def _disc(panel: Any, region: Region, line: str = "-") -> None:
    x, y = region.centre
    panel.add_patch(Circle((x, y), region.radius, fill=False, color=GREY, linestyle=line))
    panel.set_aspect("equal")
    panel.margins(0.08)
    panel.set_axis_off()

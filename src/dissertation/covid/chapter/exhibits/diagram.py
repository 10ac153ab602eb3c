"""The model as boxes and arrows."""

from dissertation.covid.chapter.config import STUDY
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLUE, GREY, Plot, new_figure

# By panel: boxes with their text and place, and arrows as pairs of the boxes' letters.
PANELS: dict[str, tuple[dict[str, tuple[str, float, float]], str]] = {
    "(a) From contacts to infections": (
        {
            "a": ("Planned contacts:\nrecurrent and random", 0.5, 0.9),
            "b": ("Policies\n$a$, $\\rho$", 0.12, 0.62),
            "c": ("Contacts that\ntake place", 0.5, 0.62),
            "d": ("Isolation\n$\\tau$", 0.88, 0.62),
            "e": ("Setting $\\beta$,\nseason $s$", 0.12, 0.34),
            "f": ("Infectious meets\nsusceptible", 0.5, 0.34),
            "g": ("Strain $\\sigma$,\nage $\\zeta$", 0.88, 0.34),
            "h": ("Infection", 0.5, 0.08),
        },
        "ac bc dc cf ef gf fh",
    ),
    "(b) The course of the disease": (
        {
            "a": ("Susceptible", 0.15, 0.9),
            "b": ("Latent", 0.52, 0.9),
            "c": ("Infectious", 0.86, 0.9),
            "d": ("Vaccinated", 0.15, 0.62),
            "e": ("Symptoms", 0.86, 0.62),
            "f": ("Immune", 0.36, 0.34),
            "g": ("Intensive care", 0.86, 0.34),
            "h": ("Dead", 0.86, 0.08),
        },
        "ab bc ad df ce cf ef eg gf gh",
    ),
    "(c) The demand for rapid tests": (
        {
            "a": ("Going to work", 0.2, 0.92),
            "b": ("Going to school", 0.2, 0.72),
            "c": ("A weekly meeting", 0.2, 0.52),
            "d": ("Own symptoms", 0.2, 0.32),
            "e": ("Symptoms or a positive\ntest in the household", 0.24, 0.09),
            "f": ("Due, and compliant\nenough for $\\pi$", 0.78, 0.6),
            "g": ("Rapid test", 0.78, 0.2),
        },
        "af bf cf df ef fg",
    ),
    "(d) From infections to recorded cases": (
        {
            "a": ("Infected", 0.5, 0.92),
            "b": ("With\nsymptoms", 0.14, 0.64),
            "c": ("Without\nsymptoms", 0.5, 0.64),
            "d": ("Positive\nrapid test", 0.86, 0.64),
            "e": ("PCR test: $\\psi$, $\\chi$", 0.3, 0.34),
            "f": ("Confirming\nPCR test", 0.86, 0.34),
            "g": ("Recorded case", 0.5, 0.08),
        },
        "ab ac ad be ce df eg fg",
    ),
}


@exhibit(STUDY, replicates="Figure 1.2.1")
def model() -> Plot:
    """The model."""
    figure, axes = new_figure(2, 2, height=4.4)
    frame = {"boxstyle": "round,pad=0.35", "facecolor": "#EAF3F9", "edgecolor": BLUE, "lw": 0.6}
    for panel, (title, (boxes, arrows)) in zip(axes.flat, PANELS.items(), strict=True):
        drawn = {
            key: panel.text(x, y, text, ha="center", va="center", size=7.5, bbox=frame)
            for key, (text, x, y) in boxes.items()
        }
        for tail, head in map(tuple, arrows.split()):
            ends = {"patchA": drawn[tail].get_bbox_patch(), "patchB": drawn[head].get_bbox_patch()}
            arrow = {"arrowstyle": "-|>", "color": GREY, "lw": 0.8, **ends}
            panel.annotate("", boxes[head][1:], boxes[tail][1:], arrowprops=arrow, zorder=4)
        panel.set_title(title)
        panel.set_axis_off()
    return Plot(figure)

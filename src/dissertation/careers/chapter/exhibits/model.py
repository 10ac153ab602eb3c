"""The model: the order of events and the tree of choices."""

from matplotlib.axes import Axes

from dissertation.careers.chapter.config import STUDY
from dissertation.careers.chapter.exhibits.labels import CHOICES
from dissertation.careers.chapter.exhibits.plots import COLORS
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, GREY, Plot, new_figure


def _box(axes: Axes, x: float, y: float, text: str, color: str = GREY) -> None:
    frame = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": color}
    axes.text(x, y, text, ha="center", va="center", bbox=frame)


@exhibit(STUDY, replicates="Figure 2.3.1")
def timing() -> Plot:
    """The order of events in two years."""
    figure, axes = new_figure(height=1.25)
    arrow = {"arrowstyle": "->", "color": BLACK, "lw": 0.8}
    axes.annotate("", (8.75, 0), (-0.1, 0), arrowprops=arrow)
    for start, t, after in ((0, "t", "t+1"), (4.3, "t+1", "t+2")):
        steps = [
            f"Sees\nshocks\n$\\epsilon_{{{t}}}$",
            f"Makes\nchoice\n$a_{{{t}}}$",
            f"Gets\nreward\n$u_{{a_{{{t}}}}}$",
            f"Enters\nstate\n$s_{{{after}}}$",
        ]
        for number, step in enumerate(steps):
            _box(axes, start + 0.6 + number, 0, step)
        axes.plot([start + 0.2, start + 4], [0.75, 0.75], color=GREY, lw=0.8)
        axes.text(start + 2.1, 0.82, f"Year ${t}$", ha="center", va="bottom")
    axes.set(xlim=(-0.1, 8.8), ylim=(-0.7, 1.15))
    axes.set_axis_off()
    return Plot(figure)


@exhibit(STUDY, replicates="Figure 2.3.2")
def tree() -> Plot:
    """The first two decisions."""
    figure, axes = new_figure(height=2.2)
    moves = {
        "blue": "$k_{blue} = 1$",
        "white": "$k_{white} = 1$",
        "military": "$k_{military} = 1$",
        "school": "$h = h_{16} + 1$",
        "home": "no stock grows",
    }
    _box(axes, 2, 2, "Type $j$, schooling $h_{16}$, no experience")
    for x, (choice, color) in enumerate(COLORS.items()):
        axes.plot([2, x], [2, 1], color=color, lw=1)
        _box(axes, x, 1, f"{CHOICES[choice]}\n{moves[choice]}", color)
        for offset, next_color in enumerate(COLORS.values(), start=-2):
            axes.plot([x, x + 0.16 * offset], [1, 0], "o-", color=next_color, lw=0.7)
    for y, text in ((1, "Age 16"), (0, "Age 17")):
        axes.text(-0.95, y, text, va="center")
    axes.set(xlim=(-1, 4.5), ylim=(-0.15, 2.25))
    axes.set_axis_off()
    note = "The same five branches leave every node until age 65, but school ends at 20 years."
    return Plot(figure, note)

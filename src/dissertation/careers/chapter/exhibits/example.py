"""Choosing when parameters are uncertain: the example with two policies."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.careers import Ranking
from dissertation.careers.chapter.analysis import example
from dissertation.careers.chapter.config import EXAMPLE, STUDY
from dissertation.careers.chapter.exhibits.labels import RULES
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, GREY, ORANGE, Plot, new_figure
from dissertation.pipeline.exhibits.tables import Table

COLORS = {1: BLUE, 2: ORANGE}


@exhibit(STUDY, "example", replicates="Figures 2.2.1 to 2.2.3")
def two_policies() -> Plot:
    """Two policies that tie at the estimate."""
    figure, (maps, densities, regrets) = new_figure(1, 3, height=2.3)
    theta = np.linspace(0.01, 6, 600)
    is_inside = (theta >= example.LOWER) & (theta <= example.UPPER)
    inside = example.over_the_set()
    for policy, color in COLORS.items():
        y = example.outcomes(theta)[policy]
        maps.plot(theta, y, color=color, label=f"Policy {policy}")
        density = np.vectorize(example.ESTIMATOR.pdf)(theta) / np.abs(np.gradient(y, theta))
        densities.plot(y, density, color=color)
        densities.fill_between(y, density, where=is_inside, color=color, alpha=0.25, lw=0)
        regrets.plot(inside.index, inside.max(axis=1) - inside[policy], color=color)
    maps.axvspan(example.LOWER, example.UPPER, color=GREY, alpha=0.15, lw=0)
    maps.axvline(example.ESTIMATOR.mean, color=BLACK, ls="--", lw=0.8)
    maps.set(title="Outcomes", xlabel=r"$\theta$", ylabel="$y$", xlim=(1.2, 4.6), ylim=(0, 90))
    maps.legend(loc="upper left")
    densities.axvline(example.at_estimate()[1], color=BLACK, ls="--", lw=0.8)
    densities.set(title="Sampling densities", xlabel="$y$", xlim=(0, 80), ylim=(0, None))
    regrets.set(title="Regret within the set", xlabel=r"$\theta$")
    return Plot(figure, "Dashed lines mark the estimate, and shading the 90% uncertainty sets.")


@exhibit(STUDY)
def example_rules(ranking: Annotated[Ranking, EXAMPLE]) -> Table:
    """The four rules in the example."""
    criteria = ["Outcome at the estimate", "Uniform mean", "Largest regret", "Worst outcome"]
    table = pd.DataFrame({"Rule": RULES.values(), "Looks at": criteria})
    for policy in COLORS:
        table[f"Policy {policy}"] = ranking.values.loc[policy, list(RULES)].to_numpy()
    table["Chooses"] = [" or ".join(map(str, ranking.best[rule])) for rule in RULES]
    note = f"Values within {example.ROUNDING}, the rounding of the second intercept, are tied."
    return Table(table, note, formats=".2f")

"""The exhibits of the two-policy example."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.careers.chapter import example
from dissertation.careers.chapter.labels import RULES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scores import Score, save_scores
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

COLORS = {1: BLUE, 2: ORANGE}


def draw_example(files: Files) -> None:
    figure, (maps, densities, regrets) = new_figure(1, 3, height=2.3)
    theta, inside = np.linspace(0.01, 6, 600), example.over_the_set()
    everywhere, low, high = example.outcomes(theta), inside.index[0], inside.index[-1]
    for policy, color in COLORS.items():
        y = everywhere[policy]
        maps.plot(theta, y, color=color, label=f"Policy {policy}")
        density = example.ESTIMATOR.pdf(theta) / np.abs(np.gradient(y, theta))
        densities.plot(y, density, color=color)
        is_inside = (theta >= low) & (theta <= high)
        densities.fill_between(y, density, where=is_inside, color=color, alpha=0.25, lw=0)
        regrets.plot(inside.index, inside.max(axis=1) - inside[policy], color=color)
    maps.axvspan(low, high, color=GREY, alpha=0.15, lw=0)
    maps.axvline(example.ESTIMATOR.mean(), color=BLACK, ls="--", lw=0.8)
    maps.set(title="Outcomes", xlabel=r"$\theta$", ylabel="$y$", xlim=(1.2, 4.6), ylim=(0, 90))
    maps.legend(loc="upper left")
    densities.axvline(example.at_estimate()[1], color=BLACK, ls="--", lw=0.8)
    densities.set(title="Sampling densities", xlabel="$y$", xlim=(0, 80), ylim=(0, None))
    regrets.set(title="Regret within the set", xlabel=r"$\theta$")
    save_figure(
        figure,
        files,
        caption="Two policies that tie at the estimate",
        note="Dashed lines mark the estimate, and shading the 90% uncertainty sets.",
        basis=Basis.MODEL,
        replicates="Figures 2.2.1 to 2.2.3",
    )


def tabulate_example(files: Files) -> None:
    ranking = example.ranking()
    criteria = ["Outcome at the estimate", "Uniform mean", "Largest regret", "Worst outcome"]
    table = pd.DataFrame({"Rule": RULES.values(), "Looks at": criteria})
    for policy in COLORS:
        table[f"Policy {policy}"] = ranking.values.loc[policy, list(RULES)].to_numpy()
    table["Chooses"] = [" or ".join(map(str, ranking.best[rule])) for rule in RULES]
    save_table(
        table,
        files,
        caption="The four rules in the example",
        note=f"Values within {example.ROUNDING}, the rounding of the second intercept, are tied.",
        basis=Basis.MODEL,
        formats=".2f",
    )


def write_findings(numbers: Path, scores: Path) -> None:
    best, theta = example.ranking().best, example.over_the_set().index
    ends = {"example_set_lower": theta[0], "example_set_upper": theta[-1]}
    rules = {"maximin": "maximin", "regret": "minimax_regret", "bayes": "bayes"}
    chosen = {f"example_{name}": best[rule][0] for name, rule in rules.items()}
    findings: dict[str, Number | Claim] = {}
    findings |= {name: Number(value, Basis.MODEL, ".2f") for name, value in ends.items()}
    findings |= {name: Number(int(value), Basis.MODEL) for name, value in chosen.items()}
    findings["example_ties"] = Claim(len(best["as_if"]) == 2, Basis.MODEL)
    save_numbers(findings, numbers)
    save_scores([Score(name, ours, Basis.MODEL) for name, ours in (ends | chosen).items()], scores)

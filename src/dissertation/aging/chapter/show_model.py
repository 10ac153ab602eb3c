"""What follows from the published parameters alone."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import labels
from dissertation.aging.chapter.labels import CAPACITIES, FACTORS, SCENARIOS, SEXES, STAGES
from dissertation.aging.chapter.populations import POPULATIONS, SEED, read_population
from dissertation.aging.chapter.published import paper_model, published_parameters
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import GREY, legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

WHEN: dict[str, Any] = {"at": labels.INTERVENTION_AGE, "horizon": labels.HORIZON}


@dataclass(frozen=True)
class Published:
    files: dict[str, Path]
    cohorts: dict[str, Path]

    @cached_property
    def parameters(self) -> dict[str, pd.DataFrame]:
        return {sex: published_parameters(self.files, sex, "nonlinear") for sex in SEXES}

    @cached_property
    def survivors(self) -> dict[str, pd.DataFrame]:
        return {sex: read_population(path) for sex, path in self.cohorts.items()}

    def ranks(self, sex: str, population: str = "true_survivors") -> pd.DataFrame:
        people = read_population(self.cohorts[sex], population)
        return ranks_at_86(run_scenarios(paper_model(), self.parameters[sex], people))


def run_scenarios(
    model: aging.Model, parameters: pd.DataFrame, population: pd.DataFrame, **options: Any
) -> dict[str, aging.Intervention]:
    return {
        name: aging.intervene(model, parameters, population, quantiles={k: q}, **WHEN, **options)
        for name, (k, q) in SCENARIOS.items()
    }


def ranks_at_86(results: dict[str, aging.Intervention]) -> pd.DataFrame:
    """Scenarios by factors, the baseline first."""
    last = {name: r.paths.tail(len(FACTORS)).set_index("factor") for name, r in results.items()}
    baseline = {"baseline": next(iter(last.values()))["baseline_rank"]}
    return pd.DataFrame(baseline | {name: rows["treated_rank"] for name, rows in last.items()}).T


def draw_transitions(model: Published, sex: str, files: Files) -> None:
    curves = aging.transition_curves(paper_model(), model.parameters[sex], model.survivors[sex])
    rows = [(label, curves[curves["factor"] == name]) for name, label in FACTORS.items()]
    part, number = ("a", 13) if sex == "female" else ("b", 14)
    save_figure(
        curve_grid(rows),
        files,
        caption=f"Factors two years on, by their current values: {SEXES[sex].lower()}",
        note="One input runs from its 1st to its 99th percentile among simulated survivors of the "
        "stage; the others stay at their medians. The dotted line marks no change.",
        basis=Basis.MODEL,
        replicates=f"Figures 1.4.1{part} and 1.D.{number}",
    )


def draw_linear_transitions(model: Published, files: Files) -> None:
    rows = []
    for sex, title in SEXES.items():
        parameters = published_parameters(model.files, sex, "linear")
        people = aging.simulate(paper_model("linear"), parameters, 20_000, seed=SEED).factors
        curves = aging.transition_curves(paper_model("linear"), parameters, people, n_points=2)
        rows += [(f"{title}: {name}", curves[curves["factor"] == name]) for name in CAPACITIES]
    save_figure(
        curve_grid(rows),
        files,
        caption="Capacities two years on in the linear model",
        note="Quantiles are those of 20,000 persons simulated from the linear model.",
        basis=Basis.MODEL,
        replicates="Figure 1.E.1",
    )


def curve_grid(rows: list[tuple[str, pd.DataFrame]]) -> Any:
    figure, axes = new_figure(
        len(rows), 4, height=1.2 * len(rows) + 0.7, sharex="col", sharey="row"
    )
    for row, (label, curves) in zip(axes, rows, strict=True):
        row[0].set_ylabel(label)
        for ax, source in zip(row, FACTORS, strict=True):
            own = curves[curves["input"] == source]
            for stage, ages in STAGES.items():
                line = own[own["stage"] == stage]
                (drawn,) = ax.plot(line["x"], line["value"], label=f"Ages {ages}", linewidth=1)
                if "lower" in line:
                    band = (line["x"], line["lower"], line["upper"])
                    ax.fill_between(*band, color=drawn.get_color(), alpha=0.2, linewidth=0)
            if (own["factor"] == source).all():
                ax.axline((0, 0), slope=1, color=GREY, linestyle=":", linewidth=0.8)
    for ax, label in zip(axes[-1], FACTORS.values(), strict=True):
        ax.set_xlabel(label)
    legend_below(figure)
    return figure


def tabulate_interventions(model: Published, printed: pd.DataFrame, files: Files) -> None:
    frames = []
    for sex, title in SEXES.items():
        ours, theirs = model.ranks(sex), printed.loc[sex]
        columns = {("", "Sex"): title, ("", "Scenario"): ours.index.map(labels.scenario_label)}
        for name, label in FACTORS.items():
            columns |= {(label, "Paper"): theirs[name], (label, "Ours"): ours[name]}
        frames.append(pd.DataFrame(columns, index=ours.index))
    save_table(
        pd.concat(frames),
        files,
        caption="Ranks at 86 after moving one investment at 80",
        note="Factors start at their medians at 80, but for the one moved to its first (low) or "
        "third (high) quartile. Our ranks are among the true factors of simulated survivors.",
        basis=Basis.MODEL,
        replicates="Tables 1.4.2–3",
        formats=".2f",
        panels=("", "Sex"),
    )


def sensitivity(model: Published, printed: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for sex, title in SEXES.items():
        theirs = printed.loc[sex, list(FACTORS)]
        views = {label: model.ranks(sex, name) for name, label in POPULATIONS.items()}
        for label, ranks in ({"Paper": theirs} | views).items():
            gaps, effects = ranks - theirs, ranks - ranks.loc["baseline"]
            row: dict[tuple[str, str], Any] = {("", "Sex"): title, ("", "Population"): label}
            for investment, factor in zip(("exercise", "stimulation"), CAPACITIES, strict=True):
                row["Baseline", factor.capitalize()] = ranks.loc["baseline", factor]
                for side in ("low", "high"):
                    heading = f"{investment.capitalize()} on {factor}"
                    row[heading, side] = effects.loc[f"{investment}_{side}", factor]
            for heading, gap in (("Levels", gaps), ("Effects", gaps - gaps.loc["baseline"])):
                row["Largest gap", heading] = np.nan if label == "Paper" else gap.abs().max().max()
            rows.append(row)
    table = pd.DataFrame(rows)
    ordered = sorted(table.columns, key=lambda column: column[0] not in ("", "Baseline"))
    return table[ordered].set_axis(pd.MultiIndex.from_tuples(ordered), axis=1)


def tabulate_sensitivity(table: pd.DataFrame, files: Files) -> None:
    save_table(
        table,
        files,
        caption="Ranks at 86 and effects on them, by the population that defines ranks",
        note="Gaps are to all 20 published ranks of a sex, and to their 16 differences from the "
        "baseline. Filtered means use the survey's assumed pattern of missing measures.",
        basis=Basis.MODEL,
        formats=".2f",
        panels=("", "Sex"),
    )


def channel_table(model: Published) -> pd.DataFrame:
    rows = []
    for sex, title in SEXES.items():
        results = run_scenarios(paper_model(), model.parameters[sex], model.survivors[sex])
        for scenario, result in results.items():
            row = {("", "Sex"): title, ("", "Scenario"): labels.scenario_label(scenario)}
            for outcome in CAPACITIES:
                shares, heading = 100 * result.channels[outcome], f"{FACTORS[outcome]}, through"
                row |= {(heading, f"{name[:4]}."): share for name, share in shares.items()}
                row[heading, "all"] = shares.sum()
            rows.append(row)
    return pd.DataFrame(rows, columns=list(rows[0]))


def tabulate_channels(table: pd.DataFrame, files: Files) -> None:
    save_table(
        table,
        files,
        caption="Shapley split of the effects at 86 by channel, in percentiles",
        note="A channel is a factor at 82 and 84: physical, cognitive, exercise or stimulation. "
        "When it is closed, that factor follows its baseline.",
        basis=Basis.MODEL,
        formats="z.1f",
        panels=("", "Sex"),
    )


def cohort_effects(model: Published) -> pd.DataFrame:
    """At 86, by sex, scenario and outcome."""
    options: dict[str, Any] = WHEN | {"seed": SEED, "clip": labels.CLIP}
    tables = {
        (sex, scenario): aging.intervene_on_cohort(
            paper_model(), model.parameters[sex], model.survivors[sex], quantiles={k: q}, **options
        )
        for sex in SEXES
        for scenario, (k, q) in SCENARIOS.items()
    }
    last = {
        key: t[t["period"] == labels.OUTCOME_AGE].set_index("outcome") for key, t in tables.items()
    }
    return pd.concat(last)


def tabulate_cohort(effects: pd.DataFrame, files: Files) -> None:
    rows = []
    for (sex, scenario), group in effects.groupby(level=[0, 1], sort=False):
        outcome = group.droplevel([0, 1])
        row = {("", "Sex"): SEXES[sex], ("", "Scenario"): labels.scenario_label(scenario)}
        for column in ("baseline", "effect"):
            row["Share alive", column.capitalize()] = outcome.loc["alive", column]
        for name in CAPACITIES:
            row[FACTORS[name], "Effect"] = outcome.loc[name, "effect"]
            row[FACTORS[name], "Same deaths"] = outcome.loc[name, "effect_without_selection"]
        rows.append(row)
    save_table(
        pd.DataFrame(rows),
        files,
        caption="Effects at 86 when the whole cohort is moved at 80 and survival responds",
        note="Capacities are survivors' means in factor units. Under same deaths, the treated die "
        "as in the baseline. Death rates are those of the paper's sample, far above life tables.",
        basis=Basis.MODEL,
        formats="z.3f",
        panels=("", "Sex"),
    )

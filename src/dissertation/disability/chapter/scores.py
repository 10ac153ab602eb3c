"""Our value for each published target, and the tests of the paper's conclusions."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.disability.chapter import config
from dissertation.disability.chapter.analysis.bootstrap import Intervals
from dissertation.disability.chapter.analysis.fits import Fit, SageFits, SplineFit
from dissertation.disability.chapter.config import MAIN_CUTOFF, STUDY, TARGETS
from dissertation.disability.chapter.data.specifications import SAGE
from dissertation.disability.masks import MIN_SIZE
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scorecard import read_scorecard
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial

UNKNOWNS = (
    "The paper states neither its windows, trimming and starts nor the exact construction of its "
    "variables, and its income percentile is not a true rank."
)


@scores(STUDY)
def sage(fits: SageFits, targets: Annotated[Path, TARGETS]) -> list[Score]:
    found = []
    for target in (row["id"] for row in read_scorecard(targets)):
        kind, *words = target.split("_")
        cutoff = int(words.pop()) if words[-1].isdigit() else MAIN_CUTOFF
        fit = fits[cutoff][words.pop()]
        value, note = _value(fit, fit, kind, words)
        if not fit.converged:
            note += " The search did not converge."
        if not math.isfinite(value):
            found.append(Score(target, None, note="The Hessian is not negative definite."))
            continue
        other = _value(fit, fit.spline, kind, words)[0]
        has_other = kind != "coef" and math.isfinite(other) and not fit.is_stand_in
        found.append(
            Score(
                target,
                value,
                note=note.strip(),
                note_if_differs=UNKNOWNS,
                trials=[Trial("The spline in place of the paper's smoother", other)] * has_other,
                is_fitted=kind in ("coef", "ape"),
            )
        )
    return found


@scores(STUDY)
def conclusions(
    fits: SageFits, intervals: Annotated[dict[str, Intervals], config.SAGE_INTERVALS]
) -> list[Conclusion]:
    """With the paper's smoother. The evidence adds the spline where it bears on the claim."""
    main = list(fits[MAIN_CUTOFF].values())
    others = [fit for k in fits if k != MAIN_CUTOFF for fit in fits[k].values()]
    falls = [abs(fit.asf_ends["environmental"].diff().iloc[-1]) for fit in main]
    tests = [intervals[fit.case].oriented_test.loc["double_index"] for fit in main]
    significant = sum(test["lower"] > 0 or test["upper"] < 0 for test in tests)
    beyond = sum(fit.spline.oriented_test.loc["excess", "pvalue"] < 0.05 for fit in main)
    differences = [fit.oriented_difference for fit in main]
    by_spline = [fit.spline.oriented_test.loc["double_index", "estimate"] for fit in main]
    poor, good = zip(*map(_falls_along_capacity, main), strict=True)
    doubled = sum(a > 0 and a >= 1.8 * b for a, b in zip(poor, good, strict=True))
    t = pd.concat(fit.coefficients.eval("estimate / se") for fit in main)
    shares = (t.abs() > 1.96).groupby(SAGE.index_of).mean()
    positive = sum(fit.oriented_difference > 0 for fit in others)
    return [
        Conclusion(
            "environment_matters",
            bool(min(falls) >= 0.05),
            f"From a poor to a good environment the structural function moves by {_span(falls)}. "
            "We ask for 0.05 in every country.",
        ),
        Conclusion(
            "indices_interact",
            bool(significant > len(main) / 2),
            f"The double difference is significant at 5% in {significant} of four countries, and "
            f"we ask for most. With the spline it differs from a probit's in {beyond}.",
        ),
        Conclusion(
            "steeper_in_poor_environment",
            bool(min(differences) > 0),
            f"The double difference, which must be positive in every country, is "
            f"{_span(differences)}. With the spline it is {_span(by_spline)}.",
        ),
        Conclusion(
            "twice_as_steep",
            bool(doubled),
            f"Risk falls along capacity by {_span(poor)} in a poor environment and by "
            f"{_span(good)} in a good one. The ratio reaches 1.8 in {doubled} of four countries.",
        ),
        Conclusion(
            "environment_less_precise",
            bool(shares["environmental"] < shares["intrinsic"]),
            f"Of the environmental coefficients {shares['environmental']:.0%} are significant at "
            f"5%, against {shares['intrinsic']:.0%} of the intrinsic ones.",
        ),
        Conclusion(
            "other_cutoffs",
            bool(positive == len(others)),
            f"The double difference is positive in {positive} of the {len(others)} fits at the 10% "
            "and 30% cut-offs, and we ask for all.",
        ),
    ]


@scores(STUDY)
def whole_tables(
    fits: SageFits, files: Annotated[dict[str, Path], config.PUBLISHED_FILES]
) -> list[Cell]:
    """Coefficients, effects and falls. The stand-in was made from them, and so gives no cells."""
    cells = []
    for name in ("coefficients", "effects", "drops"):
        for row in pd.read_csv(files[name], dtype=str).to_dict("records"):
            fit = fits[int(row["cutoff_pct"])][row["country"]]
            if name == "drops" and fit is fits[MAIN_CUTOFF][row["country"]]:
                continue  # these stand in the text, and are targets
            if name == "drops":
                key = row["moving_index"], row["other_index_level"]
                found = [(", ".join(key), row["probability_drop"], fit.drops.loc[key, "drop"])]
            elif name == "effects":
                found = [(row["variable"], row["ape"], fit.effects.loc[row["variable"], "effect"])]
            else:
                ours = fit.coefficients.reindex([row["variable"]]).iloc[0]  # NaN if it is fixed
                found = [(row["variable"], row["estimate"], ours["estimate"])]
                found += [(row["variable"] + ", s.e.", row["se"], ours["se"])]
            table = f"Table {row['table']}"
            cells += [
                Cell(table, label.replace("_", " "), row["country"].title(), printed, float(value))
                for label, printed, value in found
                if math.isfinite(value) and not fit.is_stand_in
            ]
    return cells


def _falls_along_capacity(fit: Fit) -> tuple[float, float]:
    """In a poor and in a good environment."""
    low, high = fit.drops.loc["intrinsic", "drop"]
    return (high, low) if fit.is_reversed else (low, high)


def _span(values: Sequence[float]) -> str:
    return f"{min(values):.2f} to {max(values):.2f}"


def _value(fit: Fit, link: Fit | SplineFit, kind: str, words: list[str]) -> tuple[float, str]:
    """The kind and the words come from a target's name, such as drop_intrinsic_low."""
    variable = "_".join(words)
    if kind == "coef":
        return fit.coefficients.loc[variable, "estimate"], ""
    if kind == "se":
        return (link.se if isinstance(link, SplineFit) else fit.coefficients["se"])[variable], ""
    if kind == "ape":
        return link.effects.loc[variable, "effect"], ""
    if kind == "asf":
        return link.asf_ends[words[0]][words[1]], ""
    if kind == "drop":
        row = link.drops.loc[tuple(words)]
        size = row["effective_size"]
        return row["drop"], f"A corner is thin: effective size {size:.0f}." * bool(size < MIN_SIZE)
    corner = link.drops.loc[("intrinsic", words[0])]
    return corner["start" if words[0] == "low" else "end"], ""

"""Our value for each published number and cell, and our test of each conclusion."""

from collections.abc import Iterable
from typing import Annotated

import numpy as np

from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import Optima, Outcome, Printed
from dissertation.insurance.chapter.analysis.trials import LongerOptima, LongerPrinted
from dissertation.insurance.chapter.config import ENTRY_AGE, QUARTERS, REFORMS, STUDY, TYPES
from dissertation.insurance.chapter.data.published import Published
from dissertation.insurance.chapter.exhibits.labels import LETTERS
from dissertation.insurance.model import Array
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial

Paper = Annotated[Published, config.PUBLISHED]
OTHERS = "The chapter's table of readings lists the other runs."
NEARLY_ZERO = 0.01  # of a replacement rate


def _paying(name: str) -> str:
    return f"Paying benefits for {config.LONGER_QUARTERS[name]} quarters"


@scores(STUDY)
def at_printed_policies(printed: Printed, longer: LongerPrinted) -> list[Score]:
    two_years, six_years = (_of_printed(longer[name]) for name in ("two_years", "six_years"))
    found = []
    for name, ours in _of_printed(printed).items():
        trials = [
            Trial(_paying("two_years"), two_years[name], "reading"),
            Trial(_paying("six_years"), six_years[name]),
        ]
        found.append(Score(name, ours, note_if_differs=OTHERS, trials=trials))
    return found


def _of_printed(printed: dict[str, Outcome]) -> dict[str, float]:
    tax, pension, transfer = printed["baseline"].fiscal.iloc[0]
    values = {"tau_ui_baseline": tax, "pension_baseline": pension, "transfer_baseline": transfer}
    for reform in REFORMS:
        values |= printed[reform].by_type.add_prefix(f"ce_{reform.lower()}_").to_dict()
    return values | {f"tau_ui_{name.lower()}": printed[name].tax for name in "BCD"}


@scores(STUDY)
def at_optima(optima: Optima, longer: LongerOptima) -> list[Score]:
    searches = [*optima.values(), *longer.values()]
    stalled = "A search did not converge." * (not all(search.converged for search in searches))
    flat = "Our best policy pays all the same amount, which is a rate of 0 with that floor."
    notes = {"rho_d": flat, "cap_d": "It equals our floor."} if optima["D"].is_flat else {}
    other = _of_optima(longer)
    return [
        Score(
            name,
            ours,
            note=f"{notes.get(name, '')} {stalled}".strip(),
            trials=[Trial(_paying("two_years"), other[name], "reading")],
        )
        for name, ours in _of_optima(optima).items()
    ]


def _of_optima(optima: dict[str, Outcome]) -> dict[str, float]:
    gain = {name: optimum.ex_ante for name, optimum in optima.items()}
    b, c = (np.clip(optima[name].knots, 0, 1) for name in "BC")
    simple = optima["D"]
    return {f"ce_{name.lower()}_average": value for name, value in gain.items()} | {
        "share_d_of_c": gain["D"] / gain["C"],
        "share_d_of_b": gain["D"] / gain["B"],
        "share_c_fixed_of_c": gain["C_fixed"] / gain["C"],
        "rho_a": optima["A"].knots[0, 0],
        "rho_d": 0.0 if simple.is_flat else simple.knots[0, 0],
        "floor_d": simple.policy.floor,
        "cap_d": simple.policy.cap,
        "rho_b_age20": b[0, 0],
        "rho_b_age31": b[0, 1],
        "rho_b_age42": b[0, 2],
        "rho_c_low_age20": c[0, 0],
        "rho_c_low_age42": c[0, 2],
        "rho_c_low_age65": c[0, 4],
        "rho_c_high_age20": c[2, 0],
        "age_c_high_zero": _age_at_zero(optima["C"].rates[2]),
    }


def _age_at_zero(rates: Array) -> float:
    """The age of retirement, if the rate never falls so far."""
    return ENTRY_AGE + float(np.append(rates < NEARLY_ZERO, True).argmax()) / QUARTERS


@scores(STUDY)
def tables(published: Paper, printed: Printed, optima: Optima) -> list[Cell]:
    """All are of our own optima. The inputs that these tables repeat are left out."""
    cells = []
    for table, reforms in {"Table 1.1": "ABCD", "Table 1.2": ("C", "C_fixed")}.items():
        for name in reforms:
            ours = [*optima[name].by_type, optima[name].ex_ante]
            columns = zip([*TYPES, "average"], published.gains(name), ours, strict=True)
            cells += [
                Cell(table, LETTERS[name], whose.capitalize(), f"{paper:.2f}", own)
                for whose, paper, own in columns
            ]
    for number, (name, outcome) in enumerate(({"baseline": printed["baseline"]} | optima).items()):
        cells += _policy_cells(f"Table 1.C.{number + 1}", published, name, outcome)
    return cells


def _policy_cells(table: str, published: Published, name: str, ours: Outcome) -> list[Cell]:
    cells = []

    def add(row: str, paper: Array, own: Array, digits: int, by_type: bool) -> None:
        columns = [whose.capitalize() for whose in TYPES] if by_type else ["All"]
        for column, printed, value in zip(columns, paper, own, strict=False):
            cells.append(Cell(table, row, column, f"{printed:.{digits}f}", float(value)))

    for i, row in enumerate(("Tax", "Pension", "Transfer")):
        add(row, published.fiscal(name)[:, i], ours.fiscal.to_numpy()[:, i], 3, name == "C_fixed")
    knots = published.printed(name, "rho")
    if name in ("A", "D"):
        add("Rate", knots[:, 0], ours.knots[:, 0] * (not ours.is_flat), 2, False)
    elif name != "baseline":
        for i, period in enumerate(np.linspace(0, published.economy.working_periods, 5)):
            row = f"Knot at {ENTRY_AGE + period / QUARTERS:g}"
            add(row, knots[:, i], ours.knots[:, i], 2, name != "B")
    if name == "D":
        for bound in ("floor", "cap"):
            own = np.array([getattr(ours.policy, bound)])
            add(bound.capitalize(), published.printed(name, bound)[:, 0], own, 2, False)
    return cells


@scores(STUDY)
def of_gains(published: Paper, optima: Optima) -> list[Conclusion]:
    """A gain is of the paper's size if it is within a factor of two."""
    a, b, c, d, fixed = (optima[name].ex_ante for name in REFORMS)
    paper_b, paper_c = (published.gains(name)[-1] for name in "BC")
    floor = optima["D"].policy.floor
    economy = published.economy
    wage = economy.wage_level * economy.shares @ [t.initial_human_capital for t in economy.types]
    benefit = wage * published.printed("baseline", "rho")[0, 0]
    return [
        Conclusion(
            "age_gains",
            bool(0.5 < b / paper_b < 2),
            f"The best rates by age gain {b:.2f}% of consumption; the paper has {paper_b:.2f}%.",
        ),
        Conclusion(
            "ability_gains",
            bool(c > b and 0.5 < c / paper_c < 2),
            f"Ability raises the gain from {b:.2f}% to {c:.2f}%, and the paper has {paper_c:.2f}%.",
        ),
        Conclusion(
            "mostly_efficiency",
            fixed > c / 2,
            f"With each type's net payments held fixed, {fixed / c:.0%} of the gain remains.",
        ),
        Conclusion(
            "simple_policy",
            d > max(b, c) / 2,
            f"A rate, floor and cap reach {d / c:.0%} of the gain from rates by age and ability, "
            f"and {d / b:.0%} of that from rates by age.",
        ),
        Conclusion(
            "higher_floor",
            bool(floor > benefit and d > 2 * a),
            f"The best floor is {floor:.2f}, where an average entrant now draws {benefit:.2f}. "
            f"That policy gains {d:.2f}%, and the best rate alone {a:.3f}%.",
        ),
    ]


@scores(STUDY)
def of_profiles(
    published: Paper, optima: Optima, unlearned: Annotated[Outcome, config.WITHOUT_LEARNING]
) -> list[Conclusion]:
    shares = published.economy.shares
    by_age = _parts(optima["B"].rates, 3)[0]
    rates = optima["C"].rates
    early, late = _parts(rates, 2).T
    simple = _parts(optima["D"].effective_rates, 4)
    simple_early, simple_late = _parts(simple, 2).T
    fall, fall_without = (outcome.fall_with_age(shares) for outcome in (optima["C"], unlearned))
    zero_at = _age_at_zero(rates[2])
    is_alike = _falls(simple_early) and (simple[:, 0] > simple[:, 1]).all()
    return [
        Conclusion(
            "rates_fall_with_age",
            _falls(by_age),
            f"Over the thirds of working life, the best rate averages {_listed(by_age)}.",
        ),
        Conclusion(
            "rates_fall_with_ability",
            _falls(early + late) and bool((early > late).all()),
            f"From low to high ability, the best rates average {_listed(early)} in the first half "
            f"of working life, and {_listed(late)} in the second.",
        ),
        Conclusion(
            "only_the_able_lose_benefits",
            bool(35 <= zero_at <= 45 and rates[0].min() > 0.2),
            f"The high type's rate is below {NEARLY_ZERO:.0%} from age {zero_at:.0f}. The low "
            f"type's is never below {rates[0].min():.2f}.",
        ),
        Conclusion(
            "simple_policy_mimics",
            bool(is_alike and shares @ simple_late > shares @ late),
            f"In the first half of working life it replaces {_listed(simple_early)} of the wage, "
            f"from low to high ability. In the second it replaces {shares @ simple_late:.2f} on "
            f"average, against {shares @ late:.2f} under rates by age and ability.",
        ),
        Conclusion(
            "driven_by_learning",
            bool(fall_without < fall / 2) if unlearned.converged else None,
            f"From the first half of working life to the second, the mean best rate falls by "
            f"{fall:.2f}, and by {fall_without:.2f} if human capital never changes. The gain is "
            f"{optima['C'].ex_ante:.2f}% and {unlearned.ex_ante:.2f}%."
            if unlearned.converged
            else "The search in an economy without learning did not converge.",
        ),
    ]


def _parts(rates: Array, count: int) -> Array:
    """Means over equal parts of working life, types by parts."""
    return np.column_stack([part.mean(axis=1) for part in np.array_split(rates, count, axis=1)])


def _falls(values: Array) -> bool:
    return bool((np.diff(values) < 0).all())


def _listed(values: Iterable[float]) -> str:
    *first, last = (f"{value:.2f}" for value in values)
    return f"{', '.join(first)} and {last}"

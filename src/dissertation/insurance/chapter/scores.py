"""Our value for each published number."""

import numpy as np

from dissertation.insurance.chapter.analysis.policies import Optima, Printed
from dissertation.insurance.chapter.config import REFORMS, STUDY
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score

UNKNOWN = "No reading of the paper that we tried explains the gap; see the table of readings."


@scores(STUDY)
def at_printed_policies(printed: Printed) -> list[Score]:
    tax, pension, transfer = printed["baseline"].fiscal.iloc[0]
    values = {"tau_ui_baseline": tax, "pension_baseline": pension, "transfer_baseline": transfer}
    for reform in REFORMS:
        values |= printed[reform].by_type.add_prefix(f"ce_{reform.lower()}_").to_dict()
    values |= {f"tau_ui_{name.lower()}": printed[name].tax for name in "BCD"}
    return [Score(name, ours, note_if_differs=UNKNOWN) for name, ours in values.items()]


@scores(STUDY)
def at_optima(printed: Printed, optima: Optima) -> list[Score]:
    def score(name: str, reform: str, ours: float) -> Score:
        note = "" if optima[reform].converged else "The search did not converge."
        gap = (
            f"In our model the printed policy gains {printed[reform].ex_ante:.3f} and our "
            f"optimum {gain[reform]:.3f}. {UNKNOWN}"
        )
        return Score(name, ours, note=note, note_if_differs=gap)

    gain = {name: optimum.ex_ante for name, optimum in optima.items()}
    b, c = (np.clip(optima[name].knots, 0, 1) for name in "BC")
    return [
        *(score(f"ce_{name.lower()}_average", name, value) for name, value in gain.items()),
        score("share_d_of_c", "D", gain["D"] / gain["C"]),
        score("share_c_fixed_of_c", "C_fixed", gain["C_fixed"] / gain["C"]),
        score("rho_a", "A", optima["A"].knots[0, 0]),
        score("floor_d", "D", optima["D"].policy.floor),
        score("rho_b_age20", "B", b[0, 0]),
        score("rho_b_age31", "B", b[0, 1]),
        score("rho_b_age42", "B", b[0, 2]),
        score("rho_c_low_age42", "C", c[0, 2]),
        score("rho_c_high_age20", "C", c[2, 0]),
    ]

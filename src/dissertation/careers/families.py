"""The two specifications: their choices and the names of their parameters."""

from dataclasses import dataclass

from dissertation.careers.kernel.layout import FIRST, HOME, MIDDLE, SCHOOL, THIRD


@dataclass(frozen=True)
class Family:
    slots: dict[str, int]  # of each choice, in the order of the shocks
    n_types: int
    names: tuple[str, ...]

    @property
    def choices(self) -> list[str]:
        return list(self.slots)

    @property
    def occupations(self) -> list[str]:
        return self.choices[:-2]


def _names(groups: dict[str, str]) -> tuple[str, ...]:
    return tuple(f"{group}.{name}" for group, names in groups.items() for name in names.split())


_TYPES = "type_2 type_3 type_4"
_CIVILIAN_WAGE = (
    "constant schooling k_blue k_military k_white k_own_sq_100 k_own_gt_0 h_ge_12 h_ge_16 period "
    f"minor stayer {_TYPES}"
)
_KW1997 = {
    "discount": "delta",
    "wage.blue": _CIVILIAN_WAGE,
    "wage.military": "constant schooling k_military k_own_sq_100 k_own_gt_0 period minor",
    "wage.white": _CIVILIAN_WAGE,
    "nonpec.blue": "constant switch_back k_own_eq_0",
    "nonpec.military": "k_own_eq_0",
    "nonpec.white": "constant switch_back k_own_eq_0",
    "nonpec.school": (
        f"constant reentry_h_lt_12 reentry_h_ge_12 period minor h_ge_12 h_ge_16 {_TYPES}"
    ),
    "nonpec.home": f"constant age_18_20 age_21_plus {_TYPES}",
    "nonpec.common": "h_ge_12 h_ge_16 k_military_eq_1",
    "chol.blue": "blue",
    "chol.military": "blue military",
    "chol.white": "blue military white",
    "chol.school": "blue military white school",
    "chol.home": "blue military white school home",
    "meas_error": "blue.sd military.sd white.sd",
    **{f"type_logit.{name}": "h16_le_9 h16_ge_10" for name in _TYPES.split()},
}
_KW1994 = {
    "discount": "delta",
    "wage.a": "constant schooling k_a k_a_sq k_b k_b_sq",
    "wage.b": "constant schooling k_a k_a_sq k_b k_b_sq",
    "nonpec.school": "constant h_ge_12 reentry",
    "nonpec.home": "constant",
    "sd": "a b school home",
    "corr": "b.a school.a school.b home.a home.b home.school",
}

FAMILIES = {
    "kw1997": Family(
        {"blue": FIRST, "military": MIDDLE, "white": THIRD, "school": SCHOOL, "home": HOME},
        n_types=4,
        names=_names(_KW1997),
    ),
    "kw1994": Family(
        {"a": FIRST, "b": THIRD, "school": SCHOOL, "home": HOME}, n_types=1, names=_names(_KW1994)
    ),
}

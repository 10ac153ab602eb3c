"""A policy as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dissertation.careers.checks import require_known
from dissertation.careers.families import FAMILIES
from dissertation.careers.model import Model
from dissertation.numerics.checks import require_count, require_number

TUITION = "nonpec.school.h_ge_12"


@dataclass(frozen=True, kw_only=True)
class Policy:
    """A lasting change that people know of from age 16 on. Wages do not respond to it.

    Attributes:
        tuition_subsidy: Dollars for each year of school beyond the twelfth.
        changes: Amounts to add to parameters, by name.
        types: The types that it reaches, counted from 1. None means all.
    """

    tuition_subsidy: float = 0.0
    changes: Mapping[str, float] = field(default_factory=dict)
    types: Sequence[int] | None = None

    def __post_init__(self) -> None:
        require_number("tuition_subsidy", self.tuition_subsidy)
        if not isinstance(self.changes, Mapping):
            raise ValueError("changes must map names of parameters to amounts.")
        for name, amount in self.changes.items():
            require_number(f"The change of {name}", amount)
            if str(name).startswith("type_logit."):
                raise ValueError(f"A policy cannot change {name}: types are settled by age 16.")
        object.__setattr__(self, "changes", dict(self.changes))
        if self.types is not None:
            if not isinstance(self.types, Sequence) or not self.types:
                raise ValueError(f"types must list one or more, such as [2], not {self.types!r}.")
            for kind in self.types:
                require_count("Each of types", kind)
            object.__setattr__(self, "types", tuple(self.types))

    @property
    def amounts(self) -> dict[str, float]:
        """All that is added to parameters. Tuition is a negative reward, so a subsidy adds."""
        return {**self.changes, TUITION: self.changes.get(TUITION, 0) + self.tuition_subsidy}

    def reaches(self, kind: int) -> bool:
        """Whether the policy applies to a type.

        Args:
            kind: The type, counted from 1.
        """
        return self.types is None or kind in self.types


def treated(model: Model, policy: Policy) -> Model:
    """The model of those whom the policy reaches."""
    if not isinstance(policy, Policy):
        raise ValueError(f"policy must be a Policy, not {policy!r}.")
    require_known(policy.changes, model.parameters, "the policy")
    n_types = FAMILIES[model.family].n_types
    if policy.types and max(policy.types) > n_types:
        raise ValueError(f"The policy names type {max(policy.types)}; the last is type {n_types}.")
    return model.with_parameters({n: model.parameters[n] + a for n, a in policy.amounts.items()})

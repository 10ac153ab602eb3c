"""A fit on disk."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dissertation.aging.estimation import Fit
from dissertation.aging.model import Transition
from dissertation.numerics import storage
from dissertation.numerics.plain import from_plain, to_plain

NAME = "dissertation.aging.fit"
VERSION = 1


def save_fit(fit: Fit, path: storage.PathLike) -> None:
    """Write the model and all results as JSON. It holds no person's data, and no code.

    Args:
        fit: A result of `fit`.
        path: The file to write. An existing one is replaced.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> fit = aging.fit(model, aging.simulate(model, parameters, 500, seed=0).data)
        >>> aging.save_fit(fit, "fit.json")
        >>> aging.load_fit("fit.json").n_persons
        500
    """
    factors = fit.model.factors
    own = [name for name in factors if isinstance(factors[name].transition, Transition)]
    model = replace(
        fit.model, factors={**factors} | {n: replace(factors[n], transition="linear") for n in own}
    )
    content = {"fit": to_plain(replace(fit, model=model)), "own_transitions": own}
    storage.save(content, path, name=NAME, version=VERSION)


def load_fit(path: storage.PathLike, *, transitions: Mapping[str, Transition] | None = None) -> Fit:
    """Read what `save_fit` wrote.

    Args:
        path: The JSON file.
        transitions: Each `Transition` of your own, by the name of its factor, since the file holds
            no code.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> fit = aging.fit(model, aging.simulate(model, parameters, 500, seed=0).data)
        >>> aging.save_fit(fit, "fit.json")
        >>> aging.load_fit("fit.json").summary() == fit.summary()
        True
    """

    def restore(content: dict[str, Any]) -> Fit:
        fit = from_plain(Fit, content["fit"])
        given = transitions or {}
        if set(given) != set(own := content["own_transitions"]):
            raise ValueError(
                f"the factors with a transition of your own are {own}, but `transitions` has "
                f"{list(given)}."
            )
        factors = dict(fit.model.factors)
        factors |= {name: replace(factors[name], transition=given[name]) for name in own}
        return replace(fit, model=replace(fit.model, factors=factors))

    return storage.load(path, restore, name=NAME, version=VERSION)

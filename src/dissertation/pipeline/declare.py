"""Declare a function as a task of the build: a step, an exhibit, numbers for the text, or scores.

    @step(SOLUTION)
    def solve(panel: Annotated[pd.DataFrame, PANEL], n_draws: int = N_DRAWS) -> Solution: ...

    @exhibit(STUDY, replicates="Figure 3")
    def fit(solution: Annotated[Solution, SOLUTION]) -> Plot:
        '''The model and the data.'''

The function stays as it is, so a notebook or a test can call it. The build loads its arguments,
calls it, and saves what it returns. `Annotated[type, input]` names a file or an input of `Study`,
or a dictionary or list of them. A result of another step arrives loaded; if the type says `Path`,
it arrives as its path, and if the type says `Basis`, as what it rests on. All other arguments
are plain values, from their defaults or from `given`. A change in one reruns the task.
"""

import ast
import inspect
import re
import typing
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.inputs import inputs_in
from dissertation.pipeline.study import Study

Function = TypeVar("Function", bound=Callable[..., Any])
Decorator = Callable[[Function], Function]
Given = Mapping[str, Any]
Products = Path | tuple[Path, ...] | Mapping[Any, Path]
Kind = Literal["step", "figure", "table", "numbers", "scores"]
_EXHIBITS: dict[str, Kind] = {"Plot": "figure", "Table": "table"}


@dataclass(frozen=True)
class Declaration:
    kind: Kind
    function: Callable[..., Any]
    name: str  # tells the tasks of one function apart
    products: Any
    arguments: dict[str, Any]
    types: dict[str, str]  # the arguments' annotations, as text
    rests_on: Any = None
    slow: bool = False
    caption: str = ""
    replicates: str = ""

    def takes(self, argument: str, kind: type) -> bool:
        return bool(re.search(rf"\b{kind.__name__}\b", self.types[argument]))


DECLARED: dict[str, list[Declaration]] = defaultdict(list)  # by module


def step(
    product: Products, *, given: Given = {}, rests_on: Any = None, slow: bool = False
) -> Decorator:
    """The function prepares data or runs an analysis.

    Args:
        product: From `Study.data` or `Study.result`. A `.parquet` or `.csv` file holds a frame, and
            a `.json` file a record. For a tuple or dictionary of files, the function returns alike.
        given: Values or inputs, by argument.
        rests_on: The product's basis is the weakest of the inputs', unless this says otherwise.
            It is a `Basis`, as for a step that draws synthetic data; or the inputs that count; or
            a function from a dictionary of the arguments' bases to the product's. Several
            products may have one of these each, in a dictionary by product.
        slow: Start this task and those that it needs early, so that no core idles at the end.
    """

    def declare(function: Function) -> Function:
        return _declare("step", function, "", product, given, rests_on=rests_on, slow=slow)

    return declare


def steps(products: Mapping[Any, Given], *, rests_on: Any = None, slow: bool = False) -> Decorator:
    """A `step` for each seed, block or variant: `products` maps each product to its `given`."""

    def declare(function: Function) -> Function:
        for product, given in products.items():
            name = Path(str(next(inputs_in(product)))).stem
            _declare("step", function, name, product, given, rests_on=rests_on, slow=slow)
        return function

    return declare


def exhibit(
    study: Study, name: str = "", *, replicates: str = "", caption: str = "", given: Given = {}
) -> Decorator:
    """The function returns a `Plot` or a `Table`, as its return annotation says.

    Args:
        study: Whose chapter shows it.
        name: Of its files, and in the chapter's text. By default it is the function's.
        replicates: The paper's own number for it, such as "Figure 3".
        caption: By default the first paragraph of the docstring.
        given: Values or inputs, by argument. With it, one function can make several exhibits.
    """

    def declare(function: Function) -> Function:
        returned = _as_text(function.__annotations__.get("return", ""))
        if not (kind := _EXHIBITS.get(returned.rpartition(".")[2])):
            raise BuildError(f"{_place(function)} must be annotated to return a Plot or a Table.")
        own = name or function.__name__
        files = study.figure(own) if kind == "figure" else study.table(own)
        opening = (inspect.getdoc(function) or "").partition("\n\n")[0]
        text = caption or opening.replace("\n", " ").removesuffix(".")
        return _declare(kind, function, own, files, given, caption=text, replicates=replicates)

    return declare


def numbers(study: Study, name: str = "", *, given: Given = {}) -> Decorator:
    """The function returns a dictionary of `Number`s and `Claim`s. See `exhibit`."""

    def declare(function: Function) -> Function:
        own = name or function.__name__
        return _declare("numbers", function, own, study.numbers(own), given)

    return declare


def scores(study: Study, name: str = "", *, given: Given = {}) -> Decorator:
    """The function returns a list of `Score`s, `Conclusion`s and `Cell`s. See `exhibit`."""

    def declare(function: Function) -> Function:
        own = name or function.__name__
        return _declare("scores", function, own, study.scores(own), given)

    return declare


def _declare(
    kind: Kind, function: Function, name: str, products: Any, given: Given, **options: Any
) -> Function:
    parameters = inspect.signature(function).parameters
    if unknown := given.keys() - parameters.keys():
        raise BuildError(f"{_place(function)} has no argument {min(unknown)!r}.")
    arguments, types = {}, {}
    for argument, parameter in parameters.items():
        types[argument], named = _split(parameter.annotation, function.__globals__)
        value = given.get(argument, parameter.default if named is parameter.empty else named)
        if value is parameter.empty:
            raise BuildError(
                f"{_place(function)} has no value for {argument!r}. Annotate it with its input, "
                "or give it a default."
            )
        arguments[argument] = value
    declaration = Declaration(kind, function, name, products, arguments, types, **options)
    if kind != "step" and any(isinstance(value, Basis) for value in arguments.values()):
        raise BuildError(f"{_place(function)} states a basis, which must follow from its inputs.")
    DECLARED[function.__module__].append(declaration)
    return function


def _split(annotation: Any, names: dict[str, Any]) -> tuple[str, Any]:
    """The type as text, and the input. The type is not evaluated, since that may load numba."""
    if isinstance(annotation, str):
        match ast.parse(annotation, mode="eval").body:
            case ast.Subscript(ast.Name("Annotated"), ast.Tuple([kind, named])):
                return ast.unparse(kind), eval(ast.unparse(named), names)
            case ast.Name(alias) if typing.get_origin(names.get(alias)) is Annotated:
                annotation = names[alias]
    if typing.get_origin(annotation) is Annotated:
        kind, named = typing.get_args(annotation)
        return _as_text(kind), named
    return _as_text(annotation), inspect.Parameter.empty


def _as_text(annotation: Any) -> str:
    return annotation.__name__ if isinstance(annotation, type) else str(annotation)


def _place(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"

"""Run a declared function as a task: load its arguments, call it, and save what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from dissertation.errors import BuildError, shown
from dissertation.pipeline.basis import Basis, weakest
from dissertation.pipeline.data.inputs import Input, InputNode, inputs_in, with_inputs
from dissertation.pipeline.data.records import read_record, write_record
from dissertation.pipeline.declare import Declaration
from dissertation.pipeline.exhibits.figures import Plot, save_figure
from dissertation.pipeline.exhibits.findings import save_numbers
from dissertation.pipeline.exhibits.scores import save_scores
from dissertation.pipeline.exhibits.tables import Table, save_table
from dissertation.pipeline.files import write_csv, write_parquet
from dissertation.pipeline.project import BLD


@dataclass
class Call:
    """A declaration, with what the plugin works out about it before the first task."""

    declaration: Declaration
    classes: frozenset[str] = frozenset()  # those that the task's fingerprint covers
    bases: tuple[Basis, ...] = ()  # of an exhibit's inputs
    asked: dict[str, Any] = field(default_factory=dict)  # the arguments that take a `Basis`


def perform(call: Call, **nodes: Any) -> None:
    """pytask passes the `nodes`, but the declaration has them in the function's own terms."""
    __tracebackhide__ = True
    declared = call.declaration
    arguments = {name: _argument(call, name) for name in declared.arguments}
    SAVERS[declared.kind](declared.function(**arguments), call)


def helpers_of(declared: Declaration) -> list[Callable[..., Any]]:
    """The code that loads and saves for this task, which is all that it needs of this module."""
    read = [p for p in inputs_in(declared.arguments) if isinstance(p, Path)]
    helpers: list[Callable[..., Any]] = [read_record] * any(p.suffix == ".json" for p in read)
    if declared.kind != "step":
        return [*helpers, SAVERS[declared.kind]]
    return [*helpers, *(_writer(path) for path in inputs_in(declared.products))]


def _argument(call: Call, name: str) -> Any:
    def load(item: Input) -> Any:
        if isinstance(item, InputNode):
            return item.load()
        if call.declaration.takes(name, Path) or not item.is_relative_to(BLD):
            return item
        if item.suffix == ".json":
            return read_record(item, call.classes)
        return pd.read_csv(item) if item.suffix == ".csv" else pd.read_parquet(item)

    if name in call.asked:
        return call.asked[name]
    return with_inputs(load, call.declaration.arguments[name])


def _writer(path: Any) -> Callable[[Any, Path], None]:
    if path.suffix not in WRITERS:
        raise BuildError(f"A step cannot write {shown(path)}: use {', '.join(WRITERS)}.")
    return WRITERS[path.suffix]


def _save_step(result: Any, call: Call) -> None:
    products = call.declaration.products
    if isinstance(products, Path):
        pairs = [(result, products)]
    elif isinstance(products, Mapping):
        pairs = [(result[key], path) for key, path in products.items()]
    else:
        pairs = list(zip(result, products, strict=True))
    for value, path in pairs:
        _writer(path)(value, path)


def _save_plot(plot: Plot, call: Call) -> None:
    save_figure(plot.figure, call.declaration.products, **_texts(plot, call))


def _save_table(table: Table, call: Call) -> None:
    layout = {name: getattr(table, name) for name in ("formats", "panels", "once", "wrap")}
    save_table(table.frame, call.declaration.products, **_texts(table, call), **layout)


def _texts(exhibit: Any, call: Call) -> dict[str, Any]:
    declared = call.declaration
    if not (caption := exhibit.caption or declared.caption):
        raise BuildError(f"The {declared.kind} {declared.name} needs a docstring for its caption.")
    texts = {"caption": caption, "note": exhibit.note, "replicates": declared.replicates}
    return texts | {"basis": call.bases}


def _save_numbers(findings: Mapping[str, Any], call: Call) -> None:
    completed = {name: _with_basis(finding, call) for name, finding in findings.items()}
    save_numbers(completed, call.declaration.products)


def _save_scores(scores: list[Any], call: Call) -> None:
    save_scores([_with_basis(score, call) for score in scores], call.declaration.products)


def _with_basis(value: Any, call: Call) -> Any:
    if value.basis is not None:
        raise BuildError(
            f"{call.declaration.name} gives {value}, but the basis follows from the inputs. "
            "Leave it out, and pass a format or a note by keyword."
        )
    return replace(value, basis=weakest(call.bases))


WRITERS: dict[str, Callable[[Any, Path], None]] = {
    ".parquet": write_parquet,
    ".json": write_record,
    ".csv": write_csv,
}
SAVERS: dict[str, Callable[[Any, Call], None]] = {
    "step": _save_step,
    "figure": _save_plot,
    "table": _save_table,
    "numbers": _save_numbers,
    "scores": _save_scores,
}

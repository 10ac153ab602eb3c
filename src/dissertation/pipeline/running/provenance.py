"""What each product rests on, and the function, line and files that each exhibit comes from."""

import functools
import inspect
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pytask.tree_util import tree_leaves

from dissertation.pipeline.basis import Basis, weakest
from dissertation.pipeline.data.inputs import Input, InputNode, inputs_in, with_inputs
from dissertation.pipeline.declare import Declaration
from dissertation.pipeline.files import update_json
from dissertation.pipeline.project import BLD
from dissertation.pipeline.running.collection import call_of
from dissertation.pipeline.running.fingerprints import value_digest
from dissertation.pipeline.running.nodes import File, portable, products_of
from dissertation.pipeline.running.tracking import label_of
from dissertation.pipeline.study import EXHIBIT_FOLDERS, SCORE_FOLDER

BasisOf = Callable[[Input], Basis]


def settle_bases(tasks: list[Any]) -> None:
    """Tell each declared task the bases of its inputs, once it is known which files are there."""
    makers = {path: task for task in tasks for path in products_of(task)}

    @functools.cache
    def of_file(path: Path) -> Basis:
        if path not in makers:
            return Basis.MODEL  # a published table
        if call := call_of(makers[path]):
            return _of_product(path, call.declaration, basis_of)
        return weakest(map(basis_of, _inputs_of(makers[path])))

    def basis_of(item: Input) -> Basis:
        return item.basis if isinstance(item, InputNode) else of_file(item)

    for task in tasks:
        if call := call_of(task):
            declared = call.declaration
            call.asked = {
                name: with_inputs(basis_of, value)
                for name, value in declared.arguments.items()
                if declared.takes(name, Basis)
            }
            call.bases = () if declared.kind == "step" else _shown(declared, basis_of)
            task.fingerprint = value_digest([task.fingerprint, call.asked, call.bases])


def record_provenance(tasks: list[Any], selected: list[Any]) -> None:
    """Write `bld/<study>/provenance.json`. No task does, since a comment moves the lines."""
    names = {task.name for task in selected}
    records: dict[str, list[dict[str, Any]]] = defaultdict(list)
    incomplete = set()
    for task in sorted(tasks, key=label_of):
        folders = [portable(path).rpartition("/")[0].partition("/") for path in products_of(task)]
        for study in {s for s, _, folder in folders if folder in (*EXHIBIT_FOLDERS, SCORE_FOLDER)}:
            records[study].append(_record(task))
            incomplete |= set() if task.name in names else {study}
    for study in records.keys() - incomplete:
        update_json(records[study], BLD / study / "provenance.json")


def _of_product(path: Path, declared: Declaration, basis_of: BasisOf) -> Basis:
    rule = declared.rests_on
    if isinstance(rule, Mapping) and path in rule:
        rule = rule[path]
    if isinstance(rule, Basis):
        return rule
    if callable(rule):
        arguments = declared.arguments.items()
        return rule({name: weakest(map(basis_of, inputs_in(value))) for name, value in arguments})
    return weakest(map(basis_of, inputs_in(_loaded(declared) if rule is None else rule)))


def _shown(declared: Declaration, basis_of: BasisOf) -> tuple[Basis, ...]:
    """All that an exhibit rests on. A published table alone does not add "model" to its note."""
    bases = [
        basis_of(item)
        for item in inputs_in(_loaded(declared))
        if basis_of(item) != Basis.MODEL or _is_result(item)
    ]
    return tuple(dict.fromkeys(bases)) or (Basis.MODEL,)


def _is_result(item: Input) -> bool:
    return isinstance(item, Path) and portable(item).split("/")[1:2] == ["results"]


def _loaded(declared: Declaration) -> list[Any]:
    """Asking for the basis of an input does not make the product rest on it."""
    return [value for name, value in declared.arguments.items() if not declared.takes(name, Basis)]


def _inputs_of(task: Any) -> list[Input]:
    nodes = [n for n in tree_leaves(task.depends_on) if isinstance(n, File | InputNode)]
    return [node.path if isinstance(node, File) else node for node in nodes]


def _record(task: Any) -> dict[str, Any]:
    call = call_of(task)
    function = inspect.unwrap(call.declaration.function if call else task.function)
    inputs = [portable(i) if isinstance(i, Path) else i.name for i in _inputs_of(task)]
    return {
        "products": [portable(path) for path in products_of(task)],
        "function": getattr(function, "__name__", task.base_name),
        "file": label_of(task).partition("::")[0],
        "line": function.__code__.co_firstlineno if inspect.isfunction(function) else None,
        "inputs": list(dict.fromkeys(inputs)),
        "basis": call and weakest(call.bases).value,
    }

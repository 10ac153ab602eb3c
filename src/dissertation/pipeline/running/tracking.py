"""Make pytask rerun a task exactly when its code, its arguments or its files have changed."""

import dataclasses
import enum
import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from pytask import Mark, NodeInfo, PathNode, PythonNode, Task, has_mark
from pytask.tree_util import tree_leaves, tree_map, tree_structure

from dissertation.errors import BuildError
from dissertation.pipeline import settings
from dissertation.pipeline.data.inputs import Input, SlotNode, with_inputs
from dissertation.pipeline.project import CACHE, INPUTS, PACKAGE
from dissertation.pipeline.running.calls import Call, helpers_of
from dissertation.pipeline.running.collection import call_of
from dissertation.pipeline.running.definitions import AS_TASK
from dissertation.pipeline.running.fingerprints import CodeIndex, Definition, value_digest
from dissertation.pipeline.running.nodes import (
    File,
    ProductsByTask,
    ProductsIn,
    file_node,
    portable,
    products_of,
)
from dissertation.pipeline.running.reuse import Order, reusing
from dissertation.pipeline.running.times import timed
from dissertation.pipeline.study import EXHIBIT_FOLDERS

PROFILE: Definition = (settings.__name__, settings.profile.__name__)


@dataclass(kw_only=True)
class TrackedTask(Task):
    fingerprint: str = ""
    order: Order | None = None  # set just before it runs

    @functools.cached_property
    def signature(self) -> str:
        return super().signature

    def state(self) -> str:
        return self.fingerprint

    def execute(self, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        with reusing(self.order) as is_done:
            if is_done:
                return None
            with timed(label_of(self)):
                return self.function(**kwargs)


def track(tasks: list[Any]) -> None:
    """Replace each task by one whose state covers all that it depends on."""
    for index, task in enumerate(tasks):
        copied = {field.name: getattr(task, field.name) for field in fields(Task) if field.init}
        copied["produces"] = tree_map(_as_file, task.produces)
        tasks[index] = TrackedTask(**copied)
        tasks[index].name = task.name
    products = {label_of(task): products_of(task) for task in tasks}
    code = CodeIndex(PACKAGE, CACHE / "code.json")
    for task in tasks:
        task.depends_on = tree_map(lambda node: _completed(node, products), task.depends_on)
        _tell_containers_apart(task)
        task.fingerprint = _fingerprint(task, code)
    code.save()


def hurry_what_is_awaited(tasks: list[Any]) -> None:
    """Pass `try_first` on to the tasks that a marked one needs. pytask orders only ready tasks."""
    makers = {path: task for task in tasks for path in products_of(task)}
    urgent = [task for task in tasks if has_mark(task, "try_first")]
    while urgent:
        for node in tree_leaves(urgent.pop().depends_on):
            maker = makers.get(node.path) if isinstance(node, File) else None
            if maker and not has_mark(maker, "try_first"):
                maker.markers.append(Mark("try_first", (), {}))
                urgent.append(maker)


def label_of(task: Any) -> str:
    """The same in a checkout and in an installed package."""
    root = PACKAGE if task.path.is_relative_to(PACKAGE) else INPUTS
    return f"{task.path.relative_to(root).as_posix()}::{task.base_name}"


def _as_file(node: Any) -> Any:
    is_local = type(node) is PathNode and isinstance(node.path, Path)
    return file_node(Path(node.path)) if is_local else node


def _completed(node: Any, products: dict[str, list[Path]]) -> Any:
    value = node.value if type(node) is PythonNode else None
    if isinstance(value, ProductsIn):
        return [file_node(path) for path in value.among(products.values())]
    if isinstance(value, ProductsByTask):
        node.value = {task: list(map(portable, products[task])) for task in sorted(products)}
    return _as_file(node)


def _tell_containers_apart(task: Any) -> None:
    """pytask gives all lists and dictionaries of plain values one identity, across all tasks."""
    for argument, node in task.depends_on.items():
        if type(node) is PythonNode and node.node_info is None:
            node.node_info = NodeInfo(
                arg_name=argument,
                path=(),
                value=None,
                task_path=task.path,
                task_name=task.base_name,
            )


def _fingerprint(task: Any, code: CodeIndex) -> str:
    nodes = tree_leaves(task.depends_on)
    slots = [node.slot for node in nodes if isinstance(node, SlotNode)]
    if call := call_of(task):
        reached, arguments = _of_declared(call, slots, code)
    else:
        # pytask overlooks a dependency that was dropped or moved to another argument.
        values = [node.value if type(node) is PythonNode else node.name for node in nodes]
        reached = code.reach(code.all_of(task.path).union(_classes_in([values, slots])))
        arguments = [str(tree_structure(task.depends_on)), values]
    # Exhibits carry a warning under the smoke profile, whatever else they depend on.
    warned = settings.is_smoke() and any(
        path.parent.match(folder) for path in products_of(task) for folder in EXHIBIT_FOLDERS
    )
    try:
        return value_digest([code.digest(reached), arguments, warned])
    except TypeError as error:
        raise BuildError(f"An argument of {task.name}: {error}.") from None


def _of_declared(call: Call, slots: list[Any], code: CodeIndex) -> tuple[frozenset, list[Any]]:
    """The code that the task can run, and all else that decides its products."""
    declared = call.declaration
    values = with_inputs(_name, declared.arguments)
    body = (declared.function.__module__, declared.function.__name__ + AS_TASK)
    own = code.reach(frozenset({body, *_classes_in([values, slots])}))
    if body[1] not in getattr(code.summary(body[0]), "digests", ()):
        raise BuildError(f"{body[0]}: define {declared.function.__name__} outside any loop.")
    call.classes = frozenset(f"{module}:{name}" for module, name in own)
    helpers = frozenset((f.__module__, f.__name__) for f in helpers_of(declared))
    # A size that the body takes from the profile is not among the arguments.
    profile = settings.profile() if PROFILE in own else None
    products = with_inputs(_name, declared.products)
    texts = [declared.caption, declared.replicates]
    return own | code.reach(helpers), [values, declared.types, products, texts, profile]


def _name(item: Input) -> str:
    return portable(item) if isinstance(item, Path) else item.name


def _classes_in(value: Any) -> Iterator[Definition]:
    """Those of plain arguments, whose methods the task may call."""
    if isinstance(value, enum.Enum) or dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        yield type(value).__module__, type(value).__name__
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, Mapping | list | tuple | set | frozenset):
        for item in value.items() if isinstance(value, Mapping) else value:
            yield from _classes_in(item)

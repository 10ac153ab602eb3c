"""Make pytask rerun a task exactly when its code, its arguments or its files have changed."""

import functools
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from pytask import Mark, NodeInfo, PathNode, PythonNode, Task, has_mark
from pytask.tree_util import tree_leaves, tree_map, tree_structure

from dissertation.pipeline import settings
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.fingerprints import CodeIndex, value_digest
from dissertation.pipeline.nodes import ProductsByTask, ProductsIn, UncommentedFile
from dissertation.pipeline.project import BLD, CACHE, INPUTS, PACKAGE
from dissertation.pipeline.study import EXHIBIT_FOLDERS
from dissertation.pipeline.times import timed


@dataclass(kw_only=True)
class TrackedTask(Task):
    fingerprint: str

    def state(self) -> str:
        return self.fingerprint

    def execute(self, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        with timed(label_of(self)):
            return self.function(**kwargs)


def track(tasks: list[Any]) -> None:
    """Replace each task by one whose state covers all that it depends on."""
    products = {label_of(task): products_of(task) for task in tasks}
    code = CodeIndex(PACKAGE, CACHE / "code.json")
    for index, task in enumerate(tasks):
        task.depends_on = tree_map(lambda node: _completed(node, products), task.depends_on)
        _tell_containers_apart(task)
        copied = {field.name: getattr(task, field.name) for field in fields(Task) if field.init}
        tasks[index] = TrackedTask(**copied, fingerprint=_fingerprint(task, code))
        tasks[index].name = task.name
    code.save()


def hurry_what_is_awaited(tasks: list[Any]) -> None:
    """Pass `try_first` on to the tasks that a marked one needs. pytask orders only ready tasks."""
    makers = {path: task for task in tasks for path in products_of(task)}
    urgent = [task for task in tasks if has_mark(task, "try_first")]
    while urgent:
        for node in tree_leaves(urgent.pop().depends_on):
            maker = makers.get(_as_path(node.path)) if isinstance(node, PathNode) else None
            if maker and not has_mark(maker, "try_first"):
                maker.markers.append(Mark("try_first", (), {}))
                urgent.append(maker)


def label_of(task: Any) -> str:
    """The same in a checkout and in an installed package."""
    root = PACKAGE if task.path.is_relative_to(PACKAGE) else INPUTS
    return f"{task.path.relative_to(root).as_posix()}::{task.base_name}"


def products_of(task: Any) -> list[Path]:
    return [_as_path(n.path) for n in tree_leaves(task.produces) if isinstance(n, PathNode)]


def _as_path(path: Any) -> Path:
    return path if isinstance(path, Path) else Path(str(path))


def _completed(node: Any, products: dict[str, list[Path]]) -> Any:
    if isinstance(node, PythonNode) and isinstance(node.value, ProductsIn):
        return [PathNode(name=_name(p), path=p) for p in node.value.among(products.values())]
    if isinstance(node, PythonNode) and isinstance(node.value, ProductsByTask):
        node.value = {task: list(map(_name, products[task])) for task in sorted(products)}
    if isinstance(node, PathNode):
        path = _as_path(node.path)
        if path.suffix in (".tex", ".toml") and not path.is_relative_to(BLD):
            return UncommentedFile(name=node.name, path=path)
    return node


def _tell_containers_apart(task: Any) -> None:
    """pytask gives all lists and dictionaries of plain values one identity, across all tasks."""
    for argument, node in task.depends_on.items():
        if isinstance(node, PythonNode) and node.node_info is None:
            node.node_info = NodeInfo(
                arg_name=argument,
                path=(),
                value=None,
                task_path=task.path,
                task_name=task.base_name,
            )


def _fingerprint(task: Any, code: CodeIndex) -> str:
    # pytask overlooks a dependency that was dropped or moved to another argument.
    arguments = [
        node.value if isinstance(node, PythonNode) else _name(getattr(node, "path", node.name))
        for node in tree_leaves(task.depends_on)
    ]
    # Exhibits carry a warning under the smoke profile, whatever else they depend on.
    warned = settings.is_smoke() and any(
        path.parent.match(folder) for path in products_of(task) for folder in EXHIBIT_FOLDERS
    )
    shape = str(tree_structure(task.depends_on))
    try:
        return value_digest([code.digest(task.path), shape, arguments, warned])
    except TypeError as error:
        raise BuildError(f"An argument of {task.name}: {error}.") from None


@functools.cache
def _name(place: Path | str) -> str:
    """The same wherever the project lies."""
    if isinstance(place, str):
        return place
    root = next((r for r in (BLD, INPUTS, PACKAGE) if place.is_relative_to(r)), None)
    return (place.relative_to(root) if root else place).as_posix()

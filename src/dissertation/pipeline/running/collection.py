"""Each declaration becomes an ordinary pytask task."""

import functools
import importlib
from pathlib import Path
from typing import Any

from pytask import Mark, Task

from dissertation.pipeline import declare
from dissertation.pipeline.data.inputs import inputs_in
from dissertation.pipeline.project import PACKAGE
from dissertation.pipeline.running.calls import Call, perform
from dissertation.pipeline.running.nodes import file_node

IMPORT = f"from {declare.__name__} import".encode()


def has_declarations(path: Path) -> bool:
    """No other module is imported, since it might load numba or jax."""
    is_module = path.suffix == ".py" and "chapter" in path.parts and path.is_relative_to(PACKAGE)
    return is_module and IMPORT in path.read_bytes()


def tasks_in(path: Path) -> list[Task]:
    module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    importlib.import_module(module)
    return [_task(declared, path) for declared in declare.DECLARED[module]]


def call_of(task: Any) -> Call | None:
    """None for a plain pytask task."""
    function = task.function
    is_declared = isinstance(function, functools.partial) and function.func is perform
    return function.args[0] if is_declared else None


def _task(declared: declare.Declaration, path: Path) -> Task:
    def nodes(tree: Any) -> list[Any]:
        return [file_node(item) if isinstance(item, Path) else item for item in inputs_in(tree)]

    name = declared.function.__name__
    return Task(
        base_name=name if declared.name in ("", name) else f"{name}[{declared.name}]",
        path=path,
        function=functools.partial(perform, Call(declared)),
        depends_on={"inputs": nodes([declared.arguments, declared.rests_on])},
        produces={"products": nodes(declared.products)},
        markers=[Mark("try_first", (), {})] * declared.slow,
        attributes={"collection_id": None, "after": [], "is_generator": False},
    )

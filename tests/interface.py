"""The public interface as text. `python -m tests.interface > tests/interface.txt` records it."""

import dataclasses
import enum
import importlib
import inspect

import click

from dissertation.cli.main import main
from dissertation.pipeline.project import PACKAGE


def exports():
    for stub in sorted(PACKAGE.rglob("__init__.pyi")):
        name = ".".join(stub.parent.relative_to(PACKAGE).parts)
        module = importlib.import_module(f"dissertation.{name}")
        yield from ((f"{name}.{export}", getattr(module, export)) for export in module.__all__)


def functions():
    """With the constructors and public methods of classes."""
    for name, value in exports():
        if inspect.isfunction(value):
            yield name, value
        elif inspect.isclass(value):
            for member, method in inspect.getmembers(value, inspect.isroutine):
                is_own = (getattr(method, "__module__", "") or "").startswith("dissertation")
                is_public = member == "__init__" or not member.startswith("_")
                if is_own and is_public and callable(method):  # a cached property is not
                    yield f"{name}.{member}", method


def lines():
    for name, value in exports():
        is_class = inspect.isclass(value)
        yield " ".join([name, *(_attributes(value) if is_class else ())])
    for name, function in functions():
        signature = inspect.signature(function)
        bare = [
            p.replace(annotation=p.empty, default=p.default if _is_simple(p.default) else ...)
            for p in signature.parameters.values()
        ]
        yield f"{name}{inspect.Signature(bare)}".replace("Ellipsis", "...")
    yield from _commands(main, "dissertation")


def _attributes(kind):
    if issubclass(kind, enum.Enum):
        return list(kind.__members__)
    names = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    members = {}
    for base in kind.__mro__:
        members |= vars(base) if base.__module__.startswith("dissertation") else {}
    names += [name for name, value in members.items() if not inspect.isroutine(value)]
    names += [name for name, value in members.items() if hasattr(value, "attrname")]  # cached
    return sorted({name for name in names if not name.startswith("_")})


def _is_simple(default):
    return default is inspect.Parameter.empty or isinstance(default, str | int | float | None)


def _commands(command, path):
    yield " ".join([f"{path}:", *(flag for option in command.params for flag in option.opts)])
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from _commands(command.get_command(context, name), f"{path} {name}")


if __name__ == "__main__":
    print(*sorted(lines()), sep="\n")

"""The public interface explains every argument, and its examples run."""

import dataclasses
import doctest
import inspect
import re

import pytest

from tests import interface

EXPORTS = dict(interface.exports())
FUNCTIONS = dict(interface.functions())
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def explained(docstring):
    """The names that open an entry, as in `alpha: ...` or `lower, upper: ...`."""
    entries = re.findall(r"(?m)^\s+((?:\*{0,2}\w+, )*\*{0,2}\w+): \S", docstring or "")
    return {name.lstrip("*") for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_is_explained(name):
    owner, _, member = name.rpartition(".")
    arguments = set(inspect.signature(FUNCTIONS[name]).parameters) - {"self", "cls"}
    if member == "__init__":
        kinds = EXPORTS[owner].__mro__
        docstring = "\n".join(kind.__doc__ or "" for kind in kinds)
        if dataclasses.is_dataclass(EXPORTS[owner]):
            arguments = {argument for argument in arguments if not argument.startswith("_")}
    else:
        docstring = FUNCTIONS[name].__doc__
        assert docstring
    assert arguments - explained(docstring) == set()


@pytest.mark.parametrize("name", EXPORTS)
def test_examples_run(name, tmp_path, monkeypatch):
    """Each starts from an empty namespace, as a reader's copy of it does."""
    monkeypatch.chdir(tmp_path)
    found = doctest.DocTestFinder().find(EXPORTS[name], name, module=False, globs={})
    examples = [test for test in found if test.examples]
    if inspect.isfunction(EXPORTS[name]):
        assert examples, "an exported function needs an example"
    report = []
    for example in examples:
        doctest.DocTestRunner(optionflags=OPTIONS).run(example, out=report.append)
    assert not report, "".join(report)

"""Patches that keep a build with nothing to do under three seconds. None changes what reruns.

pytask has no settings for these, so they reach into it; pyproject.toml pins its minor version.
"""

import functools
import gc
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

import msgspec
from _pytask import collect, lockfile, node_protocols, nodes, state
from _pytask import execute as serial
from pytask_parallel import execute

from dissertation.pipeline.files import atomic
from dissertation.pipeline.project import CACHE

LOCK_COPY = CACHE / "lock"  # the digest of pytask.lock, then its content as JSON
POLL_SECONDS = [0.0, 0.002, 0.005, 0.01, 0.02, 0.04]
OBJECTS_BETWEEN_COLLECTIONS = 200_000
_answers: dict[tuple[type, type], bool] = {}


@functools.cache
def speed_up_pytask() -> None:
    # Each state is copied from pytask.lock to a legacy database, with one transaction for each.
    _replace(state, "update_states_in_database", lambda _: lambda session, task: None)
    # The executor naps 10 ms for each unchanged task, and up to 1 s before it sees a free worker.
    _replace(execute, "_Sleeper", lambda old: functools.partial(old, timings=POLL_SECONDS))
    # Pure functions that are called again for every use of a file.
    _replace(lockfile, "_relative_path", functools.cache)
    _replace(nodes, "hash_value", _cached_for_paths)
    _replace(collect, "shorten_path", _cached_for_lists)
    _replace(nodes.Task, "signature", _cached_by(lambda task: (task.base_name, task.path)))
    _replace(nodes.PathNode, "signature", _cached_by(lambda node: node.path))
    # pytask.lock is a megabyte of TOML, which is parsed twice and in pure Python.
    _replace(lockfile, "write_lockfile", _also_as_json)
    _replace(lockfile, "read_lockfile", _from_json_if_current)
    # The states of a skipped task are computed a second time, to find that they are the same.
    _replace(serial, "update_states", _only_after_a_run)
    # `isinstance` with a protocol looks at every attribute, but pytask's kinds go by class.
    for name in ("PNode", "PPathNode", "PProvisionalNode", "PTask", "PTaskWithPath"):
        getattr(node_protocols, name).__class__ = _AskedOnce
    gc.freeze()  # what is imported by now stays, so no collection need walk it again
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


class _AskedOnce(type(node_protocols.PNode)):  # type: ignore[misc]
    def __instancecheck__(cls, instance: Any) -> bool:
        if (key := (cls, type(instance))) not in _answers:
            _answers[key] = super().__instancecheck__(instance)
        return _answers[key]


def _also_as_json(write: Callable[[Path, Any], None]) -> Callable[[Path, Any], None]:
    def write_both(path: Path, content: Any) -> None:
        write(path, content)
        copy = msgspec.json.encode(lockfile._normalize_lockfile(content))
        with suppress(OSError), atomic(LOCK_COPY) as temporary:
            temporary.write_bytes(hashlib.sha256(path.read_bytes()).digest() + copy)

    return write_both


def _from_json_if_current(read: Callable[[Path], Any]) -> Callable[[Path], Any]:
    def read_either(path: Path) -> Any:
        with suppress(OSError, msgspec.DecodeError):
            digest, copy = hashlib.sha256(path.read_bytes()).digest(), LOCK_COPY.read_bytes()
            if copy.startswith(digest):
                return msgspec.json.decode(copy[len(digest) :], type=lockfile._Lockfile)
        return read(path)

    return read_either


def _cached_by(key: Callable[[Any], Any]) -> Callable[[Any], property]:
    known: dict[Any, str] = {}

    def signature(old: Any, item: Any) -> str:
        return known.get(key(item)) or known.setdefault(key(item), old.fget(item))

    return lambda old: property(functools.partial(signature, old))


def _only_after_a_run(update: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
    return lambda session, task: update(session, task) if "duration" in task.attributes else None


def _cached_for_lists(function: Callable[[Any, Any], str]) -> Callable[[Any, Any], str]:
    cached = functools.cache(function)
    return lambda path, roots: cached(path, tuple(roots))


def _cached_for_paths(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    cached = functools.cache(function)
    return lambda value: cached(value) if isinstance(value, PurePath) else function(value)


def _replace(module: Any, name: str, improve: Any) -> None:
    if hasattr(module, name):
        setattr(module, name, improve(getattr(module, name)))

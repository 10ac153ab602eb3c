"""Patches that keep a build with nothing to do under three seconds. None changes what reruns.

pytask has no settings for these, so they reach into it; pyproject.toml pins its minor version.
"""

import functools
import gc
import sys
import typing
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from _pytask import lockfile, nodes, state
from pytask_parallel import execute

POLL_SECONDS = [0.0, 0.002, 0.005, 0.01, 0.02, 0.04]


@functools.cache
def speed_up_pytask() -> None:
    # Each state is copied from pytask.lock to a legacy database, with one transaction for each.
    _replace(state, "update_states_in_database", lambda _: lambda session, task: None)
    # The executor naps 10 ms for each unchanged task, and up to 1 s before it sees a free worker.
    _replace(execute, "_Sleeper", lambda old: functools.partial(old, timings=POLL_SECONDS))
    # Pure functions that are called again for every use of a file.
    _replace(lockfile, "_relative_path", functools.cache)
    _replace(nodes, "hash_value", _cached_for_paths)
    if sys.version_info < (3, 12):  # later versions cache this part of `isinstance` themselves
        _replace(typing, "_get_protocol_attrs", functools.cache)
        _replace(typing, "_is_callable_members_only", functools.cache)
    gc.freeze()  # what is imported by now stays, so no collection need walk it again


def _cached_for_paths(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    cached = functools.cache(function)
    return lambda value: cached(value) if isinstance(value, PurePath) else function(value)


def _replace(module: Any, name: str, improve: Any) -> None:
    if hasattr(module, name):
        setattr(module, name, improve(getattr(module, name)))

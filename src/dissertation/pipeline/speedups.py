"""Patches that keep a build with nothing to do under three seconds. None changes what reruns.

pytask has no settings for these, so they reach into it; pyproject.toml pins its minor version.
"""

import functools
import sys
import typing
from typing import Any

from _pytask import lockfile, state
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
    if sys.version_info < (3, 12):  # later versions cache this part of `isinstance` themselves
        _replace(typing, "_get_protocol_attrs", functools.cache)
        _replace(typing, "_is_callable_members_only", functools.cache)


def _replace(module: Any, name: str, improve: Any) -> None:
    if hasattr(module, name):
        setattr(module, name, improve(getattr(module, name)))

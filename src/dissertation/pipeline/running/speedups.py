"""Two patches of pytask, and a cache that Python 3.11 lacks. None changes what reruns.

They reach into private names, so they apply only to the versions for which they were written.
"""

import functools
import importlib
import sys
import typing
from importlib import metadata

POLL_SECONDS = [0.0, 0.002, 0.005, 0.01, 0.02, 0.04]


@functools.cache
def speed_up_pytask() -> None:
    if sys.version_info < (3, 12):
        # Python's own later remedy: it listed a protocol's members anew at each `isinstance`.
        vars(typing)["_get_protocol_attrs"] = functools.cache(vars(typing)["_get_protocol_attrs"])
    if metadata.version("pytask") == "0.6.0":
        # Each state is copied from pytask.lock to a legacy database, with a transaction for each.
        state = importlib.import_module("_pytask.state")
        vars(state)["update_states_in_database"] = lambda session, task: None
    if metadata.version("pytask-parallel") == "0.5.5":
        # The executor naps 10 ms for each unchanged task, and up to 1 s while workers are busy.
        execute = importlib.import_module("pytask_parallel.execute")
        vars(execute)["_Sleeper"] = functools.partial(execute._Sleeper, timings=POLL_SECONDS)

"""The executors that pytask-parallel hands its tasks to: on this machine, or through dask."""

import functools
import logging
import os
import sys
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import cloudpickle

from dissertation.errors import BuildError
from dissertation.pipeline.running.folder import CURRENT_BUILD
from dissertation.pipeline.running.worker import PASSED_ON, Setup, run_in_worker, stop_workers

CONNECT_SECONDS = 10
INSTALL = "`uv run --extra cluster pytask`, or `pip install '.[cluster]'` in a clone"


class LocalExecutor(ThreadPoolExecutor):
    """Each thread waits for one worker process."""

    def __init__(self, n_workers: int) -> None:
        super().__init__(n_workers)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future:
        call = cloudpickle.dumps(functools.partial(function, *args, **kwargs))
        return super().submit(self._answer, self._setup, call)

    def __exit__(self, *_: object) -> None:
        """Only an interrupted build has tasks left, and it does not wait for them."""
        self._stop()
        self.shutdown(cancel_futures=True)

    @functools.cached_property
    def _setup(self) -> Setup:
        environment = {k: v for k, v in os.environ.items() if k.startswith(PASSED_ON)}
        build = CURRENT_BUILD.read_text()
        return Setup(sys.executable, Path.cwd(), environment, CURRENT_BUILD, build)

    def _answer(self, setup: Setup, call: bytes) -> Any:
        answer = cloudpickle.loads(self._run(setup, call))
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _run(self, setup: Setup, call: bytes) -> bytes:
        return run_in_worker(setup, call)

    def _stop(self) -> None:
        stop_workers()


class DaskExecutor(LocalExecutor):
    """dask places each task, and places it again if its machine is lost."""

    def __init__(self, n_workers: int, address: str) -> None:
        super().__init__(n_workers)
        try:
            import distributed
        except ImportError:
            raise BuildError(f"DISSERTATION_SCHEDULER needs dask: use {INSTALL}.") from None
        self._cluster = None
        if address == "local":
            self._cluster = distributed.LocalCluster(
                n_workers=n_workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.ERROR,
            )
        try:
            self._client = distributed.Client(self._cluster or address, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise BuildError(
                f"DISSERTATION_SCHEDULER is {address!r}, but no dask scheduler answers there: "
                f"{error}"
            ) from None

    def describe(self) -> str:
        places = sum(self._client.nthreads().values())
        waiting = "" if places else " Tasks wait until a worker joins."
        return f"dask at {self._client.scheduler.address} runs {places} tasks at a time.{waiting}"

    def _run(self, setup: Setup, call: bytes) -> bytes:
        try:
            return self._client.submit(run_in_worker, setup, call, pure=False).result()
        except CancelledError:
            raise BuildError("The dask scheduler was lost. Build again when it is back.") from None

    def _stop(self) -> None:
        self._client.close()
        if self._cluster:
            self._cluster.close()

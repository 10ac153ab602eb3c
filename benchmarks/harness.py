"""Timing in a fresh process, and peers in throwaway environments."""

import json
import multiprocessing
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Result:
    """A row of the output. A peer timed on a smaller size is scaled to ours."""

    name: str
    seconds: float
    compile_seconds: float
    peak_mib: float
    peer: str = ""
    peer_seconds: float | None = None


def measure(
    name: str, prepare: Callable[..., Callable[[], Any]], *arguments: Any, repeats: int = 3
) -> tuple[Result, Any]:
    """Time the function that `prepare(*arguments)` returns, and give its answer as well.

    It runs on one thread in a new process with an empty compilation cache. `seconds` is the median
    CPU time of the warm calls, `compile_seconds` what the first call took beyond that, and
    `peak_mib` the peak of the whole process, preparation included.
    """
    with (
        _one_core(),
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, ONE_THREAD | {"NUMBA_CACHE_DIR": cache}),
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        return pool.submit(_measure, name, prepare, arguments, repeats).result()


def run_peer(script: Path, requirements: list[str], *arguments: object) -> Any:
    """Run a script on one thread with these packages alone; its last line of output is JSON."""
    uv = os.environ.get("UV") or shutil.which("uv")
    if not uv:
        sys.exit("Peers are installed with uv: run `uv run python -m benchmarks <study>`.")
    command = [uv, "run", "--quiet", "--isolated", "--no-project", "--python", sys.executable]
    command += [f"--with={requirement}" for requirement in requirements]
    command += ["python", "-P", str(script), *map(str, arguments)]
    with _one_core():
        done = subprocess.run(
            command, env=os.environ | ONE_THREAD, stdout=subprocess.PIPE, text=True, check=True
        )
    return json.loads(done.stdout.splitlines()[-1])


@contextmanager
def _one_core() -> Iterator[None]:
    """Confine the processes started here to one core, which only Linux allows.

    jax ignores `ONE_THREAD`, and its batched Cholesky can deadlock in a pool of two threads.
    """
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _measure(
    name: str, prepare: Callable[..., Callable[[], Any]], arguments: tuple[Any, ...], repeats: int
) -> tuple[Result, Any]:
    work, times, answer = prepare(*arguments), [], None
    for _ in range(1 + repeats):
        answer = None  # two answers at once would inflate the peak
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    seconds = statistics.median(times[1:])
    return Result(name, seconds, max(0.0, times[0] - seconds), _peak_mib()), answer


def _peak_mib() -> float:
    if sys.platform == "linux":  # there, ru_maxrss starts from the parent's peak
        status = Path("/proc/self/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20

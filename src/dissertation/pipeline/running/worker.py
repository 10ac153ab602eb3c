"""A process that runs tasks for one build, and never outlives it.

A pool such as loky's breaks as a whole when one member runs out of memory, survives a killed
parent, and cannot start inside a dask worker. Nor can a dask worker run the tasks itself: it would
keep the modules and settings of an earlier build.
"""

import gc
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import cloudpickle

from dissertation.errors import BuildError

PASSED_ON = (
    *("DISSERTATION_", "_DISSERTATION_", "PYTHONPATH"),
    *("JAX_", "PJRT_", "NUMBA_", "OMP_", "OPENBLAS_"),
)
OBJECTS_BETWEEN_COLLECTIONS = (
    100_000  # Python's 700 has it walk the libraries' objects all the time
)
SECONDS_BETWEEN_LOOKS = 1
_threads = threading.local()
_started: list["Worker"] = []


@dataclass(frozen=True)
class Setup:
    """What a worker takes over from the build."""

    python: str
    folder: Path
    environment: dict[str, str]
    build_file: Path
    build: str  # what that file holds while the build runs


class Worker:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        own = {name: value for name, value in os.environ.items() if not name.startswith(PASSED_ON)}
        try:
            self.process: Any = subprocess.Popen(
                [setup.python, "-P", "-m", __name__, setup.build_file, setup.build],
                cwd=setup.folder,
                env=own | setup.environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
            )
        except FileNotFoundError as error:
            raise BuildError(
                f"A worker cannot see {error.filename}. All machines need the project and its "
                "environment at the same path."
            ) from None

    def run(self, call: bytes) -> bytes:
        try:
            cloudpickle.dump(call, self.process.stdin)
            self.process.stdin.flush()
            return cloudpickle.load(self.process.stdout)
        except Exception:  # the pipe was cut, before the answer or within it
            code = self.stop()
        hint = " The system may have run out of memory: try fewer workers, with -n." * (code == -9)
        raise BuildError(f"The task's process died with code {code}.{hint}")

    def stop(self) -> int:
        self.process.kill()
        with suppress(OSError):
            self.process.stdin.close()
        return self.process.wait()


def run_in_worker(setup: Setup, call: bytes) -> bytes:
    """Each thread keeps one worker, so that imports and compiled code serve many tasks."""
    worker = getattr(_threads, "worker", None)
    if not worker or worker.setup != setup or worker.process.poll() is not None:
        if worker:
            worker.stop()
        _threads.worker = worker = Worker(setup)
        _started.append(worker)
    return worker.run(call)


def stop_workers() -> None:
    while _started:
        _started.pop().stop()


def _serve(build_file: Path, build: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends compiled code too, with no traceback
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # The pipes move aside, since tasks and their programs may print or read.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(questions, calls), daemon=True).start()
    threading.Thread(target=_watch, args=(build_file, build), daemon=True).start()
    while True:
        call = calls.get()
        try:
            answer = cloudpickle.dumps(cloudpickle.loads(call)())
            cloudpickle.loads(answer)  # not every exception survives the journey
        except BaseException as error:
            answer = cloudpickle.dumps(RuntimeError(f"{type(error).__name__}: {error}"))
        cloudpickle.dump(answer, answers)
        answers.flush()


def _listen(questions: IO[bytes], calls: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(cloudpickle.load(questions))
    finally:
        os._exit(1)  # the parent is gone


def _watch(build_file: Path, build: str) -> None:
    with suppress(FileNotFoundError):
        while build_file.read_text() == build:
            time.sleep(SECONDS_BETWEEN_LOOKS)
    os._exit(1)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), sys.argv[2])

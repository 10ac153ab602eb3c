"""Refuse a problem that cannot fit in memory, before anything is allocated."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

with suppress(ImportError):  # Windows has no such limits
    import resource

GIB = 2**30
OWN_GROUPS = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")


def available_memory() -> tuple[int, str]:
    """The tightest limit in bytes, and who sets it."""
    machine = (psutil.virtual_memory().total, "this machine has")
    return min([machine, *_of_the_process(), *_of_the_container(), *_of_the_job()])


def require_memory(n_bytes: float, what: str) -> None:
    """`what` names the problem by its size, such as "A model of 1,000,000,000,000 states"."""
    available, limit = available_memory()
    if n_bytes > available:
        raise ValueError(
            f"{what} would need about {_size(n_bytes)} of memory, and {limit} {_size(available)}."
        )


def _of_the_process() -> Iterator[tuple[int, str]]:
    """`ulimit -v` and `ulimit -d` count what the libraries have mapped already."""
    if os.name != "posix":
        return
    for kind, flag, field in (
        (resource.RLIMIT_AS, "v", "vms"),
        (resource.RLIMIT_DATA, "d", "data"),
    ):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            used = getattr(psutil.Process().memory_info(), field, 0)
            yield max(limit - used, 0), f"ulimit -{flag} leaves"


def _of_the_container() -> Iterator[tuple[int, str]]:
    """Docker, Kubernetes and most schedulers limit a control group, or one above it."""
    try:
        entries = [line.split(":", 2) for line in OWN_GROUPS.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, group in entries:
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"  # version 1 or 2
        own = PurePosixPath(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # absent, or "max"
                limit = int((GROUPS / controllers / folder / name).read_text())
                yield limit, "this container or job may use"


def _of_the_job() -> Iterator[tuple[int, str]]:
    """SLURM may watch a job's memory without a control group. It counts in MiB."""

    def number(name: str) -> int:
        text = os.environ.get(f"SLURM_{name}", "")
        return int(text) if text.isdecimal() else 0

    if mib := number("MEM_PER_NODE") or number("MEM_PER_CPU") * number("CPUS_ON_NODE"):
        yield mib * 2**20, "this SLURM job may use"


def _size(n_bytes: float) -> str:
    if n_bytes < GIB:
        return f"{n_bytes / 2**20:,.0f} MiB"
    return f"{n_bytes / GIB:,.{int(n_bytes < 10 * GIB)}f} GiB"

"""Refuse a problem that cannot fit in memory, before anything is allocated."""

import os

GIB = 2**30
ASSUMED_MEMORY = 64 * GIB  # where the system does not tell


def machine_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return ASSUMED_MEMORY


def require_memory(n_bytes: float, what: str) -> None:
    """`what` names the problem by its size, such as "A model of 1,000,000,000,000 states"."""
    available = machine_memory()
    if n_bytes > available:
        raise ValueError(
            f"{what} would need about {n_bytes / GIB:,.0f} GiB of memory, "
            f"and this machine has {available / GIB:,.0f} GiB."
        )

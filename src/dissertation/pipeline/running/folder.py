"""Keep `bld/` to one build at a time, and put a disk's refusals into words."""

import errno
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import filelock

from dissertation.errors import BuildError, shown
from dissertation.pipeline.files import PARTIAL
from dissertation.pipeline.project import BLD

# Names the build under way, so that a worker on another machine sees when its own has ended.
CURRENT_BUILD = BLD / ".build"
NEARLY_FULL_BYTES = 2**20
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def claimed() -> Iterator[None]:
    """The system lifts the lock when its holder dies, so a killed build leaves none."""
    lock = filelock.FileLock(BLD / ".lock", blocking=False)
    try:
        lock.acquire()
        if CURRENT_BUILD.exists():  # the last build was killed
            remove_partial_files()
        CURRENT_BUILD.write_text(uuid.uuid4().hex)
    except filelock.Timeout:
        raise BuildError(
            f"Another build is running in {shown(BLD)}. Wait for it, or stop it with Ctrl-C."
        ) from None
    except OSError as error:
        raise lack_of_room(error) or BuildError(
            f"Cannot write to {shown(BLD)}: {error.strerror}."
        ) from None
    try:
        yield
    finally:
        CURRENT_BUILD.unlink(missing_ok=True)
        lock.release()


def lack_of_room(error: BaseException) -> BuildError | None:
    """The message for a full disk, if that caused the error. TeX, for one, does not say."""
    reason = error.strerror if isinstance(error, OSError) and error.errno in _NO_ROOM else None
    with suppress(OSError):
        if shutil.disk_usage(BLD).free < NEARLY_FULL_BYTES:
            reason = "The disk is full"
    if reason is None:
        return None
    return BuildError(
        f"There is no room to write in {shown(BLD)}: {reason}. Finished products are whole. "
        "Free some space and build again."
    )


def remove_partial_files() -> None:
    for path in BLD.rglob(f"{PARTIAL}*"):
        path.unlink(missing_ok=True)

"""jax in 64 bits and with a cache on disk, whatever the caller has set."""

from collections.abc import Iterator
from contextlib import contextmanager

import jax
import platformdirs

_THRESHOLD = "jax_persistent_cache_min_compile_time_secs"


@contextmanager
def jax_session() -> Iterator[None]:
    """The caller's precision is left as it was. A cache folder is set only if there is none."""
    if jax.config.values["jax_compilation_cache_dir"] is None:
        folder = platformdirs.user_cache_path("dissertation") / "jax"
        jax.config.update("jax_compilation_cache_dir", str(folder))
    threshold = jax.config.values[_THRESHOLD]
    jax.config.update(_THRESHOLD, 0.0)  # most kernels compile in less than jax's own threshold
    try:
        with jax.enable_x64(True):
            yield
    finally:
        jax.config.update(_THRESHOLD, threshold)

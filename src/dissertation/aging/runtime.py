"""jax in 64 bits and with a cache on disk, whatever the caller has set."""

from collections.abc import Iterator
from contextlib import contextmanager

import jax
import platformdirs
from jax.experimental.compilation_cache import compilation_cache

_FOLDER = "jax_compilation_cache_dir"
_THRESHOLD = "jax_persistent_cache_min_compile_time_secs"


@contextmanager
def jax_session() -> Iterator[None]:
    """The caller's settings are left as they were. Their cache folder is used if they have one."""
    if lacks_folder := jax.config.values[_FOLDER] is None:
        jax.config.update(_FOLDER, str(platformdirs.user_cache_path("dissertation") / "jax"))
        compilation_cache.reset_cache()  # jax reads the setting only once
    threshold = jax.config.values[_THRESHOLD]
    jax.config.update(_THRESHOLD, 0.0)  # most kernels compile in less than jax's own threshold
    try:
        with jax.enable_x64(True):
            yield
    finally:
        jax.config.update(_THRESHOLD, threshold)
        if lacks_folder:
            jax.config.update(_FOLDER, None)
            compilation_cache.reset_cache()

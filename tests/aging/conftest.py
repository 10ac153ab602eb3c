import jax
import pytest


@pytest.fixture(scope="session", autouse=True)
def _private_compilation_cache(tmp_path_factory):
    if jax.config.jax_compilation_cache_dir is None:
        jax.config.update("jax_compilation_cache_dir", str(tmp_path_factory.mktemp("jax")))

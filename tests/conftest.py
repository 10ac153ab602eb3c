import os
from pathlib import Path

import pytest

# The tests need no network and no outside file, whatever the shell has set.
for name in [name for name in os.environ if name.startswith("DISSERTATION_")]:
    del os.environ[name]
os.environ["DISSERTATION_OFFLINE"] = "1"
os.environ["JAX_ENABLE_X64"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_addoption(parser):
    parser.addoption(
        "--reference-dir", type=Path, help="run the reference tests on this folder instead"
    )


@pytest.fixture(scope="module")
def reference_dir(request):
    """The folder of reference cases: the one given, or `reference/` beside the test file."""
    folder = request.config.getoption("--reference-dir") or request.path.parent / "reference"
    if not folder.is_dir():
        pytest.fail(f"There is no reference folder {folder}.", pytrace=False)
    return folder

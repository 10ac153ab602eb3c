"""The guards heed the tightest limit, whoever sets it."""

import subprocess
import sys

import psutil
import pytest

from dissertation.numerics import limits

GIB = 2**30


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Without limits, until the test writes files for its control groups."""
    monkeypatch.setattr(limits, "OWN_GROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(limits, "GROUPS", tmp_path)
    monkeypatch.setattr(limits, "_of_the_process", list)
    for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE"):
        monkeypatch.delenv(f"SLURM_{name}", raising=False)
    return tmp_path


def test_without_a_limit_it_is_the_physical_memory(machine):
    assert limits.available_memory() == (psutil.virtual_memory().total, "this machine has")


@pytest.mark.parametrize(
    "files",
    [
        {"cgroup": "0::/a/b\n", "a/b/memory.max": "max\n", "a/memory.max": GIB},
        {"cgroup": "0::/hidden/by/the/container\n", "memory.max": GIB},
        {"cgroup": "5:cpu:/a\n4:memory:/job\n", "memory/job/memory.limit_in_bytes": GIB},
    ],
)
def test_control_groups(machine, files):
    for name, content in files.items():
        (machine / name).parent.mkdir(parents=True, exist_ok=True)
        (machine / name).write_text(str(content))
    limits.require_memory(GIB, "This")
    with pytest.raises(ValueError, match=r"1\.5 GiB of memory, and this container .* 1\.0 GiB"):
        limits.require_memory(1.5 * GIB, "This")


def test_slurm(machine, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "100")
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "3")
    assert limits.available_memory() == (300 * 2**20, "this SLURM job may use")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce it")
def test_ulimit():
    program = f"""
import resource
from dissertation.numerics.limits import require_memory
resource.setrlimit(resource.RLIMIT_AS, ({GIB}, {GIB}))
require_memory({GIB} / 2, "Half")
require_memory({GIB}, "All")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "All would need about 1.0 GiB of memory, and ulimit -v leaves" in done.stderr

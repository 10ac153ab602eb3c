import os
import sys

import pytest

from benchmarks.harness import measure, run_peer

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux and two cores",
)


def count_cores():
    return lambda: len(os.sched_getaffinity(0))


def test_a_peer_gets_one_core_and_the_caller_keeps_its_own(tmp_path, monkeypatch):
    uv = tmp_path / "uv"
    uv.write_text(f"#!{sys.executable}\nimport os\nprint(len(os.sched_getaffinity(0)))\n")
    uv.chmod(0o755)
    monkeypatch.setenv("UV", str(uv))
    before = os.sched_getaffinity(0)
    assert run_peer(tmp_path / "peer.py", []) == 1
    assert os.sched_getaffinity(0) == before


def test_our_side_gets_one_core():
    assert measure("cores", count_cores, repeats=1)[1] == 1

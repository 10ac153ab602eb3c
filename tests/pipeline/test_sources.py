import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from dissertation.errors import BuildError
from dissertation.pipeline.data import sources
from dissertation.pipeline.data.sources import Source, obtain
from tests.pipeline.toy import PRICES


@pytest.fixture
def server():
    requested, finished = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requested.append(self.path)
            if self.path == "/silent":
                finished.wait(10)
                return
            body = {"/prices.csv": PRICES, "/other.csv": b"other"}.get(self.path, b"")
            self.send_response(200 if body else 404)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.url, running.requested = f"http://127.0.0.1:{running.server_port}", requested
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        finished.set()
        running.shutdown()


@pytest.fixture
def source(server, tmp_path, monkeypatch):
    (tmp_path / "raw").mkdir()
    monkeypatch.setenv("DISSERTATION_DATA", str(tmp_path / "raw"))
    monkeypatch.setenv("DISSERTATION_OFFLINE", "0")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(sources, "SPARE_FOLDER", tmp_path / "spare")
    digest = hashlib.sha256(PRICES).hexdigest()
    return Source("apples", "prices.csv", "", "", "", f"{server.url}/prices.csv", digest)


def test_offline_never_asks(source, server, monkeypatch):
    monkeypatch.setenv("DISSERTATION_OFFLINE", "1")
    assert obtain([source]) == ({}, {source: "DISSERTATION_OFFLINE is set"})
    assert server.requested == []


def test_unwritable_data_folder_downloads_elsewhere_once(source, server, tmp_path):
    (tmp_path / "raw/apples").write_text("a file in the way, which stops even root")
    for _ in range(2):
        assert obtain([source])[0] == {source: tmp_path / "spare/apples/prices.csv"}
    assert server.requested == ["/prices.csv"]


def test_absent_file_does_not_stop_the_others(source, server):
    gone = replace(source, name="gone.csv", url=f"{server.url}/gone.csv")
    found, missing = obtain([gone, source])
    assert (list(found), missing) == ([source], {gone: "the server answered 404"})


def test_silent_host_times_out_once(source, server, monkeypatch, tmp_path):
    monkeypatch.setattr(sources, "TIMEOUT_SECONDS", 0.5)
    silent = [replace(source, name=name, url=f"{server.url}/silent") for name in "ab"]
    found, missing = obtain(silent)
    assert (found, list(missing), server.requested) == ({}, silent, ["/silent"])
    assert list((tmp_path / "raw/apples").iterdir()) == []


def test_wrong_download_is_not_kept(source, server, tmp_path):
    with pytest.raises(BuildError, match=r"download of prices\.csv .* wrong checksum"):
        obtain([replace(source, url=f"{server.url}/other.csv")])
    assert list((tmp_path / "raw/apples").iterdir()) == []


def test_build_downloads_with_a_progress_bar(toy, server):
    (toy.root / "data/raw/apples/deep/down/prices.csv").unlink()
    toy.pin_address(f"{server.url}/prices.csv")
    build = toy.build(offline=0)
    assert (build.code, build.ran) == (0, set())
    assert "Downloading prices.csv" in build.output
    assert "100%|" in build.output
    assert (toy.root / "data/raw/apples/prices.csv").read_bytes() == PRICES


def test_wrong_checksum_stops_the_build_and_leaves_the_file(toy, server):
    name = "data/raw/apples/deep/down/prices.csv"
    toy.write(name, "my own edits")
    toy.pin_address(f"{server.url}/prices.csv")
    build = toy.build(offline=0)
    assert build.code != 0
    assert f"{name} has the wrong checksum" in build.output
    assert "Traceback" not in build.output
    assert (toy.read(name), server.requested) == ("my own edits", [])

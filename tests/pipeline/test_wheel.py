import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder


def test_build_from_a_wheel(toy, tmp_path):
    (wheel,) = WheelBuilder(str(toy.root)).build(directory=str(tmp_path), versions=["standard"])
    site, target = tmp_path / "site-packages", tmp_path / "my results"
    with zipfile.ZipFile(wheel) as archive:
        assert not [name for name in archive.namelist() if "prices.csv" in name]
        archive.extractall(site)
    (site / "pandas").mkdir()  # a neighbour with a stub, which is not the project's to read
    (site / "pandas/__init__.pyi").write_text("from .frame import DataFrame")
    (target / "data").mkdir(parents=True)
    (target / "pyproject.toml").write_text("not even TOML")
    (toy.root / "data/raw").rename(target / "data/raw")
    installed = set(site.rglob("*"))

    def build():
        entry = "from dissertation.cli.main import main; main()"
        environment = {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.run(
            [sys.executable, "-c", entry, "build", "my results", "-n", "2"],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            check=False,
        )

    first = build()
    assert first.returncode == 0, first.stdout + first.stderr
    assert "my results/bld/thesis.pdf" in first.stdout
    for name in ("apples/chapter.pdf", "index.html"):  # the thesis also holds run times
        assert (target / "bld" / name).read_bytes() == (toy.root / "bld" / name).read_bytes()
    assert set(site.rglob("*")) == installed
    assert {path.name for path in target.iterdir()} == {"bld", "data", "pyproject.toml"}
    assert "10  Skipped because unchanged" in build().stdout

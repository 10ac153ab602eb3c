import shutil

import pytest

from tests.pipeline.toy import Toy


@pytest.fixture(scope="session")
def built_toy(tmp_path_factory):
    """Built once, on two workers. Not to be changed."""
    toy = Toy.create(tmp_path_factory.mktemp("built"))
    toy.first = toy.build(workers=2)
    assert toy.first.code == 0, toy.first.output
    return toy


@pytest.fixture
def toy(built_toy, tmp_path):
    """A finished build, moved to a folder with an awkward name."""
    return Toy(shutil.copytree(built_toy.root, tmp_path / "my thèse #1"))

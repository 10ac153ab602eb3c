import pytest

from dissertation.reading.options import Column, Origin, ReadOptions
from dissertation.reading.tables import read_table
from tests.reading.cases import COLUMNS


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file"


@pytest.fixture
def read(path):
    def read(content=None, columns=COLUMNS, **options):
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, Origin("my.csv", ReadOptions(**options)), columns)

    return read


@pytest.fixture
def column(read):
    def column(kind, *cells, **options):
        text = "row;x\n" + "".join(f"{row};{cell}\n" for row, cell in enumerate(cells))
        return read(text, [Column("x", kind, may_be_missing=True)], **options).frame["x"].tolist()

    return column


@pytest.fixture
def notes(read):
    """What the reader remarks on the file that `column` wrote last."""

    def notes(kind):
        return " ".join(read(columns=[Column("x", kind, may_be_missing=True)]).notes)

    return notes

"""A table that comes compressed: gzip, bzip2, xz, or a zip archive."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO, Any

from dissertation.errors import BuildError
from dissertation.reading.formats import refusing_damage, require_room
from dissertation.reading.options import COMPRESSED, TABLES, Origin

_STREAMS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY&SY": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_ZIP = b"PK\x03\x04"
BYTES_AT_ONCE = 2**24


def unpacked(data: bytes, name: str, origin: Origin, notes: list[str]) -> tuple[bytes, str]:
    """The table's own bytes and name. A workbook, which is a zip archive too, stays as it is."""
    start = data[:3] + b"9" + data[4:10] if data.startswith(b"BZh") else data  # any block size
    for mark, reader in _STREAMS.items():
        if start.startswith(mark):
            inner = PurePosixPath(name)
            bare = inner.stem if inner.suffix.lower() in COMPRESSED else name
            return _read(reader(io.BytesIO(data)), origin), bare
    if not data.startswith(_ZIP):
        return data, name
    kind = "a zip archive" if name.lower().endswith(".zip") else "an xlsx workbook"
    with refusing_damage(origin, kind):
        archive = zipfile.ZipFile(io.BytesIO(data))
    if "[Content_Types].xml" in archive.namelist():
        require_room(sum(member.file_size for member in archive.infolist()), origin)
        return data, name
    member = _only_table(archive, origin)
    notes.append(f"Of the archive, {member} was read.")
    with refusing_damage(origin, kind):
        stream = archive.open(member)
    return _read(stream, origin), member


def _only_table(archive: zipfile.ZipFile, origin: Origin) -> str:
    paths = [PurePosixPath(m.filename) for m in archive.infolist() if not m.is_dir()]
    if PurePosixPath("content.xml") in paths:
        raise BuildError(f"{origin.name} is an OpenDocument file. Save it as xlsx or CSV.")
    files = [path for path in paths if not path.name.startswith(".")]  # macOS adds such twins
    tables = [path for path in files if path.suffix.lower() in TABLES]
    # A text file beside a table is its description.
    chosen = [path for path in tables if path.suffix.lower() != ".txt"] or tables or files
    if len(chosen) != 1:
        listed = ", ".join(map(str, chosen[:5])) + ", ..." * (len(chosen) > 5) or "no file"
        raise BuildError(f"{origin.name} holds {listed}. Unpack it, and name the one to read.")
    return str(chosen[0])


def _read(stream: IO[bytes], origin: Origin) -> bytes:
    """In pieces, since a small file may unpack to more than the memory holds."""
    pieces: list[bytes] = []
    with stream:
        while not pieces or pieces[-1]:
            require_room(sum(map(len, pieces)), origin)
            with refusing_damage(origin, "a compressed file"):
                pieces.append(stream.read(BYTES_AT_ONCE))
    return b"".join(pieces)

"""Bytes to text, and text to rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from dissertation.errors import BuildError
from dissertation.reading.options import Origin

DELIMITERS = ",;\t|"
_MARKS = {  # the longer marks first, since they begin like the shorter
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LETTER_IN_UTF_8 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def decode(data: bytes, origin: Origin, notes: list[str]) -> str:
    declared = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = declared or origin.options.encoding or _guessed_encoding(data, origin, notes)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise BuildError(f"{origin.name}: there is no encoding named {encoding!r}.") from None
    except UnicodeDecodeError as error:
        raise BuildError(
            f"{origin.name}, line {_line(data, error.start)}: this is not {encoding} text. "
            f"Name its encoding with {origin.advice('encoding', 'NAME')}."
        ) from None
    if "\0" in text:
        raise BuildError(
            f"{origin.name} is not text, nor a workbook, nor a Stata, SPSS, SAS or Parquet file."
        )
    return text.rstrip("\x1a")  # the end-of-file mark of DOS


def split_rows(text: str, delimiter: str, origin: Origin) -> Iterator[list[str]]:
    """An empty line is an empty row, so rows count as in a spreadsheet."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            if reader.line_num > number and _swallows_rows(row, delimiter):
                raise csv.Error
            yield row
    except csv.Error:
        place = f"{origin.name}, row {max(number, 1)} or the next"
        raise BuildError(f"{place}: a quotation mark is opened and not closed.") from None


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """A cell may hold a line break, but not lines that are themselves rows."""
    broken = [cell for cell in row if "\n" in cell or "\r" in cell]
    return any(cell.count(delimiter) >= max(len(row) - 1, 2) for cell in broken)


def _guessed_encoding(data: bytes, origin: Origin, notes: list[str]) -> str:
    start = data[:2000]
    for name, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > 0.6 * len(zeros):
            return name
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\0" in data:
            return "latin-1"  # binary, which the caller refuses
        if _LETTER_IN_UTF_8.search(data):
            raise BuildError(
                f"{origin.name}, line {_line(data, error.start)}: this line is not UTF-8, but "
                "others seem to be. Save the file in one encoding, or name it with "
                f"{origin.advice('encoding', 'NAME')}."
            ) from None
        notes.append(
            "The text is not UTF-8 and was read as Windows-1252. If letters look wrong, use "
            f"{origin.advice('encoding', 'NAME')}."
        )
        return "windows-1252"
    return "utf-8"


def _line(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1

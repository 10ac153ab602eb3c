"""Compressed files, and those of SPSS, SAS and the older Excel."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt

from dissertation.errors import BuildError
from dissertation.numerics import limits
from tests.reading.cases import CLEAN, EXPECTED

DAYS = EXPECTED.assign(month=EXPECTED["month"].dt.date)


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: bz2.compress(data, 3),
        lzma.compress,
        lambda data: zipped({"d/a.csv": data, "__MACOSX/d/._a.csv": "x", "README.txt": "Hello"}),
    ],
)
def test_compressed_tables(read, pack):
    for content in (CLEAN.encode(), EXPECTED.to_parquet()):
        pd.testing.assert_frame_equal(read(pack(content)).frame, EXPECTED)


def test_archives_that_cannot_be_read(read):
    with pytest.raises(BuildError, match=r"holds a\.csv, b\.dta\. Unpack it"):
        read(zipped({"a.csv": CLEAN, "b.dta": ""}))
    with pytest.raises(BuildError, match="a compressed file; it may be damaged or cut off"):
        read(gzip.compress(CLEAN.encode())[:-12])
    with pytest.raises(BuildError, match="OpenDocument"):
        read(zipped({"content.xml": "", "mimetype": ""}))


def test_small_file_with_large_content_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: (2**25, "this machine has"))
    zeros = pd.DataFrame(np.zeros((300_000, 10)), columns=list("abcdefghij"))
    for content in (zeros.to_parquet(), gzip.compress(b"0,0\n" * 10**6)):
        assert len(content) < 2**16
        with pytest.raises(BuildError, match=r"Reading my\.csv would need about"):
            read(content)


def test_spss_with_labels_and_its_own_missing_values(read, path):
    frame = DAYS.assign(town=[3, 2, 1], net_wage=[1234.5, 999, -0.25]).astype({"id": object})
    labels = {"town": {1: "Bad Honnef", 2: "Bonn", 3: "Köln"}}
    pyreadstat.write_sav(
        frame, path, variable_value_labels=labels, missing_ranges={"net_wage": [999]}
    )
    pd.testing.assert_frame_equal(read().frame, EXPECTED)


def test_sas_transport_file(read, path):
    pyreadstat.write_xport(DAYS.astype({"id": object, "town": object}), path)
    pd.testing.assert_frame_equal(read().frame, EXPECTED)


def test_older_workbook(read, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Wages")
    sheet.write(0, 0, "A title")
    for place, (heading, values) in enumerate(EXPECTED.items()):
        sheet.write(1, place, heading)
        for row, value in values.dropna().items():
            display = {"id": "0" * len(str(value)), "month": "DD.MM.YYYY"}.get(heading, "General")
            stored = int(value) if heading == "id" else value
            sheet.write(row + 2, place, stored, xlwt.easyxf(num_format_str=display))
    book.save(path)
    pd.testing.assert_frame_equal(read().frame, EXPECTED)

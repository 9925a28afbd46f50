"""Compressed files, ZIP and tar archives, and files that are something else."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosswalks.errors import RecordError
from crosswalks.formats import packing
from crosswalks.formats.stream import CutShort, NotMarc, PassedOver, read_records
from crosswalks.record import Record
from tests.support.iso2709 import marc21, read_all

ONE, TWO = marc21(number=b"1"), b"=LDR  00000nam a2200000 i 4500\n=001  2\n=245  00$aT\n"
BOTH = {"a.mrc": ONE, "more/b.mrk": TWO}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        for name, data in members.items():
            (header := tarfile.TarInfo(name)).size = len(data)
            archive.addfile(header, io.BytesIO(data))
    return file.getvalue()


def outcomes(data):
    return [each.identifier if isinstance(each, Record) else str(each) for each in read_all(data)]


PACKED = {
    "zip": zipped(BOTH),
    "tar": tarred(BOTH),
    "tar.gz": gzip.compress(tarred(BOTH), mtime=0),
    "tar.bz2": bz2.compress(tarred(BOTH)),
    "tar.xz": lzma.compress(tarred(BOTH)),
    "zip in tar": tarred({"a.zip": zipped({"a.gz": gzip.compress(ONE, mtime=0)}), "b": TWO}),
    "from a Mac": zipped({"__MACOSX/._a.mrc": b"\0\5", ".DS_Store": b"x", "d/": b"", **BOTH}),
}


@pytest.mark.parametrize("name", PACKED)
def test_every_member_is_read_in_order(name):
    assert outcomes(PACKED[name]) == ["1", "2"]


def test_a_zip_archive_is_read_from_a_pipe():
    class Pipe:
        read = io.BytesIO(PACKED["zip"]).read

    assert [each.identifier for each in read_records(Pipe())] == ["1", "2"]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_member_that_is_not_marc_is_named_and_costs_only_itself(pack):
    readme, bad, record = read_all(pack({"README": b"Hello", "b.mrc": b"%PDF-1.4", "c": ONE}))
    assert type(readme) is PassedOver
    assert (type(bad), str(bad)) == (RecordError, "b.mrc: not MARC: it looks like a PDF document")
    assert record.identifier == "1"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "holds no files"),
        (
            zipped({"README": b"Hello", "a.csv": b"a,b\n1,2\n"}),
            "a.csv: not MARC: it looks like a CSV",
        ),
        (PACKED["zip"][:-30], "ZIP archive is damaged or cut short"),
        (zipped({"xl/workbook.xml": b"<a/>"}), "an Excel spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1" + ONE, "an Excel spreadsheet"),
        (b"%PDF-1.7\n%\xe2\xe3", "a PDF document"),
        (b"7z\xbc\xaf\x27\x1c\0\4", "a 7z archive"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (b"<!DOCTYPE html><html><dc>", "an HTML page"),
        (b"<ead><eadheader/></ead>", "an EAD finding aid"),
        ("title\tyear\nÉté\t1999\n".encode("utf-16"), "a CSV table, with tabs"),
        (b'title;note\n"A; b";x\nC;y\n', "a CSV table, with semicolons"),
        (b"TY  - BOOK\r\nTI  - T\r\nER  - \r\n", "RIS"),
        (b"@book{doe1999,\n title = {T}}", "BibTeX"),
        (b"003@ $0123\n021A $aTitel\n", "PICA"),
        (b"Dear \xff reader,\n", 'text that begins "Dear \ufffd reader,"'),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_is_not_marc_is_said_to_look_like_what_it_is(data, cause):
    [error] = read_all(data)
    assert type(error) is NotMarc
    assert cause in str(error)


@pytest.mark.parametrize("end", [1024, 1100, 1540])
def test_a_tar_archive_that_is_cut_short_says_so(end):
    first, *_, last = read_all(PACKED["tar"][:end])
    assert (first.identifier, type(last)) == ("1", CutShort)


def test_a_zip_member_that_cannot_be_unpacked_says_why():
    assert "other than Deflate" in outcomes(zipped({"a.mrc": ONE}, zipfile.ZIP_BZIP2))[0]
    damaged = zipped(BOTH, zipfile.ZIP_STORED).replace(b"Title", b"Tytle")
    assert outcomes(damaged) == ["a.mrc: its data in the ZIP archive is damaged", "2"]


def test_nesting_has_a_limit():
    data = ONE
    for _ in range(packing.MOST_LAYERS):
        data = zipped({"a": data})
    assert outcomes(data) == ["1"]
    assert outcomes(zipped({"a": data})) == [
        "a: a: a: a: it is packed over 4 layers deep, which is the limit"
    ]


@pytest.mark.parametrize(
    "pack",
    [
        lambda data: zipped({"a": data}),
        lambda data: gzip.compress(tarred({"a": data, "b": data})),
        lambda data: gzip.compress(gzip.compress(data)),
        bz2.compress,
    ],
)
def test_expansion_has_a_limit(pack, monkeypatch):
    monkeypatch.setattr(packing, "FREE_BYTES", 200_000)
    found = outcomes(pack(ONE + b"\n" * 3_000_000 + ONE))
    assert any("200 times its size" in each for each in found)
    assert found.count("1") <= 1


@settings(max_examples=150, derandomize=True, database=None, deadline=None)
@given(st.sampled_from(sorted(PACKED)), st.integers(0, 1700), st.binary(min_size=1, max_size=4))
def test_damage_gives_errors_and_never_an_exception_or_silence(name, at, junk):
    data = PACKED[name]
    at %= len(data)
    found = read_all(data[:at] + junk + data[at + len(junk) :])
    assert found
    assert all(isinstance(each, Record | RecordError) for each in found)

import os
import sqlite3

import pytest

from adapters.embedded import writer
from crosswalks.errors import TargetError
from tests.adapters.embedded.test_catalog import BOOKS, export, ids, over
from tests.support.records import record

DAMAGE = {
    "zeroed": lambda data: data[: len(data) // 4].ljust(len(data), b"\0"),
    "one word": lambda data: data.replace(b"Achebe", b"Xchebe"),
    "halved": lambda data: data[: len(data) // 2],
    "cut in the first page": lambda data: data[:5000],
    "cut in the header": lambda data: data[:9],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("running", [False, True])
async def test_a_damaged_index_is_built_again(tmp_path, damage, running):
    path, index = export(tmp_path / "a.mrc", BOOKS[:20]), tmp_path / "a.index"
    catalog = over(path, index_file=str(index))
    await catalog.open()
    sound = index.read_bytes()
    index.write_bytes(DAMAGE[damage](sound))
    catalog = catalog if running else over(path, index_file=str(index))
    await catalog.open()
    assert (await ids(catalog, "achebe"), index.read_bytes() == sound) == ("m15", True)


@pytest.mark.parametrize("kept_bytes", [None, 20_000])
async def test_an_index_of_an_earlier_version_is_built_again(tmp_path, kept_bytes):
    path, index = export(tmp_path / "a.mrc", BOOKS[:20]), tmp_path / "a.index"
    script = """PRAGMA page_size = 16384; CREATE TABLE source (stamp TEXT);
        INSERT INTO source VALUES ('[2]')"""
    sqlite3.connect(index).executescript(script).connection.close()
    index.write_bytes(index.read_bytes()[:kept_bytes])
    assert await ids(over(path, index_file=str(index)), "achebe") == "m15"


async def test_a_process_killed_while_indexing_would_leave_no_file(tmp_path, monkeypatch):
    def watched(*arguments):
        real(*arguments)
        seen.extend(os.listdir(tmp_path))

    real, seen = writer.build, []
    monkeypatch.setattr(writer, "build", watched)
    await over(export(tmp_path / "a.mrc", BOOKS), index_file=str(tmp_path / "a.index")).open()
    assert seen == ["a.mrc"]


@pytest.mark.parametrize("nothing", [b"", b"\n", b"<collection/>"])
async def test_an_empty_file_is_a_failure_and_the_last_good_index_stays(tmp_path, nothing):
    path = export(tmp_path / "a.mrc", BOOKS[:20])
    catalog = over(path)
    await catalog.open()
    path.write_bytes(nothing)
    for each in (catalog, over(path)):
        with pytest.raises(TargetError, match="is empty"):
            await each.open()
    assert await ids(catalog, "achebe") == "m15"


async def test_a_withheld_field_s_twin_cannot_be_searched(tmp_path):
    book = record("marc21", "001 a", "245 00$aT", "880 ##$6541-01$aDonor")
    path, index = export(tmp_path / "a.mrc", [book]), str(tmp_path / "a.index")
    assert await ids(over(path, index_file=index), "donor") == "a"
    assert await ids(over(path, index_file=index, drop_fields=["541"]), "donor") == ""

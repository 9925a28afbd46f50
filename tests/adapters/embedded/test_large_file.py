"""What a large file brings: workers, and stored bitmaps. The limits are lowered to get there."""

import asyncio
import contextlib
import sqlite3
import threading

import pytest

from adapters import parallel
from adapters.embedded import postings, writer
from adapters.target import Target
from crosswalks.errors import TargetError
from crosswalks.formats import iso2709, pieces
from crosswalks.record import Record
from tests.adapters.embedded.test_catalog import BOOKS, export, ids, over
from tests.adapters.embedded.test_ranker import GARDENS
from tests.support.records import record

RECORDS = [record("marc21", f"001 {name}", *fields) for name, *fields in GARDENS] + BOOKS


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "BATCH_BYTES", 400)
    first = RECORDS[0]
    deletion = Record(f"{first.leader[:5]}d{first.leader[6:]}", first.fields, first.flavour)
    books = b"".join(map(iso2709.write, RECORDS))
    path = tmp_path / "large.mrc"
    path.write_bytes(books * 3 + b"rubbish\x1e\x1d" + iso2709.write(deletion) + books * 3)
    return path


def index_of(path):
    target = Target("large", f"file:{path}", drop_fields=("650",))
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        writer.build(path, target, "", database, threading.Event())
        return database.serialize()


def test_workers_make_the_same_index(path, monkeypatch, caplog):
    monkeypatch.setattr(parallel, "usable_cores", lambda: 1)
    alone = index_of(path)
    monkeypatch.setattr(parallel, "usable_cores", lambda: 2)
    monkeypatch.setattr(writer.entries, "_is_deleted", None)  # so this process cannot do the work
    assert index_of(path) == alone
    assert caplog.text.count(f"leaves out record {3 * len(RECORDS) + 1}:") == 2


def test_a_dead_worker_fails_the_indexing(path, monkeypatch):
    send = parallel._Worker.send

    def killing(worker, message):
        if b"rubbish" in message:
            worker.kill()
        send(worker, message)

    monkeypatch.setattr(parallel, "usable_cores", lambda: 2)
    monkeypatch.setattr(parallel._Worker, "send", killing)
    with pytest.raises(TargetError, match="target large: a worker process was killed"):
        index_of(path)


async def test_stored_bitmaps_change_no_answer(tmp_path, monkeypatch):
    queries = [
        *["garden", "dc.title=garden", "dc.creator=frost", '"garden frost"', "the not winter"],
        *['dc.title any "garden prince"', "wint* and garden", "g?rden", "dc.date>1900", "تاریخ"],
    ]
    queries += [f"{query} sortBy relevance" for query in queries]
    path = export(tmp_path / "a.mrc", RECORDS)
    searched = over(path)
    expected = [await ids(searched, query) for query in queries]
    assert all(expected)
    for common in (1, 3):
        monkeypatch.setattr(postings, "COMMON", common)
        stored = over(path)
        assert [await ids(stored, query) for query in queries] == expected
    monkeypatch.setattr(postings.Postings, "matching", lambda _, __, words: 1 / 0 if words else 0)
    assert (await ids(stored, "dc.title=winter sortBy relevance")).startswith("whole start")


async def test_the_old_index_answers_while_the_new_one_is_built(tmp_path, monkeypatch):
    catalog = over(export(tmp_path / "a.mrc", RECORDS[:1]))
    assert await ids(catalog, "garden") == "note"
    export(tmp_path / "a.mrc", RECORDS[1:2])
    built, may_end, build = threading.Event(), threading.Event(), writer.build

    def held(*arguments):
        build(*arguments)
        built.set()
        may_end.wait(60)

    monkeypatch.setattr(writer, "build", held)
    opening = asyncio.create_task(catalog.open())
    await asyncio.to_thread(built.wait, 60)
    meanwhile = await ids(catalog, "winter")
    may_end.set()
    await opening
    assert (meanwhile, await ids(catalog, "winter")) == ("note", "subtitle")

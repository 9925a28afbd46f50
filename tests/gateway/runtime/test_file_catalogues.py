"""A running gateway whose MARC file is emptied, changed or removed."""

import os
import signal

import pytest

from crosswalks.formats import iso2709
from tests.gateway.runtime.test_server import workers_of
from tests.support.gateway import eventually, serve
from tests.support.library import BOOKS, book, books_config


def counts(gateway, database):
    """From enough connections to reach every worker, each with a query that none has cached."""
    return {gateway.search(database, f"whale or x{os.urandom(4).hex()}").count for _ in range(16)}


def replace_a_worker(gateway):
    deaths = len(gateway.events("worker_died"))
    os.kill(min(workers_of(gateway)), signal.SIGKILL)
    eventually(lambda: len(gateway.events("worker_died")) > deaths)


def test_an_empty_file_fails_its_target_at_the_start_and_fails_a_reload(tmp_path):
    text, path = books_config(tmp_path), tmp_path / "books.mrc"
    whole = path.read_bytes()
    path.write_bytes(b"")
    with serve(text) as gateway:
        assert 'status="error"' in (reply := gateway.search("books", "whale").text)
        assert "is empty" in reply
        assert gateway.reload(text)
        path.write_bytes(whole)
        assert gateway.reload(text)
        path.write_bytes(b"")
        assert not gateway.reload(text)
        assert not gateway.reload(text.replace("[databases", "timeout = 7\n[databases"))
        assert counts(gateway, "books") == {BOOKS}


@pytest.mark.parametrize("kept", [False, True])
def test_workers_serve_one_state_of_a_file_until_a_reload(tmp_path, kept):
    text, path = books_config(tmp_path), tmp_path / "books.mrc"
    if kept:
        text = text.replace("[databases", f"index_file = '{tmp_path}/index'\n[databases")
    with serve(text, "--workers", 2) as gateway:
        path.unlink()
        replace_a_worker(gateway)
        assert counts(gateway, "books") == {BOOKS}
        path.write_bytes(b"")
        assert not gateway.reload(text, workers=2)
        assert counts(gateway, "books") == {BOOKS}
        path.write_bytes(iso2709.write(book(1)))
        replace_a_worker(gateway)
        assert counts(gateway, "books") == {BOOKS}
        assert gateway.reload(text, workers=2)
        assert counts(gateway, "books") == {1}


def test_a_new_worker_with_neither_file_nor_index_serves_the_other_databases(tmp_path):
    lost = tmp_path / "lost.mrc"
    lost.write_bytes(iso2709.write(book(1)))
    text = f"[targets.lost]\nurl = 'file:{lost}'\nindex_file = '{tmp_path}/index'\n"
    with serve(text + books_config(tmp_path), "--workers", 2) as gateway:
        lost.unlink()
        (tmp_path / "index").unlink()
        replace_a_worker(gateway)
        assert counts(gateway, "books") == {BOOKS}
        assert len(gateway.events("worker_died")) == 1

import contextlib
import sqlite3
import threading

from adapters.embedded import writer
from adapters.target import Target


def test_a_record_in_a_doubtful_character_set_is_logged(tmp_path, caplog):
    path = tmp_path / "export.mrk"
    titles = ("Plain", "Győr és környéke")
    records = [f"=LDR  00000nam a2200000 i 4500\n=245  00$a{title}\n\n" for title in titles]
    path.write_bytes("".join(records).encode("cp1250"))
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        writer.build(path, Target("own", f"file:{path}"), "", database, threading.Event())
    assert "target own, record 2: the character set is uncertain" in caplog.text
    assert "record 1" not in caplog.text

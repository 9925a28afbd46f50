"""The index's tables, and how a MARC file is written into them.

Text is folded before SQLite sees it, so its tokenizer only splits at spaces. Each index is a column
of `words`, where `FIELD_BOUNDARY` stands around every field: a phrase then cannot run from one
field into the next, and an anchor is just one more word of the phrase.
"""

import json
import logging
import sqlite3
import threading
from collections.abc import Iterable
from pathlib import Path

from adapters.embedded.errors import EmptyFile
from adapters.target import Target
from crosswalks.errors import RecordError, TargetError
from crosswalks.formats.stream import read_records
from crosswalks.options import Options
from crosswalks.query.indexes import INDEXES
from crosswalks.record import Field, Note, Record
from crosswalks.render import prepare
from crosswalks.search.index_fields import indexed_text
from crosswalks.search.keys import GREGORIAN, searchable
from crosswalks.search.patterns import is_arabic, joined_runs
from crosswalks.text import nonfiling

log = logging.getLogger(__name__)

FIELD_BOUNDARY = "¶"
JOINED_PREFIX = "§"
"""Begins an extra index word, made by joining Arabic-script words that the record has apart."""
HEADINGS = ("title", "name", "subject", "series", "publisher")
PAGE_BYTES = 16384

_VERSION = 3
_COLUMNS = (*INDEXES, GREGORIAN)
_MOST_FAULTS_LOGGED = 20
_SCHEMA = f"""
PRAGMA page_size = {PAGE_BYTES};
PRAGMA cache_size = -8000;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE source (stamp TEXT);
CREATE TABLE records (id INTEGER PRIMARY KEY, flavour TEXT, notes TEXT, content BLOB);
CREATE TABLE headings (
    name TEXT, folded TEXT, display TEXT, hits INTEGER, PRIMARY KEY (name, folded)
) WITHOUT ROWID;
CREATE VIRTUAL TABLE words USING fts5(
    {", ".join(_COLUMNS)}, content='', columnsize=0, tokenize=ascii
);
INSERT INTO words (words, rank) VALUES ('automerge', 0), ('crisismerge', 64); -- merged at the end
CREATE VIRTUAL TABLE temp.counted USING fts5vocab(main, words, col);
CREATE TABLE vocabulary (
    name TEXT, folded TEXT, hits INTEGER, PRIMARY KEY (name, folded)
) WITHOUT ROWID;
"""
_ADD_WORDS = f"INSERT INTO words (rowid, {', '.join(_COLUMNS)}) VALUES (?{', ?' * len(_COLUMNS)})"
_ADD_HEADING = "INSERT INTO headings VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE SET hits = hits + 1"


def settings(target: Target) -> tuple[object, ...]:
    """The settings that decide what an index holds."""
    return target.flavour, target.charset, list(target.drop_fields), target.keep_staff


def stamp(path: Path, target: Target) -> str:
    """Return a text that changes whenever an index made earlier would be out of date."""
    status = path.stat()
    facts = (str(path.resolve()), status.st_size, status.st_mtime_ns)
    return json.dumps([_VERSION, _COLUMNS, *facts, *settings(target)])


def stamp_of(database: sqlite3.Connection) -> str | None:
    """The stamp of a finished index, or `None` if it cannot be read."""
    try:
        return str(database.execute("SELECT stamp FROM source").fetchone()[0])
    except (sqlite3.Error, TypeError, ValueError):
        return None


def connect(index: Path) -> sqlite3.Connection:
    address = f"{index.resolve().as_uri()}?immutable=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


def build(
    path: Path, target: Target, stamp: str, database: sqlite3.Connection, stop: threading.Event
) -> None:
    """Index the file at `path` in an empty database, a record at a time."""
    database.executescript(_SCHEMA)
    with path.open("rb") as file:
        _add_all(database, target, read_records(file, target.flavour, target.charset), stop)
    database.execute("INSERT INTO words (words) VALUES ('optimize')")
    database.execute("INSERT INTO vocabulary SELECT col, term, doc FROM counted")
    database.execute("INSERT INTO source VALUES (?)", (stamp,))
    database.commit()


def load(database: sqlite3.Connection, number: int) -> Record:
    row = database.execute("SELECT flavour, notes, content FROM records WHERE id = ?", (number,))
    flavour, notes, content = row.fetchone()
    notes = tuple(Note(*note) for note in json.loads(notes)) if notes else ()
    if isinstance(content, bytes):
        return Record.lazy(content, flavour, notes)
    leader, fields = json.loads(content)
    return Record(leader, [Field(*field) for field in fields], flavour, notes)


def visible_part(record: Record, target: Target) -> Record:
    """Return a record without its withheld fields, which no search or scan may reveal."""
    options = Options(drop_fields=tuple(target.drop_fields), keep_staff=target.keep_staff)
    return prepare(record, None, options)


def _add_all(
    database: sqlite3.Connection,
    target: Target,
    records: Iterable[Record | RecordError],
    stop: threading.Event,
) -> None:
    added, faults, first_fault = 0, 0, ""
    for number, record in enumerate(records, 1):
        if stop.is_set():
            raise TargetError("the catalogue closed while its file was being indexed")
        if isinstance(record, Record):
            _store_record(database, number, record)
            _index_record(database, number, visible_part(record, target))
            added += 1
            continue
        faults += 1
        first_fault = first_fault or str(record)
        if faults <= _MOST_FAULTS_LOGGED:
            log.warning("target %s leaves out record %d: %s", target.name, number, record)
    if faults and not added:
        raise TargetError(f"the file of target {target.name} holds no MARC record: {first_fault}")
    if not added:
        raise EmptyFile(f"the file of target {target.name} is empty")
    log.info("target %s: %d records indexed, %d unreadable", target.name, added, faults)


def _store_record(database: sqlite3.Connection, number: int, record: Record) -> None:
    content = record.raw or json.dumps([record.leader, record.fields])
    notes = json.dumps(record.notes) if record.notes else None
    database.execute(
        "INSERT INTO records VALUES (?, ?, ?, ?)", (number, record.flavour, notes, content)
    )


def _index_record(database: sqlite3.Connection, number: int, record: Record) -> None:
    texts = indexed_text(record)
    held = searchable(record, texts)
    database.execute(_ADD_WORDS, (number, *[_column(held.get(name)) for name in _COLUMNS]))
    headings = {
        (name, folded): text
        for name in HEADINGS
        if name in texts
        for folded, text in zip(held[name], texts[name], strict=True)
    }
    database.executemany(
        _ADD_HEADING, [(*key, _display(text)) for key, text in headings.items() if key[1]]
    )


def _column(fields: list[str] | None) -> str | None:
    if not fields:
        return None
    arabic = filter(is_arabic, fields)
    joined = [JOINED_PREFIX + run for each in arabic for _, run in joined_runs(each.split())]
    return " ".join([FIELD_BOUNDARY, f" {FIELD_BOUNDARY} ".join(fields), FIELD_BOUNDARY, *joined])


def _display(heading: str) -> str:
    return nonfiling.strip(heading).rstrip(" /:;,=،")

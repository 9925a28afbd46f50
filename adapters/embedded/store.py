"""The index's tables, and the stamp that says what it was made from.

Text is folded before SQLite sees it, so its tokenizer only splits at spaces. Each index is a column
of a full-text table, where `FIELD_BOUNDARY` stands around every field: a phrase then cannot run
from one field into the next, and an anchor is just one more word of the phrase. Titles and names
have a table of their own, because a search reads a word's entries for all of a table's columns, and
ranking searches these several times.
"""

import hashlib
import json
import sqlite3
from pathlib import Path

from adapters.target import Target
from crosswalks.formats import folders
from crosswalks.options import Options
from crosswalks.query.indexes import INDEXES
from crosswalks.record import Field, Note, Record
from crosswalks.search.index_fields import TITLE_PROPER
from crosswalks.search.keys import GREGORIAN

FIELD_BOUNDARY = "|"
JOINED_PREFIX = "§"
"""Begins an extra index word, made by joining Arabic-script words that the record has apart."""
HEADINGS = ("title", "name", "subject", "series", "publisher")
PAGE_BYTES = 16384

STARTS = {TITLE_PROPER: "title_start", "name": "name_start"}
"""Columns that hold the first word of each of an index's fields."""
FOR_RANKING = {TITLE_PROPER: "title", "title_start": "title", "name_start": "name"}
"""The columns that no client searches, each with the index whose vocabulary has its words."""

_PROMINENT = ("title", "name", *FOR_RANKING)
TABLES = {
    "prominent": _PROMINENT,
    "words": tuple(name for name in (*INDEXES, GREGORIAN) if name not in _PROMINENT),
}
"""The full-text tables and their columns."""
TABLE_OF = {name: table for table, columns in TABLES.items() for name in columns}

_VERSION = 6
SCHEMA = f"""
PRAGMA page_size = {PAGE_BYTES};
PRAGMA cache_size = -8000;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE source (stamp TEXT);
CREATE TABLE records (
    id INTEGER PRIMARY KEY, control_number TEXT, flavour TEXT, notes TEXT, content BLOB
);
CREATE TABLE short_titles (digit INTEGER PRIMARY KEY, records BLOB); -- see ranker
CREATE TABLE common_words (name TEXT, word TEXT, records BLOB, PRIMARY KEY (name, word));
CREATE TABLE headings (
    name TEXT, folded TEXT, display TEXT, hits INTEGER, PRIMARY KEY (name, folded)
) WITHOUT ROWID;
CREATE TABLE vocabulary (
    name TEXT, folded TEXT, hits INTEGER, PRIMARY KEY (name, folded)
) WITHOUT ROWID;
""" + "".join(
    f"""
CREATE VIRTUAL TABLE {table} USING fts5(
    {", ".join(columns)}, content='', columnsize=0,
    tokenize="ascii tokenchars '{FIELD_BOUNDARY}'"
);
INSERT INTO {table} ({table}, rank)
    VALUES ('automerge', 0), ('crisismerge', 64), ('hashsize', 4000000); -- merged at the end
"""
    for table, columns in TABLES.items()
)


def settings(target: Target) -> tuple[object, ...]:
    """The settings that decide what an index holds."""
    return target.flavour, target.charset, list(target.drop_fields), target.keep_staff


def stamp(path: Path, target: Target) -> str:
    """Return a text that changes whenever an index made earlier would be out of date."""
    facts = _state(path)
    if path.is_dir():
        states = ascii([_state(each) for each in files_in(path, target)])
        facts = [facts[0], hashlib.sha256(states.encode()).hexdigest()]
    if target.stylesheet is not None:
        facts += _state(Path(target.stylesheet.path))
    return json.dumps([_VERSION, TABLES, *facts, *settings(target)])


def files_in(folder: Path, target: Target) -> list[Path]:
    """The files to index. The index itself may be kept among them."""
    index = Path(target.index_file).resolve() if target.index_file else None
    return [each for each in folders.files_in(folder) if each.resolve() != index]


def _state(path: Path) -> list[object]:
    status = path.stat()
    return [str(path.resolve()), status.st_size, status.st_mtime_ns]


def stamp_of(database: sqlite3.Connection) -> str | None:
    """The stamp of a finished index, or `None` if it cannot be read."""
    try:
        return str(database.execute("SELECT stamp FROM source").fetchone()[0])
    except (sqlite3.Error, TypeError, ValueError):
        return None


def connect(index: Path) -> sqlite3.Connection:
    address = f"{index.resolve().as_uri()}?immutable=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


def row_of(record: Record) -> tuple[object, ...]:
    """The row of `records` that `load` reads, without its number."""
    content = record.raw or json.dumps([record.leader, record.fields])
    notes = json.dumps(record.notes) if record.notes else None
    return record.identifier, record.flavour, notes, content


def load(database: sqlite3.Connection, number: int) -> Record:
    row = database.execute("SELECT flavour, notes, content FROM records WHERE id = ?", (number,))
    flavour, notes, content = row.fetchone()
    notes = tuple(Note(*note) for note in json.loads(notes)) if notes else ()
    if isinstance(content, bytes):
        return Record.lazy(content, flavour, notes)
    leader, fields = json.loads(content)
    return Record(leader, [Field(*field) for field in fields], flavour, notes)


def withholding(target: Target) -> Options:
    """The options that drop a record's withheld fields, which no search or scan may reveal."""
    return Options(drop_fields=tuple(target.drop_fields), keep_staff=target.keep_staff)

"""Writes a MARC file into an index. It blocks, so the catalogue runs it in a thread.

This thread cuts the file into batches and writes their rows, in the file's order. For a large file,
other processes make the rows (`entries`), which is most of the work.
"""

import contextlib
import logging
import sqlite3
import threading
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from adapters import parallel
from adapters.embedded import entries, ranker, store
from adapters.embedded.entries import Batch, Entries
from adapters.embedded.errors import EmptyFile
from adapters.embedded.postings import Postings
from adapters.embedded.store import FOR_RANKING, TABLES
from adapters.target import Target
from crosswalks.errors import TargetError
from crosswalks.formats.pieces import in_batches
from crosswalks.formats.stream import read_file, read_folder, read_pieces

log = logging.getLogger(__name__)

_MOST_FAULTS_LOGGED = 20
_MOST_JOBS = 4
"""SQLite takes the rows no faster than this many make them."""
_COUNT_HEADING = (
    "INSERT INTO headings VALUES (?, ?, ?, {0}) ON CONFLICT DO UPDATE SET hits = hits + {0}"
)
_WITHDRAWN = """
SELECT id, agency FROM records CROSS JOIN deletions USING (control_number) WHERE id < position
"""


def build(
    path: Path, target: Target, stamp: str, database: sqlite3.Connection, stop: threading.Event
) -> None:
    """Index a file or a folder in an empty database. Memory grows by a few bytes a record."""
    database.executescript(store.SCHEMA)
    writer = _Writer(database, target, stop)
    transform = target.stylesheet.transform if target.stylesheet else None
    read = partial(read_pieces, flavour=target.flavour, charset=target.charset, transform=transform)
    if path.is_dir():
        pieces = read_folder(path, store.files_in(path, target), read)
    else:
        pieces = read_file(path, read)
    make = partial(entries.of_pieces, store.withholding(target))
    jobs = min(parallel.usable_cores(), _MOST_JOBS)
    try:
        with contextlib.closing(parallel.map_in_order(make, in_batches(pieces), jobs)) as batches:
            writer.add_all(batches)
    except parallel.WorkerDied as error:
        raise TargetError(f"cannot index the file of target {target.name}: {error}") from None
    writer.finish()
    database.execute("INSERT INTO source VALUES (?)", (stamp,))
    database.commit()


class _Writer:
    """A record's number is its place in the file, where unreadable and deleted ones count too."""

    def __init__(self, database: sqlite3.Connection, target: Target, stop: threading.Event) -> None:
        self._database, self._target, self._stop = database, target, stop
        self._title_lengths = bytearray(1)
        self._read = self._added = self._deletions = self._faults = self._doubts = 0
        self._first_fault = ""
        database.execute(
            "CREATE TEMP TABLE deletions (position INTEGER, control_number TEXT, agency TEXT,"
            " PRIMARY KEY (control_number, position))"
        )

    def add_all(self, batches: Iterable[Batch]) -> None:
        for batch in batches:
            self._add(batch)
        if not (self._added or self._deletions):
            file = f"the file of target {self._target.name}"
            if self._faults:
                raise TargetError(f"{file} holds no MARC record: {self._first_fault}")
            raise EmptyFile(f"{file} is empty")

    def finish(self) -> None:
        execute = self._database.execute
        withdrawn = self._withdraw() if self._deletions else 0
        for table in TABLES:
            self._check_stop()
            execute(f"INSERT INTO {table} ({table}) VALUES ('optimize')")
            execute(f"CREATE VIRTUAL TABLE temp.{table}_counts USING fts5vocab(main, {table}, col)")
            execute(
                f"INSERT INTO vocabulary SELECT col, term, doc FROM {table}_counts"
                f" WHERE col NOT IN {tuple(FOR_RANKING)}"
            )
        Postings(self._database).store_common(self._check_stop)
        ranker.store_title_lengths(self._database, bytes(self._title_lengths))
        counts = (self._added - withdrawn, self._deletions + withdrawn, self._faults)
        log.info(
            "target %s: %d records indexed, %d deleted, %d unreadable", self._target.name, *counts
        )

    def _add(self, batch: Batch) -> None:
        before, made = self._read, batch.entries
        for place, fault in batch.faults:
            self._faults += 1
            self._first_fault = self._first_fault or fault
            if self._faults <= _MOST_FAULTS_LOGGED:
                name = self._target.name
                log.warning("target %s leaves out record %d: %s", name, before + place, fault)
        for place, doubt in batch.doubts:
            self._doubts += 1
            if self._doubts <= _MOST_FAULTS_LOGGED:
                log.warning("target %s, record %d: %s", self._target.name, before + place, doubt)
        self._database.executemany(
            "INSERT INTO deletions VALUES (?, ?, ?)",
            [(before + place, *rest) for place, *rest in batch.deletions],
        )
        numbers = [before + place for place in made.places]
        self._database.executemany(
            "INSERT INTO records VALUES (?, ?, ?, ?, ?)", _numbered(numbers, made.rows)
        )
        self._index(numbers, made, removing=False)
        self._title_lengths += bytes(batch.size)
        for number, length in zip(numbers, made.title_lengths, strict=True):
            self._title_lengths[number] = length
        self._read += batch.size
        self._added += len(numbers)
        self._deletions += len(batch.deletions)

    def _withdraw(self) -> int:
        """Remove each record that a later deletion names, unless they are of different agencies."""
        removed = last = 0
        options = store.withholding(self._target)
        for number, agency in self._database.execute(_WITHDRAWN + " ORDER BY id"):
            record = store.load(self._database, number)
            if number != last and len({agency, entries.agency(record)} - {""}) < 2:
                self._index([number], entries.of_records(options, {1: record}), removing=True)
                removed, last = removed + 1, number
        self._database.execute("DELETE FROM headings WHERE hits = 0")
        return removed

    def _index(self, numbers: list[int], made: Entries, removing: bool) -> None:
        """Enter records' words and headings. FTS5 needs the same words again to remove them."""
        self._check_stop()
        command = "'delete'" if removing else "NULL"
        for table, columns in TABLES.items():
            self._database.executemany(
                f"INSERT INTO {table} ({table}, rowid, {', '.join(columns)})"
                f" VALUES ({command}, ?{', ?' * len(columns)})",
                _numbered(numbers, made.words[table]),
            )
        self._database.executemany(_COUNT_HEADING.format(-1 if removing else 1), made.headings)

    def _check_stop(self) -> None:
        if self._stop.is_set():
            raise TargetError("the catalogue closed while its file was being indexed")


def _numbered(numbers: list[int], rows: Iterable[Iterable[object]]) -> list[tuple[object, ...]]:
    return [(number, *row) for number, row in zip(numbers, rows, strict=True)]

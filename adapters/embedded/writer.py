"""Writes a MARC file into an index. It blocks, so the catalogue runs it in a thread."""

import logging
import sqlite3
import threading
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from adapters.embedded import store
from adapters.embedded.errors import EmptyFile
from adapters.embedded.store import FIELD_BOUNDARY, HEADINGS, JOINED_PREFIX, TABLES
from adapters.target import Target
from crosswalks.charsets.detect import doubt_about
from crosswalks.errors import RecordError, TargetError
from crosswalks.formats.stream import read_folder, read_path, read_records
from crosswalks.record import MARC21, Record
from crosswalks.search.index_fields import TITLE_PROPER, indexed_text
from crosswalks.search.keys import searchable
from crosswalks.search.patterns import is_arabic, joined_runs
from crosswalks.text import nonfiling

log = logging.getLogger(__name__)

_MOST_FAULTS_LOGGED = 20
_BATCH_RECORDS = 100
_BETWEEN_FIELDS = f" {FIELD_BOUNDARY} "
_COUNT_HEADING = (
    "INSERT INTO headings VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET hits = hits + excluded.hits"
)
_WITHDRAWN = """
SELECT id, agency FROM records CROSS JOIN deletions USING (control_number) WHERE id < position
"""


def build(
    path: Path, target: Target, stamp: str, database: sqlite3.Connection, stop: threading.Event
) -> None:
    """Index a file or a folder in an empty database, in constant memory but for a byte a record."""
    database.executescript(store.SCHEMA)
    writer = _Writer(database, target, stop)
    transform = target.stylesheet.transform if target.stylesheet else None
    read = partial(
        read_records, flavour=target.flavour, charset=target.charset, transform=transform
    )
    if path.is_dir():
        writer.add_all(read_folder(path, store.files_in(path, target), read))
    else:
        writer.add_all(read_path(path, read))
    writer.finish()
    database.execute("INSERT INTO source VALUES (?)", (stamp,))
    database.commit()


class _Writer:
    def __init__(self, database: sqlite3.Connection, target: Target, stop: threading.Event) -> None:
        self._database, self._target, self._stop = database, target, stop
        self._title_lengths = bytearray(1)
        self._added = self._deletions = self._faults = 0
        database.execute(
            "CREATE TEMP TABLE deletions (control_number TEXT, position INTEGER, agency TEXT,"
            " PRIMARY KEY (control_number, position))"
        )

    def add_all(self, records: Iterable[Record | RecordError]) -> None:
        name, first_fault, doubted = self._target.name, "", 0
        batch: dict[int, Record] = {}
        for number, record in enumerate(records, 1):
            self._title_lengths.append(0)
            if isinstance(record, RecordError):
                self._faults += 1
                first_fault = first_fault or str(record)
                if self._faults <= _MOST_FAULTS_LOGGED:
                    log.warning("target %s leaves out record %d: %s", name, number, record)
            elif _is_deleted(record):
                self._deletions += 1
                row = (record.identifier or None, number, _agency(record))
                self._database.execute("INSERT INTO deletions VALUES (?, ?, ?)", row)
            else:
                batch[number] = record
                if record.notes and (doubt := doubt_about(record)):
                    doubted += 1
                    if doubted <= _MOST_FAULTS_LOGGED:
                        log.warning("target %s, record %d: %s", name, number, doubt)
            if number % _BATCH_RECORDS == 0:
                self._add(batch)
                batch = {}
        self._add(batch)
        if not (self._added or self._deletions):
            if self._faults:
                raise TargetError(f"the file of target {name} holds no MARC record: {first_fault}")
            raise EmptyFile(f"the file of target {name} is empty")

    def finish(self) -> None:
        execute = self._database.execute
        withdrawn = self._withdraw() if self._deletions else 0
        for table in TABLES:
            execute(f"INSERT INTO {table} ({table}) VALUES ('optimize')")
            execute(f"CREATE VIRTUAL TABLE temp.{table}_counts USING fts5vocab(main, {table}, col)")
            execute(
                f"INSERT INTO vocabulary SELECT col, term, doc FROM {table}_counts WHERE col != ?",
                (TITLE_PROPER,),
            )
        execute("INSERT INTO title_lengths VALUES (?)", (self._title_lengths,))
        counts = (self._added - withdrawn, self._deletions + withdrawn, self._faults)
        log.info(
            "target %s: %d records indexed, %d deleted, %d unreadable", self._target.name, *counts
        )

    def _add(self, batch: dict[int, Record]) -> None:
        rows = [store.row_of(*each) for each in batch.items()]
        self._database.executemany("INSERT INTO records VALUES (?, ?, ?, ?, ?)", rows)
        self._index(batch, removing=False)
        self._added += len(batch)

    def _withdraw(self) -> int:
        """Remove each record that a later deletion names, unless they are of different agencies."""
        removed = last = 0
        for number, agency in self._database.execute(_WITHDRAWN + " ORDER BY id"):
            record = store.load(self._database, number)
            if number != last and len({agency, _agency(record)} - {""}) < 2:
                self._index({number: record}, removing=True)
                removed, last = removed + 1, number
        self._database.execute("DELETE FROM headings WHERE hits = 0")
        return removed

    def _index(self, batch: dict[int, Record], removing: bool) -> None:
        """Enter the records' words and headings. FTS5 needs the same words again to remove them.

        All the records take one step before any takes the next, as in `render_all`.
        """
        if self._stop.is_set():
            raise TargetError("the catalogue closed while its file was being indexed")
        records = [store.visible_part(record, self._target) for record in batch.values()]
        texts = list(map(indexed_text, records))
        keys = dict(zip(batch, map(searchable, records, texts), strict=True))
        command = "'delete'" if removing else "NULL"
        for table, columns in TABLES.items():
            self._database.executemany(
                f"INSERT INTO {table} ({table}, rowid, {', '.join(columns)})"
                f" VALUES ({command}, ?{', ?' * len(columns)})",
                [
                    (number, *[_column(held[c]) if c in held else "" for c in columns])
                    for number, held in keys.items()
                ],
            )
        hits = -1 if removing else 1
        headings = [
            (name, folded, _display(text), hits)
            for held, its_texts in zip(keys.values(), texts, strict=True)
            for name in HEADINGS
            if name in held
            for folded, text in dict(zip(held[name], its_texts[name], strict=False)).items()
            if folded
        ]
        self._database.executemany(_COUNT_HEADING, headings)
        for number, held in keys.items():
            lengths = [title.count(" ") + 1 for title in held.get(TITLE_PROPER, ())]
            self._title_lengths[number] = min([*lengths, 255])


def _is_deleted(record: Record) -> bool:
    """Leader/05. A MARC 21 authority also has codes for a heading that was split or replaced."""
    status, kind = record.leader[5:6], record.leader[6:7]
    return status == "d" or (status in ("s", "x") and (record.flavour, kind) == (MARC21, "z"))


def _agency(record: Record) -> str:
    return record.control("003").strip() if record.flavour == MARC21 else ""


def _column(fields: list[str]) -> str:
    if not fields:
        return ""
    text = _BETWEEN_FIELDS.join(fields)
    if text.isascii():
        return f"{FIELD_BOUNDARY} {text} {FIELD_BOUNDARY}"
    arabic = filter(is_arabic, fields)
    joined = [JOINED_PREFIX + run for each in arabic for _, run in joined_runs(each.split())]
    return " ".join([FIELD_BOUNDARY, text, FIELD_BOUNDARY, *joined])


def _display(heading: str) -> str:
    return nonfiling.strip(heading).rstrip(" /:;,=،")

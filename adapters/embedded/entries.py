"""Makes the rows of an index from records. It needs no database, so any process can do it."""

from collections.abc import Iterable
from typing import NamedTuple

from adapters.embedded import store
from adapters.embedded.store import FIELD_BOUNDARY, HEADINGS, JOINED_PREFIX, STARTS, TABLES
from crosswalks.charsets.detect import doubt_about
from crosswalks.errors import RecordError
from crosswalks.formats.pieces import Piece, finished
from crosswalks.options import Options
from crosswalks.record import MARC21, Record
from crosswalks.render import prepare
from crosswalks.search.index_fields import TITLE_PROPER, indexed_text
from crosswalks.search.keys import searchable
from crosswalks.search.patterns import is_arabic, joined_runs
from crosswalks.text import nonfiling

_BETWEEN_FIELDS = f" {FIELD_BOUNDARY} "


class Entries(NamedTuple):
    """What some records put into an index. All but `headings` go record by record."""

    places: list[int]
    """Where each stood in its batch, from 1."""
    rows: list[tuple[object, ...]]
    title_lengths: list[int]
    words: dict[str, list[list[str]]]
    """For each full-text table, the text of its columns."""
    headings: list[tuple[str, str, str]]
    """The index, the folded heading, and the heading as it is shown."""


class Batch(NamedTuple):
    """What a part of the file holds. Deletions and faults come with their places too."""

    size: int
    entries: Entries
    deletions: list[tuple[int, str | None, str]]
    """The control number and the agency."""
    faults: list[tuple[int, str]]
    doubts: list[tuple[int, str]]
    """Why a record's character set is uncertain."""


def of_pieces(options: Options, pieces: Iterable[Piece]) -> Batch:
    records, deletions, faults = {}, [], []
    results = list(finished(pieces))
    for place, result in enumerate(results, 1):
        if isinstance(result, RecordError):
            faults.append((place, str(result)))
        elif _is_deleted(result):
            deletions.append((place, result.identifier or None, agency(result)))
        else:
            records[place] = result
    doubts = [(place, doubt) for place, each in records.items() if (doubt := doubt_about(each))]
    return Batch(len(results), of_records(options, records), deletions, faults, doubts)


def of_records(options: Options, records: dict[int, Record]) -> Entries:
    """All the records take one step before any takes the next, as in `render_all`."""
    rows = list(map(store.row_of, records.values()))
    visible = [prepare(record, None, options) for record in records.values()]
    texts = list(map(indexed_text, visible))
    keys = list(map(searchable, visible, texts))
    words = [_columns(held) for held in keys]
    headings = [
        (name, folded, _display(text))
        for held, its_texts in zip(keys, texts, strict=True)
        for name in HEADINGS
        if name in held
        for folded, text in dict(zip(held[name], its_texts[name], strict=False)).items()
        if folded
    ]
    return Entries(
        list(records),
        rows,
        [min([254, *[t.count(" ") for t in held.get(TITLE_PROPER, ())]]) + 1 for held in keys],
        {
            table: [[text.get(column, "") for column in columns] for text in words]
            for table, columns in TABLES.items()
        },
        headings,
    )


def agency(record: Record) -> str:
    return record.control("003").strip() if record.flavour == MARC21 else ""


def _is_deleted(record: Record) -> bool:
    """Leader/05. A MARC 21 authority also has codes for a heading that was split or replaced."""
    status, kind = record.leader[5:6], record.leader[6:7]
    return status == "d" or (status in ("s", "x") and (record.flavour, kind) == (MARC21, "z"))


def _columns(keys: dict[str, list[str]]) -> dict[str, str]:
    found = {}
    for index, fields in keys.items():
        if fields:
            text = f"{FIELD_BOUNDARY} {_BETWEEN_FIELDS.join(fields)} {FIELD_BOUNDARY}"
            found[index] = text if text.isascii() else " ".join([text, *_joined_words(fields)])
    for index, column in STARTS.items():
        found[column] = " ".join([field.partition(" ")[0] for field in keys.get(index, ())])
    return found


def _joined_words(fields: list[str]) -> list[str]:
    arabic = filter(is_arabic, fields)
    return [JOINED_PREFIX + run for each in arabic for _, run in joined_runs(each.split())]


def _display(heading: str) -> str:
    return nonfiling.strip(heading).rstrip(" /:;,=،")

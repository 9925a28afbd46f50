"""Reading and writing one ISO 2709 record.

There are two ways to read. A well-formed UTF-8 record is checked but not taken apart, and goes out
again as the bytes that came in: that saves 50 µs a record, a fifth of a request. Any other record
is decoded and repaired field by field, with a note for each repair.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeVar

from crosswalks import charsets
from crosswalks import flavour as flavours
from crosswalks.charsets import ISO5427, MARC8, UTF8, detect, references, shifts
from crosswalks.charsets.guess import ADVICE, NO_CLUES, Clues, introduce
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import RecordError, RecordTooLarge, UnknownCharset
from crosswalks.flavour import AUTO
from crosswalks.formats import blank_signs, charset_labels
from crosswalks.formats.iso2709 import directory, oversize
from crosswalks.formats.iso2709.directory import MAX_FIELD, MAX_RECORD, Layout
from crosswalks.formats.normalization import encode_fields, normalise, normalise_bytes
from crosswalks.formats.pieces import Deferred, Piece, finished
from crosswalks.formats.repair import mend_fields, mend_leader
from crosswalks.record import (
    ENTRY,
    FIELD_END,
    LEADER_LENGTH,
    MARC21,
    RECORD_END,
    UNIMARC,
    UNIMARC_FAMILY,
    Field,
    Note,
    Record,
    tags_of,
)

PADDING = b"\x00\t\n\r\x1a\xef\xbb\xbf"
"""What files have between records: line ends, block padding, byte-order marks."""

EBCDIC_LEADER = re.compile(rb"[\xf0-\xf9]{5}[\x40-\xff]{7}[\xf0-\xf9]{5}")
IN_EBCDIC = f"the character set cannot be told, but may be EBCDIC, such as cp037: {ADVICE}"

LOOK_AHEAD = 24
"""How many records are weighed together before the first of them is decoded."""

_Made = TypeVar("_Made")
_third_byte = itemgetter(2)


class _Undecoded(NamedTuple):
    """A record that has been taken apart, with what it says of its character set."""

    layout: Layout
    leader: str
    flavour: str
    body: bytes
    label: str | None
    clues: Clues
    notes: list[Note]
    flavour_notes: tuple[Note, ...]


def read(
    data: bytes, flavour: str = AUTO, charset: str = AUTO, neighbours: Neighbours | None = None
) -> Record:
    """One record, in Unicode and labelled so. Raises RecordError."""
    parsed = _parse(data, flavour, charset, neighbours)
    return parsed if isinstance(parsed, Record) else _decode(parsed, charset)


def read_together(
    records: Sequence[bytes], flavour: str, charset: str, neighbours: Neighbours
) -> list[Record | RecordError]:
    """Records from one source, each as `read` gives it or as its error.

    Where a character set has to be guessed, the records around count, and so do the `neighbours`
    from earlier calls.
    """
    return list(finished(pieces_together(records, flavour, charset, neighbours)))


def pieces_together(
    records: Sequence[bytes], flavour: str, charset: str, neighbours: Neighbours
) -> list[Piece]:
    """As `read_together`, but once a record's set is guessed, decoding it is deferred."""
    results: list[Piece] = []
    for start in range(0, len(records), LOOK_AHEAD):
        batch = records[start : start + LOOK_AHEAD]
        parsed = [_outcome(_parse, data, flavour, charset, neighbours) for data in batch]
        for each in parsed if charset == AUTO else ():
            if isinstance(each, _Undecoded) and detect.needs_guessing(each.body):
                introduce(each.body, None if each.label == UTF8 else each.label, each.clues)
        for data, each in zip(batch, parsed, strict=True):
            if (
                neighbours
                and (usual := neighbours.leader())
                and detect.reads_better_in(usual, data)
            ):
                results.append(_outcome(read, data, flavour, usual))  # It is UTF-8 only by chance.
            else:
                results.append(
                    _outcome(_guessed, each, charset) if isinstance(each, _Undecoded) else each
                )
    return results


def _guessed(record: _Undecoded, charset: str) -> Record | Deferred:
    """Raises RecordError."""
    if charset == AUTO and not _decode_shifts(record, charset):
        clues = detect.without_neighbours(record.body, record.label, record.clues)
        if clues is not None:
            return Deferred(_decode, (record._replace(clues=clues), charset), len(record.body))
    return _decode(record, charset)


def _outcome(step: Callable[..., _Made], *arguments: object) -> _Made | RecordError:
    try:
        return step(*arguments)
    except RecordError as error:
        return error.with_traceback(None)


def _parse(
    data: bytes, named: str, charset: str, neighbours: Neighbours | None
) -> Record | _Undecoded:
    """The record if it is well-formed UTF-8, or else its parts. Raises RecordError."""
    layout = directory.parse_strict(data)
    if layout and (record := _read_lazily(data, layout, named, charset)):
        return record
    notes: list[Note] = []
    if layout is None:
        if EBCDIC_LEADER.match(data):
            raise UnknownCharset(IN_EBCDIC)
        data = data.lstrip(PADDING).rstrip(PADDING[:5] + b" ")
        layout = (
            directory.parse_strict(data)
            or _unwrapped(data, notes)
            or directory.parse_lenient(data, notes)
        )
    leader = mend_leader(layout.leader.decode("latin-1"), notes)
    body = FIELD_END.join(layout.fields)
    if RECORD_END in body:
        body = body.replace(RECORD_END, b" ")
        notes.append(Note("repaired", "LDR", "a stray record terminator was blanked"))
    flavour, flavour_notes = _flavour(leader, layout, body + FIELD_END, named)
    label = charset_labels.read(leader, _general_data(layout), flavour)
    clues = NO_CLUES
    if not detect.is_utf8(body):
        clues = charset_labels.clues(layout.tags, layout.fields, flavour, neighbours)
    return _Undecoded(layout, leader, flavour, body, label, clues, notes, flavour_notes)


def _unwrapped(data: bytes, notes: list[Note]) -> Layout | None:
    """The parts of a record that some tool broke into lines; `None` if it is not one."""
    if layout := directory.parse_strict(data.translate(None, b"\r\n")):
        notes.append(Note("repaired", "LDR", "line ends inside the record were removed"))
    return layout


def _read_lazily(data: bytes, layout: Layout, named: str, charset: str) -> Record | None:
    """The record as its own bytes, relabelled if need be; `None` if it needs `_decode`."""
    if not (detect.is_plain_utf8(data) and _is_well_formed(layout)):
        return None
    if data.find(RECORD_END) != len(data) - 1:
        return None
    if charset != AUTO and charsets.canonical(charset) != UTF8:
        return None
    leader = layout.leader.decode()
    flavour, notes = _flavour(leader, layout, data, named)
    general = _general_data(layout) if flavour in UNIMARC_FAMILY else ""
    if blank_signs.are_suspected(layout.leader, layout.tags, layout.fields, general):
        return None
    label = charset_labels.read(leader, general, flavour)
    if label == UTF8:
        return Record.lazy(data, flavour, notes)
    if b"&#x" in data or not general.isascii():
        return None
    if general and data.isascii() and (label == ISO5427 or b"\x0e" in data):
        return None  # Seven bits may hold Cyrillic or Greek.
    if flavour == MARC21:
        data = b"%ba%b" % (data[:9], data[10:])
    elif general:
        relabelled = charset_labels.general_data(general, UTF8).encode()
        at = layout.tags.index(b"100")
        entry = LEADER_LENGTH + ENTRY * at
        start = int(data[12:17]) + int(data[entry + 7 : entry + ENTRY])
        data = data[:start] + relabelled + data[start + len(relabelled) :]
    return Record.lazy(
        data, flavour, notes if data.isascii() else notes + detect.mislabelled(label)
    )


def _flavour(leader: str, layout: Layout, data: bytes, named: str) -> tuple[str, tuple[Note, ...]]:
    """The flavour, and any note on it. It shows in ASCII, so it is told before decoding."""
    flavour = flavours.obvious(leader, layout.tags, data)
    if flavour is not None and named in (AUTO, flavour) and b"\x1f" not in layout.fields[0]:
        return flavour, ()
    undecoded = zip(_latin1(layout.tags), _latin1(layout.fields), strict=True)
    return flavours.settle(leader, list(undecoded), named)


def _latin1(parts: Sequence[bytes]) -> list[str]:
    return FIELD_END.join(parts).decode("latin-1").split("\x1e")


def _general_data(layout: Layout) -> str:
    """UNIMARC's field 100, which holds the label."""
    tags = layout.tags
    return layout.fields[tags.index(b"100")].decode("latin-1") if b"100" in tags else ""


def _is_well_formed(layout: Layout) -> bool:
    """Control fields come first, and every other field has two indicators and a subfield."""
    leader, tags, fields, _ = layout
    if not (b"".join(tags).isalnum() and leader.isascii() and leader[20:23] == b"450"):
        return False
    controls = bisect_left(tags, b"010")
    try:
        thirds = bytes(map(_third_byte, fields[controls:]))
    except IndexError:
        return False
    return not thirds.strip(b"\x1f") and (not controls or max(tags[:controls]) < b"010")


def _decode(record: _Undecoded, charset: str) -> Record:
    """Decode and repair the record. Raises RecordError."""
    layout, leader, flavour, body, label, clues, notes, flavour_notes = record
    tags = _latin1(layout.tags)
    text, decoding = _decode_shifts(record, charset) or detect.decode(body, charset, label, clues)
    if layout.was_recoded and label == MARC8 and charset == AUTO:
        text, decoding = detect.repair_recoded_marc8(text) or (text, decoding)
    texts = text.split("\x1e")
    if len(texts) != len(tags):
        raise RecordError(f"the record is not in {charset}")
    fields = mend_fields(zip(tags, texts, strict=True), notes)
    if not fields:
        raise RecordError("the record has no fields")
    leader, fields = blank_signs.mend(leader, fields, flavour, notes)
    leader, fields = charset_labels.relabel(leader, fields, flavour, UTF8)
    return Record(leader, fields, flavour, (*notes, *flavour_notes, *decoding))


def _decode_shifts(record: _Undecoded, charset: str) -> detect.Decoded | None:
    """The text of a UNIMARC record that is in several ISO sets; `None` for any other."""
    if record.flavour != UNIMARC or record.label == UTF8:
        return None
    if charset != AUTO and charsets.canonical(charset) not in shifts.SETS.values():
        return None
    codes = charset_labels.unimarc_codes(_general_data(record.layout))
    tags, fields = record.layout.tags, record.body.split(FIELD_END)
    if len(tags) != len(fields) or not shifts.apply_to(codes, tags, fields):
        return None
    text = "\x1e".join(shifts.decode(codes, tags, fields))
    return detect.Decoded(text, detect.unreadable(text.count("\ufffd"), "in the labelled sets"))


def write(record: Record, charset: str = UTF8, normalization: str = "NFC") -> bytes:
    """The record's bytes, labelled with their character set. Raises as `write_noting` does."""
    return write_noting(record, charset, normalization)[0]


def write_noting(
    record: Record, charset: str = UTF8, normalization: str = "NFC"
) -> tuple[bytes, tuple[Note, ...]]:
    """The record's bytes, and notes on what had to change to fit them.

    Raises RecordTooLarge, or RecordError for content that ISO 2709 cannot carry.
    """
    if charset != UTF8:
        charset = charsets.canonical(charset)
    raw = record.raw
    if raw is not None and charset == UTF8:
        normal = normalise_bytes(raw, normalization)
        if normal is raw:
            return raw, ()
        # Not splitting the fields saves 50 µs on each record with separate accents: a third of
        # the MARC 21 corpus, and so 7% of a request.
        if len(normal) <= MAX_FIELD:
            _, *parts, _ = normal.split(FIELD_END)
            return _join(record.leader, record.flavour, tags_of(raw, len(parts)), parts), ()
    leader, fields = charset_labels.relabel(record.leader, record.fields, record.flavour, charset)
    tags, parts, notes = _encode(fields, charset, normalization)
    if max(map(len, parts)) >= MAX_FIELD:
        fields, splitting = _split(fields, record.flavour, charset, normalization)
        tags, parts, notes = _encode(fields, charset, normalization)
        notes += splitting
    return _join(leader, record.flavour, tags, parts), notes


def _encode(
    fields: list[Field], charset: str, normalization: str
) -> tuple[Sequence[bytes], list[bytes], tuple[Note, ...]]:
    """The tags and the fields as bytes, and notes on the characters that had no code."""
    tags, body = encode_fields(fields, normalization)
    if charset == UTF8:
        return tags, body.split(FIELD_END), ()
    if not charsets.extends_ascii(charset):
        raise RecordError(f"ISO 2709 cannot be written in {charset}")
    body, referenced, respelled = references.encode(body.decode(), charset)
    parts = body.split(FIELD_END)
    notes = []
    if referenced:
        detail = f"no code in {charset}, so written as &#x...; references: {referenced}"
        notes.append(Note("parked", "charset", detail))
    if respelled:
        notes.append(Note("guessed", "charset", f"no code in {charset}, so respelled: {respelled}"))
    return tags, parts, tuple(notes)


def _split(
    fields: list[Field], flavour: str, charset: str, normalization: str
) -> tuple[list[Field], tuple[Note, ...]]:
    """The fields with each overlong one split, and a note for each. Raises RecordTooLarge."""

    def measure(text: str) -> int:
        if charset == UTF8:
            return len(normalise(text, normalization).encode())
        return len(references.encode(text, charset).data)

    _check_size(sum(measure(field.text) for field in fields))
    fitting, notes = [], []
    for field in fields:
        parts = oversize.split(field, flavour, measure)
        fitting += parts
        if len(parts) > 1:
            detail = f"over {MAX_FIELD:,} bytes, so split into {len(parts)} fields"
            notes.append(Note("repaired", field.tag, detail))
    return fitting, tuple(notes)


def _check_size(size: int) -> None:
    if size > MAX_RECORD:
        raise RecordTooLarge(
            f"the record needs {size:,} bytes, and ISO 2709 allows {MAX_RECORD:,};"
            " XML has no such limit"
        )


def _join(leader: str, flavour: str, tags: Sequence[bytes], parts: list[bytes]) -> bytes:
    """The whole record, with a new directory and the leader's numbers set."""
    body = FIELD_END.join(parts)
    base = LEADER_LENGTH + ENTRY * len(tags) + 1
    size = base + len(body) + 2
    _check_size(size)
    entries = directory.build(tags, parts)
    if len(entries) != ENTRY * len(tags) or len(leader) != LEADER_LENGTH:
        raise RecordError("the leader or a tag has the wrong length")
    ending = "4500" if flavour == MARC21 else f"450{leader[23]}"
    if flavour == flavours.INTERMARC:
        ending = f"45{leader[22:]}"  # It keeps codes of its own there.
    head = f"{size:05d}{leader[5:10]}22{base:05d}{leader[17:20]}{ending}"
    return b"%b%b\x1e%b\x1e\x1d" % (head.encode("ascii", "replace"), entries, body)

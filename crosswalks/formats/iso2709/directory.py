"""The directory of an ISO 2709 record: checked, built, or worked around where it is wrong.

A record is a leader of 24 bytes, a directory, and the fields, each with a terminator. A directory
entry has a tag (3 bytes), the field's length (4) and its start (5). `parse_strict` splits the
record at its terminators, and accepts it if building the directory anew gives the same bytes.
`parse_lenient` reads any other: by the directory's addresses if they hold, counted in bytes or in
characters, and otherwise by the terminators alone.

The directory is handled by column rather than by entry, here in `build` and in `record.tags_of`,
with its numerals cached. Together that saves about 15 µs a record, 4% of `convert`.
"""

import re
from collections.abc import Sequence
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from crosswalks.errors import RecordError
from crosswalks.formats import identify
from crosswalks.record import ENTRY, FIELD_END, LEADER_LENGTH, RECORD_END, Note, tags_of

MAX_FIELD = 9_999
MAX_RECORD = 99_999

_ENTRY = re.compile(rb"(...)([\d ]{4})([\d ]{5})", re.DOTALL)


class _Numerals(dict[int, bytes]):
    """Numbers as zero-padded bytes of one width, cached up to `MAX_FIELD`."""

    def __init__(self, width: int) -> None:
        self._width = width

    def __missing__(self, number: int) -> bytes:
        numeral = b"%0*d" % (self._width, number)
        if number <= MAX_FIELD:
            self[number] = numeral
        return numeral


_length, _start = _Numerals(4).__getitem__, _Numerals(5).__getitem__


class Layout(NamedTuple):
    """A record's parts, not yet decoded. The fields have no terminators."""

    leader: bytes
    tags: Sequence[bytes]
    fields: list[bytes]
    was_recoded: bool = False
    """The directory counts characters: a tool made the bytes UTF-8 and left it as it was."""


def build(tags: Sequence[bytes], fields: Sequence[bytes]) -> bytes:
    """The directory for these fields, which have no terminators yet."""
    sizes = [len(field) + 1 for field in fields]
    entries = [b""] * (3 * len(sizes))
    entries[0::3] = tags
    entries[1::3] = map(_length, sizes)
    entries[2::3] = map(_start, accumulate(sizes[:-1], initial=0))
    return b"".join(entries)


def parse_strict(data: bytes) -> Layout | None:
    """The record's parts if every length and address in it is right, and otherwise `None`."""
    fields = data.split(FIELD_END)
    head = fields[0]
    if len(fields) < 3 or fields.pop() != RECORD_END:
        return None
    del fields[0]
    if (
        len(head) != LEADER_LENGTH + ENTRY * len(fields)
        or head[:5] != _start(len(data))
        or head[10:17] != b"22" + _start(len(head) + 1)
    ):
        return None
    tags = tags_of(head, len(fields))
    if head[LEADER_LENGTH:] != build(tags, fields):
        return None
    return Layout(head[:LEADER_LENGTH], tags, fields)


def parse_lenient(data: bytes, notes: list[Note]) -> Layout:
    """The parts of any other record, as far as they are certain. Raises RecordError."""
    head, found, body = data.partition(FIELD_END)
    if not found and head[:5].isdigit() and head[12:17].isdigit():
        raise RecordError(f"cut short at {len(data)} of its {int(head[:5])} bytes")
    if not found or len(head) < LEADER_LENGTH + ENTRY - 3:
        raise RecordError(f"no ISO 2709 leader and directory in {identify.quoted(data)}")
    ended = body.endswith(RECORD_END)
    body = body.removesuffix(RECORD_END)
    if body and not body.endswith(FIELD_END) and ended:
        body += FIELD_END
    for split in _leader_lengths(head):
        leader, directory = head[:split], head[split:]
        parts = _by_addresses(directory, body, "latin-1", notes)
        recoded = None if parts else _by_addresses(directory, body, "utf-8", notes)
        if parts := parts or recoded or _by_terminators(directory, body, notes):
            if not ended:
                notes.append(Note("repaired", "LDR", "the record terminator was missing"))
            elif leader[:5] != _start(len(data)) or leader[12:17] != _start(len(head) + 1):
                notes.append(Note("repaired", "LDR", "the length or base address was wrong"))
            return Layout(leader, *parts, was_recoded=bool(recoded))
    raise _error_for(head, body, ended)


def _leader_lengths(head: bytes) -> list[int]:
    """24, or where the directory begins in a record whose leader lost or gained a few bytes."""
    aligned = LEADER_LENGTH + (len(head) + ENTRY // 2) % ENTRY - ENTRY // 2
    if aligned != LEADER_LENGTH and head[aligned + 7 : aligned + ENTRY] == b"00000":
        return [LEADER_LENGTH, aligned]
    return [LEADER_LENGTH]


def _entries(directory: bytes) -> list[tuple[bytes, int, int]]:
    """Tag, length and start of each entry; nothing unless all are well-formed."""
    found = _ENTRY.findall(directory)
    if len(found) * ENTRY != len(directory):
        return []
    try:
        return [(tag, int(length), int(start)) for tag, length, start in found]
    except ValueError:
        return []


_Parts = tuple[list[bytes], list[bytes]]


def _by_addresses(directory: bytes, body: bytes, unit: str, notes: list[Note]) -> _Parts | None:
    """Follow a directory whose every entry spans whole fields, in whatever order they lie.

    Its numbers count the characters of the encoding `unit`; in Latin-1, those are the bytes.
    """
    entries = _entries(directory)
    try:
        text = body.decode(unit)
    except UnicodeDecodeError:
        return None
    if not entries or sum(length for _, length, _ in entries) > len(text):
        return None
    for _, length, start in entries:
        if not length or text[start + length - 1 : start + length] != "\x1e":
            return None
        if start and text[start - 1] != "\x1e":
            return None
    if unit == "utf-8":
        notes.append(Note("repaired", "LDR", "the directory counted characters, not bytes"))
    tags, fields = [], []
    claimed = 0
    for tag, length, start in entries:
        for field in _fields_of_entry(tag, text[start : start + length - 1].encode(unit), notes):
            tags.append(tag)
            fields.append(field)
    for _, length, start in [*sorted(entries, key=itemgetter(2)), (b"", 0, len(text))]:
        if rest := text[claimed:start].strip("\x00\x1e \r\n"):
            notes.append(Note("dropped", "LDR", f"data that no entry names: {rest[:200]!r}"))
        claimed = max(claimed, start + length)
    return tags, fields


def _fields_of_entry(tag: bytes, data: bytes, notes: list[Note]) -> list[bytes]:
    """One field, unless the entry spans terminators and what follows one starts with a new $a."""
    first, *others = data.split(FIELD_END)
    fields = [first]
    for piece in others:
        if piece[2:4] == b"\x1fa":
            fields.append(piece)
        else:
            fields[-1] += piece[2:] if piece.startswith(b"  \x1f") else piece
    if others:
        notes.append(Note("repaired", tag.decode("latin-1"), "a stray field terminator"))
    return fields


def _by_terminators(directory: bytes, body: bytes, notes: list[Note]) -> _Parts | None:
    """Pair the tags with the terminated fields, if there are as many of each."""
    *fields, rest = body.split(FIELD_END)
    if rest.strip() or not fields:
        return None
    tags = _tags_of_damaged(directory, fields)
    if tags is None:
        return None
    notes.append(Note("repaired", "LDR", "the directory was wrong; fields read by terminators"))
    entries = _entries(directory)
    starts = [start for _, _, start in entries]
    if len(body) <= MAX_RECORD and len(set(starts)) == len(tags) and starts != sorted(starts):
        stored = sorted(range(len(tags)), key=starts.__getitem__)
        if all(
            entries[at][1] <= 4 * len(field) + 4 for at, field in zip(stored, fields, strict=True)
        ):
            fields = [field for _, field in sorted(zip(stored, fields, strict=True))]
    return tags, fields


def _tags_of_damaged(directory: bytes, fields: list[bytes]) -> list[bytes] | None:
    """The tags of a directory whose numbers are wrong or overflow; `None` if it is unreadable."""
    if len(directory) == ENTRY * len(fields):
        tags = [directory[at : at + 3] for at in range(0, len(directory), ENTRY)]
        return tags if sum(map(bytes.isalnum, tags)) * 2 > len(tags) else None
    tags, at, start = [], 0, 0
    for field in fields:
        tags.append(directory[at : at + 3])
        at += 3 + len(_length(len(field) + 1)) + len(_start(start))
        start += len(field) + 1
    return tags if at == len(directory) else None


def _error_for(head: bytes, body: bytes, ended: bool) -> RecordError:
    """The error that says why the record cannot be read."""
    entries = _entries(head[LEADER_LENGTH:])
    name = ""
    if entries and entries[0][0] == b"001" and FIELD_END in body:
        name = f" (001 {body.partition(FIELD_END)[0][:40].decode('ascii', 'replace').strip()})"
    if not ended and head[:5].isdigit():
        size = len(head) + 1 + len(body)
        return RecordError(f"cut short at {size} of its {int(head[:5])} bytes{name}")
    if not entries:
        return RecordError(f"the directory is unreadable in {identify.quoted(head)}")
    return RecordError(
        f"the directory lists {len(entries)} fields but the data holds"
        f" {body.count(FIELD_END)}, at other addresses{name}"
    )

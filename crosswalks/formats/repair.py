"""Repairs that every reader makes once it has a record's leader and fields.

Only structure is repaired: the leader's length, tags, indicators, and text outside a subfield. Each
repair adds a `Note`, so that nothing changes silently.
"""

import re
from collections.abc import Iterable, Sequence

from crosswalks import flavour as flavours
from crosswalks.charsets import UTF8
from crosswalks.errors import RecordError
from crosswalks.formats import blank_signs, charset_labels
from crosswalks.record import (
    DELIMITER,
    LEADER_LENGTH,
    UNIMARC_FAMILY,
    Field,
    FieldNote,
    Note,
    Record,
)

DEFAULT_LEADER = "00000nam  2200000   4500"
_TAG = re.compile("[0-9A-Za-z]{3}")
_NUMERIC_TAGS = frozenset(f"{number:03}" for number in range(1000))
_USUAL_STARTS = frozenset(a + b + DELIMITER for a in " 0123456789" for b in " 0123456789")
"""A field that has both needs no repair. Testing for that first saves 30% of `mend_fields`."""
_NOT_PRINTABLE = re.compile("[^ -~]")
_SEPARATORS = dict.fromkeys(range(0x1D, 0x20), " ")


def without_separators(text: str) -> str:
    """The text with ISO 2709's three separators blanked, so that it cannot start a subfield."""
    return text if text.isprintable() else text.translate(_SEPARATORS)


def mend_leader(leader: str, notes: list[Note]) -> str:
    """The leader as 24 printable ASCII characters. A change is added to `notes`."""
    if not leader.strip():
        notes.append(Note("guessed", "LDR", "there is no leader; it is taken to be a book's"))
        return DEFAULT_LEADER
    mended = _NOT_PRINTABLE.sub(" ", leader)
    if len(mended) != LEADER_LENGTH:
        mended = _realign(mended)
    if mended != leader:
        notes.append(Note("repaired", "LDR", f"the leader was {leader[:40]!r}"))
    return mended


def _realign(leader: str) -> str:
    """Restore a leader that lost blanks in XML, going by `22` and the base address."""
    if found := re.fullmatch(
        r"\s*(\d{5})?\s*([a-z].{0,4}?)22(\d{5}| {1,5})(.{0,3}?)45.{0,2}\s*", leader
    ):
        length, codes, base, levels = found.groups("00000")
        ending = "4500" if leader.rstrip().endswith("4500") else "450 "
        return f"{length}{codes:5}22{base:5}{levels:3}{ending}"
    return leader.ljust(LEADER_LENGTH)[:LEADER_LENGTH]


def mend_fields(pairs: Iterable[tuple[str, str]], notes: list[Note]) -> list[Field]:
    """Fields with valid tags and two indicators. One whose tag cannot be mended is dropped.

    Each change is added to `notes`.
    """
    fields = []
    for pair in pairs:
        tag, text = pair
        if text[:3] in _USUAL_STARTS and tag in _NUMERIC_TAGS:
            fields.append(tuple.__new__(Field, pair))
            continue
        if not (len(tag) == 3 and tag.isascii() and tag.isalnum()):
            padded = tag.strip().replace(" ", "0").zfill(3)
            is_data_as_control = padded.startswith("00") and DELIMITER in text
            if not tag.strip() or not _TAG.fullmatch(padded) or is_data_as_control:
                shown = text.replace(DELIMITER, "$")
                notes.append(FieldNote("dropped", "LDR", f"a field tagged {tag!r}: {shown}"))
                continue
            notes.append(Note("repaired", padded, f"the tag was {tag!r}"))
            tag = padded
        if not tag.startswith("00") and (first := text.find(DELIMITER)) not in (2, -1):
            head = text[:first]
            if first <= 3 or not head[2:].strip():
                notes.append(Note("repaired", tag, f"the indicators were {head!r}"))
                text = f"{head[:2]:2}{text[first:]}"
        if text[2:3] == DELIMITER and not text[:2].isascii():
            notes.append(Note("repaired", tag, f"the indicators were {text[:2]!r}"))
            text = "".join(map(_narrow, text[:2])) + text[2:]
        fields.append(Field(tag, text))
    return fields


def _narrow(indicator: str) -> str:
    """An indicator that takes one byte: a digit of any script as that digit, and else a blank."""
    if indicator.isascii():
        return indicator
    return str(int(indicator)) if indicator.isdecimal() else " "


def with_subfields(record: Record) -> Record:
    """The record with all of each data field's text in subfields, and no empty field.

    ISO 2709 can carry text outside any subfield. XML, JSON and a crosswalk would lose it.
    """
    if record.raw is not None or _has_subfields(record.fields):
        return record
    notes = list(record.notes)
    fields = []
    for field in record.fields:
        head, delimiter, rest = field.text.partition(DELIMITER)
        if field.tag < "010" or (delimiter and len(head) <= 2):
            fields.append(field)
        elif not rest and (not head.strip() or (len(head) <= 2 and field.tag.isdigit())):
            notes.append(Note("dropped", field.tag, "the field is empty"))
        else:
            notes.append(Note("repaired", field.tag, "text with no subfield code is now in $a"))
            if not re.match(r"[\d ]{2}.", head) or (head.isdigit() and not rest):
                head = "  " + head
            fields.append(Field(field.tag, f"{head[:2]}{DELIMITER}a{head[2:]}{delimiter}{rest}"))
    return Record(record.leader, fields, record.flavour, tuple(notes))


def _has_subfields(fields: list[Field]) -> bool:
    return not [tag for tag, text in fields if text[2:3] != DELIMITER and tag >= "010"]


def assemble(
    leader: str, pairs: Iterable[tuple[str, str]], flavour: str, notes: list[Note]
) -> Record:
    """A record from text that is already decoded: XML, JSON, lines or pymarc's objects.

    Raises RecordError if no field is left.
    """
    leader = mend_leader(leader, notes)
    fields = mend_fields(pairs, notes)
    flavour, flavour_notes = flavours.settle(leader, fields, flavour)
    leader, fields = blank_signs.mend(leader, fields, flavour, notes)
    if flavour in UNIMARC_FAMILY:
        leader = leader[:20] + "450 "  # MARCXML's schema makes writers put MARC 21's here.
    leader, fields = charset_labels.relabel(leader, fields, flavour, UTF8)
    record = with_subfields(Record(leader, fields, flavour, (*notes, *flavour_notes)))
    if not record.fields:
        raise RecordError("the record has no fields")
    return record


def with_notes(record: Record, earlier: Sequence[Note]) -> Record:
    """The record, with notes on what was done to its container before it was read."""
    if not earlier:
        return record
    return Record(record.leader, record.fields, record.flavour, (*earlier, *record.notes))

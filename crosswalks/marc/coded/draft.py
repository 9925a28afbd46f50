"""A record's coded data while it is being translated."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from crosswalks.record import DELIMITER, Field, Note, NoteKind, Record, Subfield


class Coded(NamedTuple):
    leader: str
    fields: list[Field]
    notes: list[Note]
    parked: list[Field]
    """Source fields that say more than the other format can, to be kept whole in 886."""


class Draft:
    """The source's fields by tag, and what has been written from them so far."""

    __slots__ = ("by_tag", "fields", "homeless", "notes", "record")

    def __init__(self, record: Record, tags: Container[str]) -> None:
        self.record = record
        self.by_tag: dict[str, list[Field]] = {}
        for field in record.fields:
            if field.tag in tags:
                self.by_tag.setdefault(field.tag, []).append(field)
        self.fields: list[Field] = []
        self.notes: list[Note] = []
        self.homeless: set[str] = set()

    def first(self, tag: str, code: str) -> str:
        fields = self.by_tag.get(tag)
        return fields[0].first(code) if fields else ""

    def subfields(self, tag: str) -> list[Subfield]:
        """The non-empty subfields of every field with this tag, without linking data."""
        return [each for field in self.by_tag.get(tag, ()) for each in content(field)]

    def add(self, tag: str, indicators: str, subfields: Iterable[Subfield]) -> None:
        """Write a field, unless it would be empty or is there already."""
        field = Field.of(tag, indicators, subfields)
        if len(field.text) > len(indicators) and field not in self.fields[-8:]:
            self.fields.append(field)

    def park(self, tag: str) -> None:
        """Keep every source field with this tag, so that they come home together."""
        self.homeless.add(tag)

    def note(self, kind: NoteKind, tag: str, detail: str) -> None:
        self.notes.append(Note(kind, tag, detail))

    def finish(self, leader: str) -> Coded:
        parked = [field for tag in sorted(self.homeless) for field in self.by_tag[tag]]
        return Coded(leader, self.fields, self.notes, parked)


def content(field: Field) -> list[Subfield]:
    """A field's subfields, trimmed, without empty ones and linking or local data."""
    return [
        (part[0], value)
        for part in field.text.split(DELIMITER)[1:]
        if (value := part[1:].strip()) and part[0] not in "69"
    ]

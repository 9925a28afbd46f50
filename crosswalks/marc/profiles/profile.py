"""A profile: how a national format differs from plain UNIMARC.

It is four lists of steps. A step is a function that changes an `Edit`, a working copy of the
record. The steps run around the common rules, which therefore need to know only plain UNIMARC:

    national to MARC 21    `reading`, the common rules, `marc21`
    national to UNIMARC    `reading`, `unimarc`
    MARC 21 to national    the common rules, `writing`
    UNIMARC to national    `writing`
"""

from collections.abc import Callable, Container
from dataclasses import dataclass

from crosswalks import flavour
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC, Field, Note, NoteKind, Record, Subfield


class Edit:
    """A record being changed. `source` is the record that the conversion began with."""

    def __init__(self, record: Record, source: Record, options: Options) -> None:
        self.leader = record.leader
        self.fields = list(record.fields)
        self.notes = list(record.notes)
        self.source = source
        self.options = options

    def each(self, *tags: str) -> list[Field]:
        return [field for field in self.fields if field.tag in tags]

    def note(self, kind: NoteKind, tag: str, detail: str) -> None:
        if (note := Note(kind, tag, detail)) not in self.notes:
            self.notes.append(note)

    def set_leader(self, position: int, code: str) -> None:
        self.leader = self.leader[:position] + code + self.leader[position + 1 :]

    def add(self, field: Field) -> None:
        """Insert a field after the last one whose tag is no higher."""
        at = len(self.fields)
        while at and self.fields[at - 1].tag > field.tag:
            at -= 1
        self.fields.insert(at, field)

    def replace(self, old: Field, new: Field) -> None:
        if old.tag == new.tag:
            self.fields[self.fields.index(old)] = new
        else:
            self.fields.remove(old)
            self.add(new)

    def rewrite(self, tags: Container[str], change: Callable[[Field], list[Subfield]]) -> None:
        """Give each data field with one of these tags new subfields."""
        for at, field in enumerate(self.fields):
            if field.tag in tags and not field.is_control:
                self.fields[at] = Field.of(field.tag, field.indicators, change(field))

    def respell(self, tags: Container[str], codes: str, change: Callable[[str], str]) -> None:
        """Change the text of these subfields in these fields."""
        self.rewrite(
            tags, lambda field: [(c, change(v) if c in codes else v) for c, v in field.subfields]
        )


Step = Callable[[Edit], None]


@dataclass(frozen=True, slots=True)
class Steps:
    """The steps for every kind of record, then those for bibliographic records alone."""

    always: tuple[Step, ...] = ()
    bibliographic: tuple[Step, ...] = ()

    def run(self, record: Record, source: Record, options: Options, result: str) -> Record:
        edit = Edit(record, source, options)
        is_bibliographic = flavour.kind(source) == "bibliographic"
        for step in self.always + self.bibliographic if is_bibliographic else self.always:
            step(edit)
        return Record(edit.leader, edit.fields, result, tuple(edit.notes))


@dataclass(frozen=True, slots=True)
class Profile:
    flavour: str
    reading: Steps
    """From the national format to plain UNIMARC."""
    marc21: Steps
    """After the common rules, for what MARC 21 can hold and plain UNIMARC cannot."""
    unimarc: Steps
    """After reading, where plain UNIMARC is the result and not a stage on the way to MARC 21."""
    writing: Steps
    """From plain UNIMARC to the national format."""

    def to_base(self, record: Record, options: Options) -> Record:
        return self.reading.run(record, record, options, UNIMARC)

    def finish(self, converted: Record, source: Record, options: Options) -> Record:
        steps = self.marc21 if converted.flavour == MARC21 else self.unimarc
        return steps.run(converted, source, options, converted.flavour)

    def from_base(self, record: Record, source: Record, options: Options) -> Record:
        return self.writing.run(record, source, options, self.flavour)

"""The state of one record's conversion, which every handler is given.

A handler reads other source fields with `every` and `first`, and writes with `add` (checked
against the field definitions) or `put` (unchecked). What it cannot convert it passes to `park` or
`drop`, which both leave a note. All four set `handled`, by which the engine knows that the current
field was not lost.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from crosswalks.marc.definitions import DEFINITIONS, Definition
from crosswalks.marc.engine.control_numbers import ControlNumbers
from crosswalks.marc.engine.facts import Facts, is_archival
from crosswalks.options import Options
from crosswalks.record import (
    MARC21,
    UNIMARC,
    Field,
    FieldNote,
    Note,
    NoteKind,
    Record,
    Subfield,
    by_tag,
)
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling

_Value = TypeVar("_Value")
_GENERAL_NOTE = "300"
_TITLE = "200"
_HOLDINGS = "841"
_NO_FIELD = Field("", "")


class _Checks(NamedTuple):
    """What `Context.add` checks a field against. The defaults allow anything."""

    repeatable: bool = True
    indicators: frozenset[str] = frozenset()
    """Every valid pair."""
    once: str = ""
    """The subfields that do not repeat."""
    closers: str = ""
    """The characters that may end the field. Empty if it takes no final period."""
    after_period: str = ""
    """The subfields that follow the final period."""


_UNCHECKED = _Checks()


@cache
def _checks(flavour: str) -> dict[str, _Checks]:
    """The checks for each of a flavour's tags."""
    return {
        tag: _Checks(
            definition.repeatable,
            frozenset(one + two for one in definition.first for two in definition.second),
            definition.once,
            isbd.CLOSERS.get(tag, "") if flavour == MARC21 else "",
            isbd.AFTER_THE_PERIOD + ("x" if tag > "7" else "y" if tag == "242" else ""),
        )
        for tag, definition in DEFINITIONS[flavour].items()
    }


class Context:
    """The source, what has been written so far, and the notes for the report.

    `to` is `marc21` or `unimarc`. With `checked` false, fields are not checked against the
    definitions, which cover only bibliographic records.
    """

    def __init__(self, source: Record, to: str, options: Options, checked: bool = True) -> None:
        self.source = source
        self.to = to
        self.origin = UNIMARC if to == MARC21 else MARC21
        self.options = options
        self.definitions: Mapping[str, Definition] = DEFINITIONS[to] if checked else {}
        self._checks = _checks(to) if checked else {}
        self.by_tag = by_tag(source.fields)
        """The fields of the source."""
        self.tags = self.by_tag.keys()
        self.text = "".join([field.text for field in source.fields])
        """The text of all source fields, for testing whether any has a given subfield or marker."""
        self._has_markers = to == MARC21 and nonfiling.has_markers(self.text)
        self.facts = Facts(source.leader, self.by_tag, to != MARC21)
        self.strip = isbd.strip_marks if self.facts.omits_punctuation else isbd.strip_punctuation
        """Removes the punctuation at the end of a subfield, by the source's convention."""
        self.numbers = ControlNumbers(self.by_tag, to != MARC21, options.agency)
        self.agency = self.numbers.owner
        """The code of the organization whose number 001 is, or an empty string."""
        self.fields: list[Field] = []
        self.notes: list[Note] = []
        self.written: set[str] = set()
        """The tags of `fields`."""
        self.current = _NO_FIELD
        """The source field being converted."""
        self.regular = _NO_FIELD
        """`current` with its linkage intact; for an 880 or the like, the field it is linked to."""
        self.unmapped: list[Subfield] = []
        """The subfields of `current` that could not be mapped. The engine parks them."""
        self.handled = False
        """Whether `current` was written, parked or dropped. If not, the engine parks it."""
        self.dispatch: Callable[[Context, Field], object] = lambda context, field: None
        """Finds a field's rule and applies it. `Crosswalk.run` sets it."""
        self._memos: dict[object, Any] = {}

    def every(self, tag: str) -> Sequence[Field]:
        """The source's fields with this tag."""
        return self.by_tag.get(tag, ())

    def first(self, tag: str, code: str) -> str:
        """A subfield of the source's first field with this tag, or an empty string."""
        return self.by_tag[tag][0].first(code) if tag in self.by_tag else ""

    def memo(self, compute: Callable[["Context"], _Value]) -> _Value:
        """`compute(self)`, called at most once for this record."""
        if compute not in self._memos:
            self._memos[compute] = compute(self)
        found: _Value = self._memos[compute]
        return found

    def linked_number(self, code: str, number: str) -> str:
        """The number in a UNIMARC $3 or $0, for MARC 21's $0 or $w. Empty if it cannot go there.

        A number whose owner has no code means nothing outside its own system. An authority
        record's ($3) is therefore local data. A linked record's is parked, except in archives,
        where a finding aid is put together from these numbers and they stay bare.
        """
        if qualified := self.numbers.qualified(number):
            return qualified
        if code != "3" and is_archival(self.source, self.options):
            return number
        if code == "3":
            self.leave_out([(code, number)], "local authority number")
        else:
            self.unmapped.append((code, number))
        return ""

    def convert(self, field: Field) -> None:
        """Convert a field that a handler has built, as if the source had it."""
        self.dispatch(self, field)

    def add(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        """Write a data field, made valid, and ended with a period if MARC 21 wants one."""
        repeatable, valid, once, closers, after = self._checks.get(tag, _UNCHECKED)
        if self._has_markers:
            subfields = _without_markers(subfields)
        if closers:
            isbd.close(subfields, closers, after)
        text = seen = ""
        for code, value in subfields:
            if code in seen and code in once:
                self.add(tag, indicators, _without_repeats(subfields, once))
                return
            if value:
                text = f"{text}\x1f{code}{value}"
                seen += code
        if not text:
            return
        if not repeatable and tag in self.written:
            self._add_repeat(tag, subfields)
            return
        if indicators not in valid and valid:
            indicators = self.definitions[tag].indicators(indicators)
        self.fields.append(Field(tag, indicators + text))
        self.written.add(tag)
        self.handled = True

    def _add_repeat(self, tag: str, subfields: list[Subfield]) -> None:
        """Write a second field under a tag that may not repeat.

        If all its subfields may repeat, they are added to the first field. Otherwise a UNIMARC note
        becomes a general note, and any other field is not written.
        """
        if tag != _TITLE and not any(code in self.definitions[tag].once for code, _ in subfields):
            at = next(at for at, field in enumerate(self.fields) if field.tag == tag)
            self.fields[at] = Field.of(tag, self.fields[at].text, subfields)
            self.handled = True
        elif self.to == UNIMARC and tag[0] == _GENERAL_NOTE[0]:
            self.add(_GENERAL_NOTE, "  ", [("a", " ".join(text for _, text in subfields))])

    def put(self, field: Field) -> None:
        """Write a field as it stands."""
        if self._has_markers and nonfiling.has_markers(field.text):
            field = Field(field.tag, nonfiling.strip(field.text))
        self.fields.append(field)
        self.written.add(field.tag)
        self.handled = True

    def park(self, field: Field, why: str = "") -> None:
        """Keep a source field in 886, from which the reverse conversion restores it.

        With `unmapped = "drop"` it is only reported.
        """
        why = why or "the other format has no such field"
        if self.options.unmapped == "drop":
            self.drop(field, why)
            return
        self._note_on(field, "parked", why)
        tag, text = field
        kind = "1" if field.is_control else "2"
        self.put(Field("886", f"{kind} \x1f2{self.origin}\x1fa{tag}\x1fb{text}"))

    def drop(self, field: Field, why: str) -> None:
        """Leave a source field out on purpose, and say so."""
        self._note_on(field, "dropped", why)
        self.handled = True

    def _note_on(self, field: Field, kind: NoteKind, why: str) -> None:
        """Of a field that was also converted, only a detail is parked or dropped."""
        is_whole = not self.handled and field.tag in (self.current.tag, "880")
        self.notes.append((FieldNote if is_whole else Note)(kind, field.tag, why))

    def leave_out(self, subfields: list[Subfield], what: str) -> None:
        """Drop subfields that only serve the source's own system. `keep_local` parks them."""
        if self.options.keep_local:
            self.unmapped += subfields
        elif subfields:
            codes = " ".join({"$" + code: None for code, _ in subfields})
            self.note("dropped", self.current.tag, f"{what} {codes}")

    def leave_out_field(self, field: Field, why: str) -> None:
        """`leave_out` for a whole field."""
        (self.park if self.options.keep_local else self.drop)(field, why)

    def note(self, kind: NoteKind, tag: str, detail: str) -> None:
        self.notes.append(Note(kind, tag, detail))

    def record(self, leader: str) -> Record:
        """The finished record, its fields in the order of their tags.

        Different sources can give the same field, which is written once. Holdings, which may be
        alike for two copies, are left as they are.
        """
        fields = self.fields
        if self.definitions and len(set(fields)) < len(fields):
            described = dict.fromkeys([field for field in fields if field.tag < _HOLDINGS])
            fields = [*described, *[field for field in fields if field.tag >= _HOLDINGS]]
        fields.sort(key=attrgetter("tag"))
        return Record(leader, fields, self.to, (*self.source.notes, *self.notes))


def _without_markers(subfields: list[Subfield]) -> list[Subfield]:
    for _, text in subfields:
        if nonfiling.has_markers(text):
            return [(code, nonfiling.strip(text).strip()) for code, text in subfields]
    return subfields


def _without_repeats(subfields: list[Subfield], once: str) -> list[Subfield]:
    """Join the values of each subfield in `once` with commas."""
    kept: list[Subfield] = []
    places: dict[str, int] = {}
    for code, text in subfields:
        if text and code in places:
            kept[places[code]] = code, isbd.join(kept[places[code]][1], ",", text)
        elif text:
            if code in once:
                places[code] = len(kept)
            kept.append((code, text))
    return kept

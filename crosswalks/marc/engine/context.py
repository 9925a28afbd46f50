"""One record on its way to the other format."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from crosswalks.marc.definitions import DEFINITIONS, Definition
from crosswalks.options import Options
from crosswalks.record import (
    DELIMITER,
    MARC21,
    UNIMARC,
    Field,
    Note,
    NoteKind,
    Record,
    Subfield,
    by_tag,
)
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling

_Fact = TypeVar("_Fact")
_GENERAL_NOTE = "300"
_TITLE = "200"
_HOLDINGS = "841"
_NOTHING = Field("", "")


_Checks = tuple[bool, frozenset[str], str, str, str]
"""Whether a field repeats, its valid indicators, its subfields that do not repeat, the characters
that close it, and the subfields that follow its period."""
_UNCHECKED: _Checks = True, frozenset(), "", "", ""


@cache
def _checks(flavour: str) -> dict[str, _Checks]:
    """The definitions in the form that is quickest to check a field against."""
    return {
        tag: (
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

    `to` is `marc21` or `unimarc`. A job that is not `checked` knows no field definitions, which
    suits the formats other than the bibliographic one.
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
        """All of the source, to learn at once that it has nothing of some kind."""
        self._has_markers = to == MARC21 and nonfiling.has_markers(self.text)
        self.agency = self._agency()
        """Who gave the record its numbers: the agency that issued it, or else made it."""
        self.fields: list[Field] = []
        self.notes: list[Note] = []
        self.written: set[str] = set()
        """The tags of `fields`."""
        self.current = _NOTHING
        """The source field in hand."""
        self.regular = _NOTHING
        """The same as it stands in the source, or its twin if it is in another script."""
        self.unmapped: list[Subfield] = []
        """Its subfields that have found no home."""
        self.handled = False
        """Whether anything has been done with it."""
        self.dispatch: Callable[[Context, Field], object] = lambda context, field: None
        """Finds a field's rule and applies it. The crosswalk that runs the job sets it."""
        self._memos: dict[object, Any] = {}

    def _agency(self) -> str:
        if self.origin == MARC21:
            named = self.every("003")
            return (named and named[0].text.strip()) or self.options.agency
        best = ""
        for field in self.every("801"):
            name = field.first("b").strip()
            if name and not name.startswith("ISSN") and not self._is_renumbered(field):
                function = field.text[1:2]
                if function == "3":
                    return name
                best = best or (name if function not in ("1", "2") else "")
        return best or self.options.agency

    def _is_renumbered(self, agency: Field) -> bool:
        """Whether an 801 says that its agency knew the record by another number."""
        if DELIMITER + "h" not in agency.text:
            return False
        return agency.first("h").strip() != self.source.identifier

    def every(self, tag: str) -> Sequence[Field]:
        """The source's fields with this tag."""
        return self.by_tag.get(tag, ())

    def first(self, tag: str, code: str) -> str:
        """A subfield of the source's first field with this tag, or an empty string."""
        return self.by_tag[tag][0].first(code) if tag in self.by_tag else ""

    def memo(self, work_out: Callable[["Context"], _Fact]) -> _Fact:
        """Something about the whole source, worked out once however many fields ask."""
        if work_out not in self._memos:
            self._memos[work_out] = work_out(self)
        found: _Fact = self._memos[work_out]
        return found

    def convert(self, field: Field) -> None:
        """Convert a field that the one in hand implies, as if the source had it."""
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
            self._add_again(tag, subfields)
            return
        if indicators not in valid and valid:
            indicators = self.definitions[tag].indicators(indicators)
        self.fields.append(Field(tag, indicators + text))
        self.written.add(tag)
        self.handled = True

    def _add_again(self, tag: str, subfields: list[Subfield]) -> None:
        """A field that does not repeat grows if it is a list. A note becomes a general note."""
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
        """Keep a source field in 886, from where it comes home on the way back."""
        tag, text = field
        kind = "1" if field.is_control else "2"
        self.put(Field("886", f"{kind} \x1f2{self.origin}\x1fa{tag}\x1fb{text}"))
        self.note("parked", tag, why or "the other format has no such field")

    def drop(self, field: Field, why: str) -> None:
        """Leave a source field out on purpose, and say so."""
        self.note("dropped", field.tag, why)
        self.handled = True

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

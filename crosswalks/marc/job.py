"""One record on its way to the other format."""

from collections.abc import Callable, Mapping
from functools import cached_property
from operator import itemgetter

from crosswalks.marc import isbd, nonsort
from crosswalks.marc.definitions import DEFINITIONS, Definition
from crosswalks.options import Options
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, Note, NoteKind, Record, Subfield

_GENERAL_NOTE = "300"
_HOLDINGS = "841"
_AFTER_AN_ENTRY = isbd.AFTER_THE_PERIOD + "x"
_new = tuple.__new__


class Job:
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
        self._closers = isbd.CLOSERS if checked and to == MARC21 else {}
        self.fields: list[Field] = []
        self.notes: list[Note] = []
        self.written: set[str] = set()
        """The tags of `fields`."""
        self.current = Field("", "")
        """The source field in hand."""
        self.regular = self.current
        """The same as it stands in the source, or its twin if it is in another script."""
        self.left: list[Subfield] = []
        """Its subfields that have found no home."""
        self.settled = False
        """Whether anything has been done with it."""
        self.dispatch: Callable[[Job, Field], bool] = lambda job, field: False
        """Finds a field's rule and applies it. The crosswalk that runs the job sets it."""

    @cached_property
    def tags(self) -> set[str]:
        """The tags of the source."""
        return {field[0] for field in self.source.fields}

    @cached_property
    def agency(self) -> str:
        """Who gave the record its numbers: the agency that issued it, or else made it."""
        if self.origin == MARC21:
            return self.source.control("003").strip() or self.options.agency
        named: dict[str, str] = {}
        for field in self.source.select(("801",)):
            name = field.first("b").strip()
            is_supplier = name.startswith("ISSN") or field.first("h")  # it has numbers of its own
            if name and not is_supplier:
                named.setdefault(field.text[1:2], name)
        return named.get("3") or named.get("0") or self.options.agency

    def convert(self, field: Field) -> None:
        """Convert a field that the one in hand implies, as if the source had it."""
        self.dispatch(self, field)

    def add(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        """Write a data field, made valid, and ended with a period if MARC 21 wants one."""
        if not subfields:
            return
        definition = self.definitions.get(tag)
        if definition is not None:
            repeatable, first, second, once, _ = definition
            if not repeatable and tag in self.written:
                self._add_again(tag, subfields, definition)
                return
            if len(indicators) != 2 or indicators[0] not in first or indicators[1] not in second:
                indicators = definition.indicators(indicators)
            if len(subfields) > 1 and len(dict(subfields)) < len(subfields):
                subfields = _without_repeats(subfields, once)
        if closers := self._closers.get(tag):
            isbd.close(subfields, closers, _AFTER_AN_ENTRY if tag > "7" else isbd.AFTER_THE_PERIOD)
        text = indicators
        for code, value in subfields:
            text = f"{text}{DELIMITER}{code}{value}"
        if self.to == MARC21 and (not text.isascii() or "<<" in text):
            text = nonsort.strip(text)
        self.fields.append(_new(Field, (tag, text)))
        self.written.add(tag)
        self.settled = True

    def _add_again(self, tag: str, subfields: list[Subfield], definition: Definition) -> None:
        """A field that does not repeat grows if it can. A note becomes a general note."""
        if not any(code in definition.once for code, _ in subfields):
            at = next(at for at, field in enumerate(self.fields) if field.tag == tag)
            self.fields[at] = Field.of(tag, self.fields[at].text, subfields)
            self.settled = True
        elif self.to == UNIMARC and tag[0] == _GENERAL_NOTE[0]:
            self.add(_GENERAL_NOTE, "  ", [("a", " ".join(text for _, text in subfields))])

    def put(self, field: Field) -> None:
        """Write a field as it stands."""
        self.fields.append(field)
        self.written.add(field.tag)
        self.settled = True

    def park(self, field: Field, why: str = "") -> None:
        """Keep a source field in 886, from where it comes home on the way back."""
        kind = "1 " if field.is_control else "2 "
        text = field.text if self.to == UNIMARC else nonsort.strip(field.text)
        head = Field.of("886", kind, [("2", self.origin), ("a", field.tag), ("b", text)])
        self.put(head)
        self.note("parked", field.tag, why or "the other format has no such field")

    def drop(self, field: Field, why: str) -> None:
        """Leave a source field out on purpose, and say so."""
        self.note("dropped", field.tag, why)
        self.settled = True

    def note(self, kind: NoteKind, tag: str, detail: str) -> None:
        self.notes.append(_new(Note, (kind, tag, detail)))

    def record(self, leader: str) -> Record:
        """The finished record, its fields in the order of their tags.

        Different sources can give the same field, which is written once. Holdings, which may be
        alike for two copies, are left as they are.
        """
        fields = self.fields
        if self.definitions and len(set(fields)) < len(fields):
            described = dict.fromkeys(field for field in fields if field.tag < _HOLDINGS)
            fields = [*described, *(field for field in fields if field.tag >= _HOLDINGS)]
        fields.sort(key=itemgetter(0))
        return Record(leader, fields, self.to, (*self.source.notes, *self.notes))


def _without_repeats(subfields: list[Subfield], once: str) -> list[Subfield]:
    kept: list[Subfield] = []
    places: dict[str, int] = {}
    for code, text in subfields:
        if code in places:
            kept[places[code]] = code, isbd.join(kept[places[code]][1], ",", text)
            continue
        if code in once:
            places[code] = len(kept)
        kept.append((code, text))
    return kept

"""A MARC 21 record in the making, from XML that is not MARC.

A mapping reads every value through `Draft.text`, which remembers the element. Whatever was never
read is reported as dropped at the end, so an element that no rule knows is not lost silently.
Codes that the source does not state are left as the fill character.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from crosswalks.codes import languages
from crosswalks.errors import RecordError
from crosswalks.formats.marcxml.reader import local_name
from crosswalks.record import MARC21, Field, Note, Record, Subfield

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_WHITE_SPACE = re.compile(r"[ \t\r\n]+")
_YEAR = re.compile(r"(?<![\d/.])(1\d{3}|20\d\d)(?:[01]\d[0-3]\d)?(?!\d)")
_DAY_FIRST = re.compile(r"\d\d?[./]\d\d?[./](\d{4})")
_OTHER_ERA = re.compile(r"(?i)\b(?:b\.? ?c|a\.? ?h)\b|[\u0590-\u06ff]")
_MOST_DROPPED = 50
_SHOWN = 200


def children(parent: "Element", *names: str) -> list["Element"]:
    """The children with one of these names, which are in lower case, in any namespace."""
    return [child for child in parent if local_name(child) in names]


def attribute(element: "Element", name: str) -> str:
    """An attribute's value in any namespace, or an empty string."""
    value = element.get(name)
    if value is None and element.attrib:
        ending = "}" + name
        value = next((str(v) for key, v in element.items() if str(key).endswith(ending)), None)
    return " ".join(value.split()) if value else ""


def kind(element: "Element", name: str = "type") -> str:
    """An attribute's value in lower case, for comparing."""
    return attribute(element, name).lower()


def content(element: "Element") -> str:
    text = "".join(map(str, element.itertext())) if len(element) else element.text or ""
    return _WHITE_SPACE.sub(" ", text).strip()


def is_link(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)(?:https?|ftp)://\S+", text))


def years_in(date: str) -> list[str]:
    """The years of the common era that a date names."""
    return [] if _OTHER_ERA.search(date) else _DAY_FIRST.findall(date) or _YEAR.findall(date)


class Draft:
    def __init__(self, root: "Element", schema: str) -> None:
        self._root, self._schema = root, schema
        self._read: set[Element] = set()
        self._fields: dict[Field, None] = {}
        self._tags: set[str] = set()
        self._joined: dict[str, dict[Subfield, None]] = {"043": {}, "044": {}}
        """The subfields of the fields that may not be repeated."""
        self._notes: list[Note] = []
        self.record_type = ""
        """Leader/06."""
        self.level = "m"
        """Leader/07."""
        self.fixed = list(" " * 6 + "|" * 34)
        """Field 008."""
        self.languages: dict[Subfield, None] = {}
        """Field 041."""

    def text(self, element: "Element") -> str:
        """The element's text on one line. It is no longer reported as dropped."""
        self._read.add(element)
        return content(element)

    def has_read(self, element: "Element") -> bool:
        return element in self._read

    def texts(self, parent: "Element", *names: str) -> list[str]:
        """The text of each such child that has any."""
        return [text for child in children(parent, *names) if (text := self.text(child))]

    def add(self, tag: str, indicators: str, *subfields: Subfield) -> None:
        """Add a field without its empty subfields, unless only a source is left or it is there."""
        filled = [(code, value) for code, value in subfields if value]
        if tag in self._joined:
            self._joined[tag].update(dict.fromkeys(filled))
        elif any(code not in "2i" for code, _ in filled):
            self._fields[Field.of(tag, indicators, filled)] = None
            self._tags.add(tag)

    def control(self, tag: str, text: str) -> None:
        if text and not self.has(tag):
            self._fields[Field(tag, text)] = None
            self._tags.add(tag)

    def has(self, *tags: str) -> bool:
        return not self._tags.isdisjoint(tags)

    def code(self, position: int, value: str) -> bool:
        """Put a code in 008, and return whether its place was free."""
        place = slice(position, position + len(value))
        is_free = self.fixed[position] == "|"
        if is_free:
            self.fixed[place] = value
        return is_free

    def dates(self, kind: str, first: str, second: str = "") -> None:
        self.code(6, f"{kind}{first:4}{second:4}")

    def unknown_languages(self, texts: list[str], subfield: str = "a") -> list[str]:
        """Record the code of each language, and return the texts that name none."""
        codes = [languages.normalise(text) for text in texts]
        for code in filter(None, codes):
            self.languages[subfield, code] = None
            if subfield in "ad":
                self.code(35, code)
        return [text for text, code in zip(texts, codes, strict=True) if not code]

    def record(self, encoding_level: str) -> Record:
        """Raises RecordError if nothing was read."""
        if len(self.languages) > 1 or any(code != "a" for code, _ in self.languages):
            self.add("041", "  ", *self.languages)
        joined, self._joined = self._joined, {}
        for tag, subfields in joined.items():
            self.add(tag, "  ", *subfields)
        if self._tags <= {"001", "042"}:
            raise RecordError(f"an empty record in {self._schema}")
        if not self.record_type:
            self._notes.append(Note("guessed", "LDR", "no type is stated; it is taken to be text"))
        self.control("008", "".join(self.fixed))
        leader = f"00000n{self.record_type or 'a'}{self.level} a2200000{encoding_level}u 4500"
        fields = sorted(self._fields, key=lambda field: field.tag)
        return Record(leader, fields, MARC21, (*self._notes, *self._dropped()))

    def _dropped(self) -> list[Note]:
        lost = list(self._unread(self._root, ""))
        if len(lost) > _MOST_DROPPED:
            lost[_MOST_DROPPED:] = [f"{len(lost) - _MOST_DROPPED} more elements"]
        return [Note("dropped", self._schema, detail) for detail in lost]

    def _unread(self, parent: "Element", path: str) -> Iterator[str]:
        for child in parent:
            if child in self._read or not isinstance(child.tag, str):
                continue
            name = path + child.tag.rpartition("}")[2]
            if any(each in self._read for each in child.iterdescendants()):
                yield from self._unread(child, f"{name}/")
            elif text := " ".join(" ".join(map(str, child.itertext())).split()) or _link(child):
                yield f"{name}: {text[:_SHOWN]}"


def _link(element: "Element") -> str:
    return next(filter(None, (attribute(element, n) for n in ("href", "valueURI", "resource"))), "")

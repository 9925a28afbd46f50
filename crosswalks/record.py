"""The one record type, for every flavour of MARC.

A field keeps its content as one string in ISO 2709's own notation: two indicators, then each
subfield as `DELIMITER`, a code and a value. A record read from well-formed UTF-8 also keeps its
bytes, in `raw`, and splits them into fields only when they are first used. A record that passes
through unchanged is therefore never taken apart.
"""

import functools
import re
import struct
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Literal, NamedTuple

DELIMITER = "\x1f"
FIELD_END = b"\x1e"
RECORD_END = b"\x1d"
LEADER_LENGTH = 24
ENTRY = 12
"""The length of an entry in ISO 2709's directory."""

MARC21 = "marc21"
UNIMARC = "unimarc"
IRANMARC = "iranmarc"
FLAVOURS = (MARC21, UNIMARC, IRANMARC)
"""The flavours that convert. A record's own may also be `intermarc` or `unknown`."""

UNIMARC_FAMILY = frozenset({UNIMARC, IRANMARC})

Subfield = tuple[str, str]
split_subfields: Callable[[str], list[Subfield]] = re.compile("\x1f([^\x1f])([^\x1f]*)").findall
"""The (code, value) pairs in a field's text."""
NoteKind = Literal["repaired", "guessed", "parked", "dropped"]


class Note(NamedTuple):
    """What reading, converting or writing did to a record that a cataloguer should know."""

    kind: NoteKind
    tag: str
    """The source field's tag, `LDR`, or `charset` for a note on the character set."""
    detail: str


class FieldNote(Note):
    """A note that a whole field was parked or dropped. A plain `Note` is about a detail of one."""

    __slots__ = ()


class Field(NamedTuple):
    """A control field's data, or a data field's two indicators and delimited subfields."""

    tag: str
    text: str

    @classmethod
    def of(cls, tag: str, indicators: str, subfields: Iterable[Subfield]) -> "Field":
        """Build a data field."""
        text = indicators
        for code, value in subfields:
            text += f"\x1f{code}{value}"
        return cls(tag, text)

    @property
    def is_control(self) -> bool:
        """Whether the tag is 00X and the text has no subfield where a data field's would start."""
        return self.tag < "010" and self.text[2:3] != DELIMITER

    @property
    def indicators(self) -> str:
        return self.text[:2]

    @property
    def subfields(self) -> list[Subfield]:
        return split_subfields(self.text)

    def first(self, code: str) -> str:
        """The first subfield with this code, or an empty string."""
        return self.text.partition(DELIMITER + code)[2].partition(DELIMITER)[0]

    def values(self, codes: str) -> list[str]:
        """Every subfield with one of these codes, in the field's order."""
        return [part[1:] for part in self.text.split(DELIMITER)[1:] if part and part[0] in codes]

    def __str__(self) -> str:
        if self.is_control:
            return f"{self.tag} {self.text}"
        line = f"{self.tag} {self.indicators.replace(' ', '#')}{self.text[2:]}"
        return line.replace(DELIMITER, "$")


_field_of_pair = functools.partial(tuple.__new__, Field)
"""`Field._make` without its call in Python, which is 3% of a request for ten converted records."""


def by_tag(fields: Iterable[Field]) -> dict[str, list[Field]]:
    """The fields with each tag, in their order."""
    found: dict[str, list[Field]] = {}
    for field in fields:
        found.setdefault(field.tag, []).append(field)
    return found


@functools.lru_cache(maxsize=256)
def _tag_column(entries: int) -> struct.Struct:
    return struct.Struct("3s9x" * entries)


def tags_of(data: bytes, entries: int) -> Sequence[bytes]:
    """The tags of an ISO 2709 record whose directory has this many entries."""
    return _tag_column(entries).unpack_from(data, LEADER_LENGTH)


class Record:
    """A MARC record in Unicode. Records are shared between clients: never change one."""

    __slots__ = ("_fields", "flavour", "leader", "notes", "raw")

    def __init__(
        self, leader: str, fields: list[Field], flavour: str, notes: tuple[Note, ...] = ()
    ) -> None:
        self.leader = leader
        self.flavour = flavour
        self.notes = notes
        self.raw: bytes | None = None
        self._fields: list[Field] | None = fields

    @classmethod
    def lazy(cls, raw: bytes, flavour: str, notes: tuple[Note, ...] = ()) -> "Record":
        """A record that splits `raw` into fields only when they are first used.

        The caller must have checked that it is well-formed ISO 2709 in UTF-8, with the fields
        stored in the directory's order.
        """
        record = cls(raw[:LEADER_LENGTH].decode("latin-1"), [], flavour, notes)
        record.raw = raw
        record._fields = None
        return record

    @property
    def fields(self) -> list[Field]:
        if self._fields is not None:
            return self._fields
        assert self.raw is not None
        texts = self.raw.decode().split("\x1e")[1:-1]
        tags = map(bytes.decode, tags_of(self.raw, len(texts)))
        self._fields = list(map(_field_of_pair, zip(tags, texts, strict=True)))
        return self._fields

    def compact(self) -> None:
        """Free the memory of the split fields, if `raw` can give them again."""
        if self.raw is not None:
            self._fields = None

    def get(self, tag: str) -> Field | None:
        """The first field with this tag."""
        for field in self.fields:
            if field.tag == tag:
                return field
        return None

    def select(self, tags: Container[str]) -> list[Field]:
        """The fields with one of these tags, in the record's order."""
        return [field for field in self.fields if field.tag in tags]

    def control(self, tag: str) -> str:
        """A control field's data, or an empty string."""
        field = self.get(tag)
        return field.text if field is not None and field.is_control else ""

    def first(self, tag: str, code: str) -> str:
        """The first non-empty subfield with this tag and code, or an empty string."""
        for field in self.fields:
            if field.tag == tag and (value := field.first(code)):
                return value
        return ""

    @property
    def identifier(self) -> str:
        """The control number, 001, or an empty string.

        It is read from `raw` where it can be: splitting the fields for it costs 12 µs a record, 5%
        of a request.
        """
        raw = self.raw
        if self._fields is None and raw is not None and raw.startswith(b"001", LEADER_LENGTH):
            start = raw.index(b"\x1e") + 1
            return raw[start : raw.index(b"\x1e", start)].decode().strip()
        return self.control("001").strip()

    def __str__(self) -> str:
        return "\n".join([f"LDR {self.leader}", *map(str, self.fields)])

    def __repr__(self) -> str:
        return f"<Record {self.flavour} {self.identifier!r}>"

"""Search and Present."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Message, Tag, common
from adapters.z3950.apdu.common import DATABASE_NAME, RESULT_SET_ID
from adapters.z3950.apdu.query import GENERAL_TERM
from adapters.z3950.apdu.records import Delivery, Page
from adapters.z3950.ber import Element, Fields

_SYNTAX, _ELEMENT_SET_NAME = 104, 103
_SIMPLE, _COMPLEX, _MORE_RANGES = 19, 209, 212
_SMALL_ELEMENTS, _MEDIUM_ELEMENTS = 100, 101
_NO_SET_IS_LARGE = 2_000_000_000


class SetStatus(IntEnum):
    SUBSET = 1
    NONE = 3
    ESTIMATE = 4


class Composition(NamedTuple):
    """The form in which records are asked for."""

    syntax: bytes | None = None
    elements: str = ""
    schema: str = ""


def _element_set(fields: Fields, tag: int) -> str:
    """A search has one database, so a name given for a database is that one's."""
    if tag not in fields:
        return ""
    kind, value = ber.as_choice(fields[tag])
    if kind == 0:
        return ber.as_text(value)
    return ber.as_fields(ber.as_list(value)[0][1]).text(_ELEMENT_SET_NAME) if value else ""


def _encode_element_set(tag: int, name: str) -> bytes:
    return ber.constructed(tag, ber.text(0, name)) if name else b""


def _complex_composition(spec: Fields, syntax: bytes | None) -> Composition:
    by_database = [ber.as_fields(each).members(2) for _, each in spec.members(3)[:1]]
    chosen = Fields(by_database[0] if by_database else spec.members(2))
    syntaxes = [ber.as_octets(each) for _, each in spec.members(4)[:1]]
    elements = Fields(chosen.members(2))
    return Composition(
        syntaxes[0] if syntaxes else syntax,
        "eSpec" if 2 in elements else elements.text(1),
        chosen.text(300) or oids.dotted(chosen.octets(1) or b""),
    )


class SearchRequest(NamedTuple):
    small_set: int
    """A set of up to this many comes whole with the response."""
    large_set: int
    """A set of at least this many comes with no records."""
    medium_number: int
    replace: bool
    name: str
    databases: list[str]
    small_form: Composition
    medium_form: Composition
    query: Element

    @classmethod
    def decode(cls, fields: Fields) -> "SearchRequest":
        syntax = fields.octets(_SYNTAX)
        return cls(
            ber.as_integer(fields[13]),
            ber.as_integer(fields[14]),
            ber.as_integer(fields[15]),
            bool(ber.as_integer(fields[16])),
            ber.as_text(fields[17]),
            common.database_names(fields, 18),
            Composition(syntax, _element_set(fields, _SMALL_ELEMENTS)),
            Composition(syntax, _element_set(fields, _MEDIUM_ELEMENTS)),
            ber.as_choice(fields[21]),
        )

    @property
    def most_wanted(self) -> int:
        """The most records that the response can be asked to carry."""
        has_medium_sets = self.large_set > self.small_set + 1
        return max(0, self.small_set, self.medium_number if has_medium_sets else 0)

    def wanted(self, count: int) -> tuple[int, Composition]:
        """How many records go with the response, and in what form."""
        if count <= self.small_set:
            return count, self.small_form
        number = min(count, self.medium_number) if count < self.large_set else 0
        return max(0, number), self.medium_form


def search_request(
    name: str, databases: tuple[str, ...], query: bytes, number: int, form: Composition
) -> Message:
    """Ask for a search, with its first `number` records in the response."""
    return Tag.SEARCH, [_search_head(name, databases, number, form), ber.constructed(21, query)]


@lru_cache(maxsize=1024)
def _search_head(name: str, databases: tuple[str, ...], number: int, form: Composition) -> bytes:
    members = [
        ber.integer(13, 0),
        ber.integer(14, _NO_SET_IS_LARGE if number else 1),
        ber.integer(15, number),
        ber.integer(16, True),
        ber.text(17, name),
        common.encode_database_names(18, databases),
    ]
    if number:
        members += [
            _encode_element_set(_SMALL_ELEMENTS, form.elements),
            _encode_element_set(_MEDIUM_ELEMENTS, form.elements),
        ]
    return b"".join([*members, ber.octets(_SYNTAX, form.syntax)])


class Outcome(NamedTuple):
    """An entry of SearchResult-1. Clients show its id, its term and its count."""

    database: str
    text: str
    hits: int | None

    def encode(self) -> bytes:
        return ber.constructed(
            ber.SEQUENCE, _outcome_head(self.database, self.text), self._counts()
        )

    def _counts(self) -> bytes:
        if self.hits is None:
            return b""
        by_database = _database_list(self.database), ber.integer(2, self.hits)
        results = ber.constructed(8, ber.constructed(ber.SEQUENCE, *by_database))
        return ber.integer(6, self.hits) + results


@lru_cache(maxsize=256)
def _outcome_head(database: str, text: str) -> bytes:
    term = ber.constructed(1, ber.constructed(1, ber.text(GENERAL_TERM, text)))
    return ber.text(1, database) + ber.integer(2, True) + ber.constructed(3, term)


@lru_cache(maxsize=256)
def _database_list(database: str) -> bytes:
    return ber.constructed(1, ber.constructed(2, ber.text(DATABASE_NAME, database)))


def search_response(
    version: int, count: int, status: SetStatus | None, page: Page, outcomes: Sequence[Outcome]
) -> Message:
    succeeded = status in (None, SetStatus.ESTIMATE)
    members = [
        ber.integer(23, count),
        ber.integer(24, len(page.records)),
        ber.integer(25, len(page.records) + 1 if len(page.records) < count else 0),
        ber.integer(22, succeeded),
        ber.integer(26, None if succeeded and version < 3 else status),
        ber.integer(27, page.status if succeeded else None),
        page.encode(version),
    ]
    if outcomes and version >= 3:
        report = ber.constructed(ber.SEQUENCE, *[each.encode() for each in outcomes])
        members.append(common.other_information(oids.SEARCH_RESULT, report, 203))
    return Tag.SEARCH_RESPONSE, members


class SearchResponse(NamedTuple):
    hits: int
    succeeded: bool
    status: int
    delivery: Delivery

    @property
    def has_set(self) -> bool:
        """Whether there are records to fetch, whatever diagnostic came too."""
        return self.hits > 0 and (self.succeeded or self.status == SetStatus.SUBSET)

    @classmethod
    def decode(cls, fields: Fields, most: int | None = None) -> "SearchResponse":
        hits, succeeded = ber.as_integer(fields[23]), bool(ber.as_integer(fields[22]))
        return cls(hits, succeeded, fields.number(26, 0), Delivery.decode(fields, most))


class PresentRequest(NamedTuple):
    name: str
    start: int
    """Counted from 1."""
    number: int
    form: Composition
    has_more_ranges: bool = False

    def encode(self) -> Message:
        return Tag.PRESENT, [
            ber.text(RESULT_SET_ID, self.name),
            ber.integer(30, self.start),
            ber.integer(29, self.number),
            _encode_element_set(_SIMPLE, self.form.elements),
            ber.octets(_SYNTAX, self.form.syntax),
        ]

    @classmethod
    def decode(cls, fields: Fields) -> "PresentRequest":
        syntax = fields.octets(_SYNTAX)
        if _COMPLEX in fields:
            form = _complex_composition(ber.as_fields(fields[_COMPLEX]), syntax)
        else:
            form = Composition(syntax, _element_set(fields, _SIMPLE))
        start, number = ber.as_integer(fields[30]), ber.as_integer(fields[29])
        name = ber.as_text(fields[RESULT_SET_ID])
        return cls(name, start, number, form, bool(fields.get(_MORE_RANGES)))


def present_response(version: int, page: Page, next_position: int) -> Message:
    """`next_position` is 0 once the set's last record has been given."""
    return Tag.PRESENT_RESPONSE, [
        ber.integer(24, len(page.records)),
        ber.integer(25, next_position),
        ber.integer(27, page.status),
        page.encode(version),
    ]

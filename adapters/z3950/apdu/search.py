"""Search and Present."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Message, Tag, common, tags
from adapters.z3950.apdu.records import Delivery, Page
from adapters.z3950.ber import Element, Fields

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
    """Return the element set name at `tag`, or an empty string.

    Of names given by database, the first is taken for all.
    """
    if tag not in fields:
        return ""
    kind, value = ber.as_choice(fields[tag])
    if kind == tags.ElementSetNames.GENERIC:
        return ber.as_text(value)
    return ber.as_fields(ber.as_list(value)[0][1]).text(tags.ELEMENT_SET_NAME) if value else ""


def _encode_element_set(tag: int, name: str) -> bytes:
    return ber.constructed(tag, ber.text(tags.ElementSetNames.GENERIC, name)) if name else b""


def _complex_composition(spec: Fields, syntax: bytes | None) -> Composition:
    by_database = [
        ber.as_fields(each).members(tags.CompSpec.DB_SPEC)
        for _, each in spec.members(tags.CompSpec.DB_SPECIFIC)[:1]
    ]
    chosen = Fields(by_database[0] if by_database else spec.members(tags.CompSpec.GENERIC))
    syntaxes = [ber.as_octets(each) for _, each in spec.members(tags.CompSpec.RECORD_SYNTAX)[:1]]
    elements = Fields(chosen.members(tags.Specification.ELEMENT_SPEC))
    return Composition(
        syntaxes[0] if syntaxes else syntax,
        "eSpec"
        if tags.Specification.EXTERNAL_ESPEC in elements
        else elements.text(tags.Specification.ELEMENT_SET_NAME),
        chosen.text(tags.Specification.SCHEMA_URI)
        or oids.dotted(chosen.octets(tags.Specification.SCHEMA_OID) or b""),
    )


class SearchRequest(NamedTuple):
    """A Search. Its three numbers say how many records are to come with the response."""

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
        syntax = fields.octets(tags.PREFERRED_RECORD_SYNTAX)
        return cls(
            ber.as_integer(fields[tags.SearchRequest.SMALL_SET_UPPER_BOUND]),
            ber.as_integer(fields[tags.SearchRequest.LARGE_SET_LOWER_BOUND]),
            ber.as_integer(fields[tags.SearchRequest.MEDIUM_SET_PRESENT_NUMBER]),
            bool(ber.as_integer(fields[tags.SearchRequest.REPLACE_INDICATOR])),
            ber.as_text(fields[tags.SearchRequest.RESULT_SET_NAME]),
            common.database_names(fields, tags.SearchRequest.DATABASE_NAMES),
            Composition(
                syntax, _element_set(fields, tags.SearchRequest.SMALL_SET_ELEMENT_SET_NAMES)
            ),
            Composition(
                syntax, _element_set(fields, tags.SearchRequest.MEDIUM_SET_ELEMENT_SET_NAMES)
            ),
            ber.as_choice(fields[tags.SearchRequest.QUERY]),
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
    return Tag.SEARCH, [
        _search_head(name, databases, number, form),
        ber.constructed(tags.SearchRequest.QUERY, query),
    ]


# The three caches of this module together save 2 to 6% of the CPU of relaying ten records.
@lru_cache(maxsize=1024)
def _search_head(name: str, databases: tuple[str, ...], number: int, form: Composition) -> bytes:
    members = [
        ber.integer(tags.SearchRequest.SMALL_SET_UPPER_BOUND, 0),
        ber.integer(tags.SearchRequest.LARGE_SET_LOWER_BOUND, _NO_SET_IS_LARGE if number else 1),
        ber.integer(tags.SearchRequest.MEDIUM_SET_PRESENT_NUMBER, number),
        ber.integer(tags.SearchRequest.REPLACE_INDICATOR, True),
        ber.text(tags.SearchRequest.RESULT_SET_NAME, name),
        common.encode_database_names(tags.SearchRequest.DATABASE_NAMES, databases),
    ]
    if number:
        members += [
            _encode_element_set(tags.SearchRequest.SMALL_SET_ELEMENT_SET_NAMES, form.elements),
            _encode_element_set(tags.SearchRequest.MEDIUM_SET_ELEMENT_SET_NAMES, form.elements),
        ]
    return b"".join([*members, ber.octets(tags.PREFERRED_RECORD_SYNTAX, form.syntax)])


class SearchInfo(NamedTuple):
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
        by_database = _database_list(self.database), ber.integer(tags.ResultsByDb.COUNT, self.hits)
        results = ber.constructed(
            tags.SearchInfoReport.RESULTS_BY_DB, ber.constructed(ber.SEQUENCE, *by_database)
        )
        return ber.integer(tags.SearchInfoReport.SUBQUERY_COUNT, self.hits) + results


@lru_cache(maxsize=256)
def _outcome_head(database: str, text: str) -> bytes:
    term = ber.constructed(
        tags.QueryExpression.TERM,
        ber.constructed(tags.QueryExpression.QUERY_TERM, ber.text(tags.Term.GENERAL, text)),
    )
    return (
        ber.text(tags.SearchInfoReport.SUBQUERY_ID, database)
        + ber.integer(tags.SearchInfoReport.FULL_QUERY, True)
        + ber.constructed(tags.SearchInfoReport.SUBQUERY_EXPRESSION, term)
    )


@lru_cache(maxsize=256)
def _database_list(database: str) -> bytes:
    return ber.constructed(
        tags.ResultsByDb.DATABASES,
        ber.constructed(tags.ResultsByDb.DATABASE_LIST, ber.text(tags.DATABASE_NAME, database)),
    )


def search_response(
    version: int,
    count: int,
    status: SetStatus | None,
    page: Page,
    search_info: Sequence[SearchInfo],
    facets: bytes = b"",
) -> Message:
    """`facets` is an encoded FacetList, if any."""
    succeeded = status in (None, SetStatus.ESTIMATE)
    members = [
        ber.integer(tags.Response.RESULT_COUNT, count),
        ber.integer(tags.Response.NUMBER_OF_RECORDS, len(page.records)),
        ber.integer(
            tags.Response.NEXT_POSITION, len(page.records) + 1 if len(page.records) < count else 0
        ),
        ber.integer(tags.Response.SEARCH_STATUS, succeeded),
        ber.integer(tags.Response.RESULT_SET_STATUS, None if succeeded and version < 3 else status),
        ber.integer(tags.Response.PRESENT_STATUS, page.status if succeeded else None),
        page.encode(version),
    ]
    units = []
    if search_info:
        report = ber.constructed(ber.SEQUENCE, *[each.encode() for each in search_info])
        units.append(common.information_unit(oids.SEARCH_RESULT, report))
    if facets:
        units.append(common.information_unit(oids.FACETS, facets))
    if units and version >= 3:
        members.append(ber.constructed(tags.ADDITIONAL_SEARCH_INFO, *units))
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
        hits, succeeded = (
            ber.as_integer(fields[tags.Response.RESULT_COUNT]),
            bool(ber.as_integer(fields[tags.Response.SEARCH_STATUS])),
        )
        return cls(
            hits,
            succeeded,
            fields.number(tags.Response.RESULT_SET_STATUS, 0),
            Delivery.decode(fields, most),
        )


class PresentRequest(NamedTuple):
    name: str
    start: int
    """Counted from 1."""
    number: int
    form: Composition
    has_more_ranges: bool = False

    def encode(self) -> Message:
        return Tag.PRESENT, [
            ber.text(tags.RESULT_SET_ID, self.name),
            ber.integer(tags.PresentRequest.START_POINT, self.start),
            ber.integer(tags.PresentRequest.NUMBER_OF_RECORDS, self.number),
            _encode_element_set(tags.PresentRequest.SIMPLE_COMPOSITION, self.form.elements),
            ber.octets(tags.PREFERRED_RECORD_SYNTAX, self.form.syntax),
        ]

    @classmethod
    def decode(cls, fields: Fields) -> "PresentRequest":
        syntax = fields.octets(tags.PREFERRED_RECORD_SYNTAX)
        if tags.PresentRequest.COMPLEX_COMPOSITION in fields:
            form = _complex_composition(
                ber.as_fields(fields[tags.PresentRequest.COMPLEX_COMPOSITION]), syntax
            )
        else:
            form = Composition(syntax, _element_set(fields, tags.PresentRequest.SIMPLE_COMPOSITION))
        start, number = (
            ber.as_integer(fields[tags.PresentRequest.START_POINT]),
            ber.as_integer(fields[tags.PresentRequest.NUMBER_OF_RECORDS]),
        )
        name = ber.as_text(fields[tags.RESULT_SET_ID])
        return cls(
            name, start, number, form, bool(fields.get(tags.PresentRequest.ADDITIONAL_RANGES))
        )


def present_response(version: int, page: Page, next_position: int) -> Message:
    """`next_position` is 0 once the set's last record has been given."""
    return Tag.PRESENT_RESPONSE, [
        ber.integer(tags.Response.NUMBER_OF_RECORDS, len(page.records)),
        ber.integer(tags.Response.NEXT_POSITION, next_position),
        ber.integer(tags.Response.PRESENT_STATUS, page.status),
        page.encode(version),
    ]

"""Facets as YAZ carries them: a FacetList in a Search, and again, with terms, in its response.

A field's attributes say what is wanted: type 1 is the index, 2 the order (0 by count, 1 by value),
3 how many values, and 4 the first of them, counted from 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

from adapters.catalog import FacetValue
from adapters.z3950 import ber, oids
from adapters.z3950.apdu import common, tags
from adapters.z3950.apdu.query import WriteText, decode_attributes, encode_attribute
from adapters.z3950.ber import Fields

_INDEX, _ORDER, _LIMIT, _START = 1, 2, 3, 4
_BY_VALUE = 1


class FacetField(NamedTuple):
    """One facet that a client asks for. A number that it left out is 0."""

    name: int | str
    by_value: bool = False
    limit: int = 0
    start: int = 0


def decode_facet_fields(search: Fields) -> list[FacetField]:
    """ZOOM puts the list in a Search's additionalSearchInfo, and yaz-client in its otherInfo."""
    units = search.members(tags.ADDITIONAL_SEARCH_INFO) + search.members(tags.OTHER_INFORMATION)
    for wrapped in common.externals(units):
        if wrapped.oid == oids.FACETS:
            return [_field(ber.as_fields(each)) for _, each in ber.as_list(wrapped.value)]
    return []


def _field(fields: Fields) -> FacetField:
    attributes = dict(decode_attributes(fields[tags.FacetField.ATTRIBUTES], oids.BIB1))
    order, limit, start = (
        value if isinstance(value := attributes.get(kind), int) else 0
        for kind in (_ORDER, _LIMIT, _START)
    )
    return FacetField(attributes.get(_INDEX, ""), order == _BY_VALUE, limit, start)


def encode_facets(
    facets: Sequence[tuple[int | str, Sequence[FacetValue]]], write_text: WriteText
) -> bytes:
    """Return a FacetList, given each facet's name and values."""
    fields = [
        ber.constructed(
            ber.SEQUENCE,
            ber.constructed(tags.FacetField.ATTRIBUTES, encode_attribute((_INDEX, name))),
            ber.constructed(tags.FacetField.TERMS, *[_term(each, write_text) for each in values]),
        )
        for name, values in facets
    ]
    return ber.constructed(ber.SEQUENCE, *fields)


def _term(value: FacetValue, write_text: WriteText) -> bytes:
    return ber.constructed(
        ber.SEQUENCE,
        ber.octets(tags.Term.GENERAL, write_text(value.text)),
        ber.integer(ber.INTEGER, value.hits),
    )

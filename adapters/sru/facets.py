"""SRU 2.0's facets: the parameters that ask for them, and the `facetedResults` that answer."""

from collections.abc import Mapping, Sequence

from adapters.catalog import FACET_INDEXES, Facet, FacetRequest
from adapters.sru.protocol import FACETS
from crosswalks.errors import RequestError, UnsupportedIndex
from crosswalks.formats.safe_xml import escape
from crosswalks.limits import Limits
from crosswalks.query import cql
from crosswalks.query.cql.names import index_named
from crosswalks.query.indexes import BY_CQL
from crosswalks.query.tree import Boolean, Query, Term

MOST_VALUES = 1000
_DEFAULT_LIMIT = 10
_ANY = ""
_INDEX_OF = {name: BY_CQL[name].name if name in BY_CQL else name for name in FACET_INDEXES}
_FACET_OF = {index: name for name, index in _INDEX_OF.items()}


def requested(parameters: Mapping[str, str]) -> dict[str, FacetRequest]:
    """The facets asked for, each under the client's name for it. Raises `RequestError`.

    `facetLimit=5` asks for five values of every facet, and `5:dc.creator,3:dc.date` for only those.
    """
    if "facetLimit" not in parameters:
        return {}
    limits, starts = _numbers(parameters, "facetLimit"), _numbers(parameters, "facetStart")
    by_value = "alphanumeric" in parameters.get("facetSort", "").lower()
    names = {_facet_named(name): name for name in limits if name != _ANY}
    if _ANY in limits:
        names = {index: names.get(index, index) for index in FACET_INDEXES}
    requests = {}
    for index, name in names.items():
        limit = limits.get(name, limits.get(_ANY, _DEFAULT_LIMIT))
        start = max(starts.get(name, starts.get(_ANY, 1)), 1) - 1
        if limit:
            limit = MOST_VALUES if limit < 0 else min(limit, MOST_VALUES)
            requests[name] = FacetRequest(index, limit, start, by_value)
    return requests


def faceted_results(
    names: Sequence[str], facets: Sequence[Facet], query: Query, limits: Limits
) -> str:
    """The `facet` elements. The schema allows none without a term, so such a one is left out.

    Each term repeats the query, so a long one is written only until that fills a request's size.
    """
    elements, room = [], limits.request_bytes
    for name, facet in zip(names, facets, strict=True):
        terms = []
        for text, hits in facet.values:
            search = escape(cql.write(narrowed(query, facet.index, text))) if room > 0 else ""
            room -= len(search)
            terms.append(
                f"<term><actualTerm>{escape(text)}</actualTerm>"
                + (f"<query>{search}</query>" if search else "")
                + f"<count>{hits}</count></term>"
            )
        if terms:
            head = f'<facet xmlns="{FACETS}"><index>{escape(name)}</index>'
            elements.append(f"{head}<terms>{''.join(terms)}</terms></facet>")
    return "".join(elements)


def narrowed(query: Query, facet: str, text: str) -> Query:
    """The search for those hits of a query that have one value of a facet."""
    return Query(Boolean("and", query.root, Term(_INDEX_OF[facet], text, facet=True)), query.sort)


def _facet_named(name: str) -> str:
    if (facet := _FACET_OF.get(index_named(name, {}))) is None:
        message = f"there is no facet {name[:40]}; there are {', '.join(FACET_INDEXES)}"
        raise UnsupportedIndex(message, name[:40])
    return facet


def _numbers(parameters: Mapping[str, str], parameter: str) -> dict[str, int]:
    """A list such as `10,5:dc.date`. A name without a number gets the usual limit."""
    numbers = {}
    for item in filter(None, map(str.strip, parameters.get(parameter, "").split(","))):
        number, colon, name = map(str.strip, item.partition(":"))
        if number.removeprefix("-").isdecimal() and len(number) < 10:
            numbers[name] = int(number)
        elif parameter == "facetLimit" and not (number and colon):
            numbers[number or name] = _DEFAULT_LIMIT
        else:
            raise RequestError(f"{parameter} is a list such as 10,5:dc.date", parameter)
    return numbers

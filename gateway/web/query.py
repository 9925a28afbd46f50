"""The query that the search form describes.

What is typed is text, and never a query language unless CQL is chosen. Only quotation marks, a `*`
that ends a word, and a dash between years have a meaning.
"""

import re
from collections.abc import Sequence

from adapters.catalog import FACET_INDEXES
from adapters.sru.facets import narrowed
from crosswalks.errors import LimitExceeded, UnsupportedIndex, UnsupportedSort
from crosswalks.limits import Limits
from crosswalks.query import cql
from crosswalks.query.indexes import IDENTIFIERS, INDEXES
from crosswalks.query.tree import (
    RELEVANCE,
    TARGET,
    Boolean,
    Match,
    Node,
    Query,
    SortKey,
    Term,
    Truncation,
    join,
)
from crosswalks.search import isbn
from crosswalks.search.roles import NAME_INDEXES
from crosswalks.text.folding import ascii_digits
from gateway.lookup import numbers
from gateway.web.form import ANYWHERE, CQL, Form
from gateway.web.language import N_, FormError

_SORTS = {
    "relevance": RELEVANCE,
    "title": SortKey("title"),
    "name": SortKey("name"),
    "newest": SortKey("date", descending=True),
    "oldest": SortKey("date"),
    "role": SortKey("role"),
}
_MOST_FACETS = 20
_QUOTED = re.compile('["“”„«»]([^"“”„«»]*)["“”„«»]')
_YEARS = re.compile(r"([0-9]{3,4})?\s*(?:[-‐‑–—−/]|\.\.|to|à|تا)\s*([0-9]{3,4})?")
_ONE_YEAR = re.compile(r"[0-9]{3,4}|[0-9]{2,3}\*")
_LAST_HIJRI_YEAR = 1499
_HIJRI_TO_GREGORIAN = 621  # a solar Hijri year begins in March of this many years later


def query_of(form: Form, indexes: Sequence[str], limits: Limits) -> Query:
    """`indexes` are those that the database has. Raises `RequestError`."""
    typed = form.words + "".join(form.facet)
    too_many = form.index != CQL and len(form.words.split()) > limits.query_terms
    if too_many or len(typed.encode(errors="replace")) > limits.query_bytes:
        raise LimitExceeded("the search is past limits.query_bytes or limits.query_terms")
    if form.sort and form.sort not in _SORTS:
        raise UnsupportedSort(f"there is no order {form.sort!r}")
    role = form.role or None
    if role and not form.name and not (form.q and form.index in {*NAME_INDEXES, ANYWHERE}):
        raise FormError(N_("A role goes with a name. Type a name, or choose any role."))

    sort: tuple[SortKey, ...] = (_SORTS[form.sort],) if form.sort else ()
    nodes: list[Node] = []
    if form.q and form.index == CQL:
        parsed = cql.parse(form.q, limits)
        nodes.append(parsed.root)
        if parsed.sort and form.sort in ("", "relevance"):
            sort = parsed.sort
    elif form.q and role and not form.name:
        nodes += _terms("name" if form.index == ANYWHERE else form.index, form.q, role)
    elif form.q:
        nodes += _terms(form.index, form.q)
    nodes += _terms("title", form.title) if form.title else []
    nodes += _terms("name", form.name, role) if form.name else []
    nodes += [_number(form.number, indexes)] if form.number else []
    nodes += _years(form.year) if form.year else []
    nodes += [Term("illustration", form.illustration)] if form.illustration else []
    return _narrowed(Query(join("and", nodes), sort), form)


def doubt_about(number: str) -> str:
    """Say what is wrong with something that looks like an ISBN, and is searched for as typed."""
    reading = numbers.read(number, numbers.Company())
    return reading.problem if number and not reading.numbers and _is_like_isbn(number) else ""


def _terms(index: str, text: str, role: str | None = None) -> list[Term]:
    """Return a term for each quoted phrase, and one for the other words."""
    if index not in INDEXES:
        raise UnsupportedIndex(f"there is no index {index!r}")
    if index in IDENTIFIERS:
        pieces = [(text, Match.DEFAULT)]
    else:
        pieces = [(phrase, Match.PHRASE) for phrase in _QUOTED.findall(text)]
        words = _QUOTED.sub(" ", text).split()
        # A term is truncated only at its end, so an earlier word with a * is a term of its own.
        alone = [word for word in words[:-1] if word.endswith("*")]
        pieces += [(word, Match.DEFAULT) for word in alone]
        pieces.append((" ".join(word for word in words if word not in alone), Match.ALL))
    found = []
    for piece, match in pieces:
        bare = piece.strip().rstrip("*")
        if any(map(str.isalnum, bare)):
            truncation = Truncation.NONE if bare == piece.strip() else Truncation.RIGHT
            match = match if " " in bare else Match.DEFAULT
            found.append(Term(index, bare, match=match, truncation=truncation, role=role))
    if not found:
        raise FormError(N_("Give at least one letter or digit to search for."))
    return found


def _number(text: str, indexes: Sequence[str]) -> Node:
    """Return a search for each thing that the number can be. Records have invalid ISBNs too."""
    readings = numbers.read(text, numbers.Company()).numbers
    if not readings:
        return _terms("isbn" if _is_like_isbn(text) else "identifier", ascii_digits(text))[0]
    known = [each for each in readings if each.kind in indexes] or readings[:1]
    return join("or", [Term(each.kind, each.value) for each in known])


def _is_like_isbn(text: str) -> bool:
    return re.fullmatch("[0-9]{8,13}[0-9X]", isbn.bare(ascii_digits(text)).upper()) is not None


def _years(typed: str) -> list[Term]:
    """Ranges are compared in Gregorian years, so a Hijri year in Persian digits is converted."""
    text = ascii_digits(typed)
    if _ONE_YEAR.fullmatch(text):
        return _terms("year", text)
    found = _YEARS.fullmatch(text)
    if not found or not any(found.groups()):
        raise FormError(N_("Give a year such as 1972, or a range such as 1970-1979 or 1970-."))
    first, last = (int(year or 0) for year in found.groups())
    if text != typed:
        first += _HIJRI_TO_GREGORIAN if 0 < first <= _LAST_HIJRI_YEAR else 0
        last += _HIJRI_TO_GREGORIAN + 1 if 0 < last <= _LAST_HIJRI_YEAR else 0
    if first > last > 0:
        raise FormError(N_("In a range of years, the earlier year comes first."))
    bounds = [Term("year", str(first), ">="), Term("year", str(last), "<=")]
    return [bound for bound in bounds if bound.text != "0"]


def _narrowed(query: Query, form: Form) -> Query:
    if len(form.facet) > _MOST_FACETS:
        raise LimitExceeded(f"a search can be narrowed by at most {_MOST_FACETS} facets")
    if form.catalogue:
        chosen = join("or", [Term(TARGET, name, facet=True) for name in form.catalogue])
        query = Query(Boolean("and", query.root, chosen), query.sort)
    for each in form.facet:
        facet, _, value = each.partition(":")
        if facet not in FACET_INDEXES or facet == TARGET or not value:
            raise UnsupportedIndex(f"there is no facet {each[:40]!r}")
        query = narrowed(query, facet, value)
    return query

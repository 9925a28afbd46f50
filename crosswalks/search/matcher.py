"""Tests a query against a record, for what a catalogue cannot or did not test itself.

A query is first `prepared`, which puts its terms in the form that a record's keys have and refuses
what cannot be tested. `matches` then tests any number of records against it.
"""

import functools
import operator
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace

from crosswalks.codes import illustrations, languages
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import QueryError, Unsupported, UnsupportedIndex, UnsupportedRelation
from crosswalks.query.indexes import IDENTIFIERS, INDEXES, MATERIAL_TYPES, is_material_type
from crosswalks.query.tree import Boolean, Match, Node, Proximity, Term, Truncation, join, rewrite
from crosswalks.record import Record
from crosswalks.search import identifiers, keys, readings
from crosswalks.search.control_numbers import oclc_number
from crosswalks.search.index_fields import indexed_text
from crosswalks.search.patterns import any_word_apart, expression, term_words, tester
from crosswalks.search.roles import NAME_INDEXES, has_name_in_role, wanted_role
from crosswalks.search.summary import summary_of
from crosswalks.text.folding import ascii_digits

COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_TEXT_INDEXES = INDEXES.keys() - IDENTIFIERS - {"year", "language", "type", "illustration"}
_SHORTEST_NUMBER = 7
"""Fewer digits than this, typed with no index, are more likely a year or a part of a title."""
_IDENTIFIER_ALONE = re.compile(r"[0-9]+(-[0-9]+){1,3}-[0-9Xx]")


def prepared(root: Node) -> Node:
    """Return a query in the form that `matches` takes, or raise a `RequestError`."""
    return rewrite(_with_other_forms(rewrite(root, any_word_apart)), normalised)


def _with_other_forms(node: Node) -> Node:
    """Each term as an OR of the ways to read it. Those of a proximity must stay single terms."""
    if isinstance(node, Boolean):
        return Boolean(node.operator, _with_other_forms(node.left), _with_other_forms(node.right))
    if not isinstance(node, Term) or node.relation != "=":
        return node
    forms = readings.of_term(node) if node.index in _TEXT_INDEXES else [node]
    return join("or", [*forms, *_as_control_number(node)])


def _as_control_number(term: Term) -> list[Term]:
    """A general search for what looks like an OCLC number or an LCCN also tries those indexes."""
    if term.index not in ("identifier", "anywhere") or term.truncation is not Truncation.NONE:
        return []
    text = ascii_digits(term.text.strip())
    if term.index == "anywhere" and text.isdigit() and len(text) < _SHORTEST_NUMBER:
        return []
    numbers = {"oclc": oclc_number(text), "lccn": identifiers.lccn(text)}
    return [Term(index, number) for index, number in numbers.items() if number]


def normalised(term: Term) -> Term:
    """Return a term in the form that `keys` gives. Raises `RequestError` if it is untestable."""
    if term.index not in INDEXES:
        raise UnsupportedIndex(f"there is no index {term.index}", term.index)
    if term.relation != "=":
        return _comparison(term)
    if term.role is not None:
        if term.index not in NAME_INDEXES:
            raise Unsupported(
                "only a name can have a role",
                term.index,
                bib1=Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION,
                sru=Sru.UNSUPPORTED_RELATION_MODIFIER,
            )
        return replace(term, role=wanted_role(term))
    if term.index == "illustration":
        return _illustration(term)
    if term.index == "type":
        return _material_type(term)
    if term.index == "language" and term.truncation is Truncation.NONE:
        codes = [languages.normalise(word) or word for word in term.text.split()]
        return replace(term, text=" ".join(codes))
    is_identifier = term.index in IDENTIFIERS or (
        term.index == "anywhere" and _IDENTIFIER_ALONE.fullmatch(term.text)
    )
    if not is_identifier:
        return term
    parts = term.text.split() if term.match is Match.ANY else [term.text]
    if term.index == "lccn":
        parts = [identifiers.lccn(ascii_digits(part)) or part for part in parts]
    elif term.index == "oclc":
        parts = [oclc_number(part) or part for part in parts]
    elif term.index == "identifier":
        parts = [_with_plain_oclc_number(part) for part in parts]
    return replace(term, text=" ".join(map(keys.identifier, parts)))


def _material_type(term: Term) -> Term:
    if not is_material_type(term):
        message = f"{term.text!r} is not a type of material: use one of {', '.join(MATERIAL_TYPES)}"
        raise QueryError(
            message, term.text, bib1=Bib1.ILLEGAL_TERM_VALUE, sru=Sru.INVALID_TERM_FORMAT
        )
    return term


def _with_plain_oclc_number(text: str) -> str:
    number = oclc_number(text) if text[:7].lower() == "(ocolc)" else None
    return f"ocolc{number}" if number else text


def matches(node: Node, record: Record) -> bool:
    """Return whether a record satisfies a `prepared` query."""
    return _Candidate(record).matches(node)


class _Candidate:
    """A record under test. Each index is worked out only if a term needs it."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._known: dict[str, list[str]] = {}

    def matches(self, node: Node) -> bool:
        if isinstance(node, Term):
            return self._has(node)
        if isinstance(node, Proximity):
            return _near(node, self._index(operands(node)[0].index))
        if node.operator == "or":
            return self.matches(node.left) or self.matches(node.right)
        return self.matches(node.left) and self.matches(node.right) == (node.operator == "and")

    def _has(self, term: Term) -> bool:
        if term.role is not None:
            return has_name_in_role(self._record, term)
        if term.relation != "=":
            compare = COMPARISONS[term.relation]
            return any(compare(int(year), int(term.text)) for year in self._index(keys.GREGORIAN))
        return tester(term)(self._index(term.index))

    def _index(self, name: str) -> list[str]:
        if name in self._known:
            return self._known[name]
        if name == "illustration":
            self._known[name] = keys.illustration_kinds(self._record)
        elif name == "type":
            self._known[name] = [summary_of(self._record).type]
        elif name in ("year", keys.GREGORIAN):
            self._known |= keys.years(summary_of(self._record))
        elif name == "anywhere":
            self._known = keys.searchable(self._record, self._texts)
        else:
            self._known[name] = keys.held(name, self._texts.get(name, []))
        return self._known[name]

    @functools.cached_property
    def _texts(self) -> dict[str, list[str]]:
        return indexed_text(self._record)


def operands(node: Proximity) -> tuple[Term, Term]:
    """Return the two terms of a proximity, or raise `Unsupported` if it cannot be tested."""
    left, right = node.left, node.right
    if node.unit != "word":
        raise Unsupported(
            "proximity is counted in words",
            node.unit,
            bib1=Bib1.UNSUPPORTED_PROXIMITY_UNIT,
            sru=Sru.UNSUPPORTED_PROXIMITY_UNIT,
        )
    if not (isinstance(left, Term) and isinstance(right, Term) and left.index == right.index):
        raise Unsupported(
            "proximity needs two terms of one index",
            "prox",
            bib1=Bib1.PROXIMITY_OF_SETS_UNSUPPORTED,
            sru=Sru.UNSUPPORTED_PROXIMITY_MODIFIERS,
        )
    return left, right


def _near(node: Proximity, fields: list[str]) -> bool:
    left, right = operands(node)
    for text in fields:
        lefts, rights = _places(left, text), _places(right, text)
        if _follows(lefts, rights, node) or (not node.ordered and _follows(rights, lefts, node)):
            return True
    return False


def _follows(firsts: list[range], seconds: list[range], node: Proximity) -> bool:
    """Whether one of `seconds` starts at the asked distance after one of `firsts` ends."""
    starts = [each.start for each in seconds]
    compare = COMPARISONS[node.relation]
    for first in firsts:
        end = first.stop - 1
        nearest = bisect_right(starts, end)
        tried = {nearest, bisect_left(starts, end + node.distance), len(starts) - 1}
        if any(
            nearest <= at < len(starts) and compare(starts[at] - end, node.distance) for at in tried
        ):
            return True
    return False


def _places(term: Term, text: str) -> list[range]:
    """The word positions of each occurrence."""
    return [
        range(start := text.count(" ", 0, found.start()), start + found[0].count(" ") + 1)
        for found in re.finditer(expression(" ".join(term_words(term))), text)
    ]


def _comparison(term: Term) -> Term:
    if term.index != "year":
        raise UnsupportedRelation(f"only a year can be compared by {term.relation}", term.relation)
    if not (year := re.match(r"[0-9]{1,4}(?![0-9])", ascii_digits(term.text.strip()))):
        raise QueryError(
            f"{term.text!r} is not a year",
            term.text,
            bib1=Bib1.ILLEGAL_TERM_VALUE,
            sru=Sru.INVALID_TERM_FORMAT,
        )
    return Term("year", year[0], term.relation)


def _illustration(term: Term) -> Term:
    several = term.match in (Match.ANY, Match.ALL) and not illustrations.resolve(term.text)
    kinds = [
        illustrations.resolve(each) for each in (term.text.split() if several else [term.text])
    ]
    if not kinds or None in kinds:
        known = ", ".join(illustrations.NAMES)
        message = f"{term.text!r} is not a kind of illustration: use one of {known}"
        raise QueryError(
            message, term.text, bib1=Bib1.ILLEGAL_TERM_VALUE, sru=Sru.INVALID_TERM_FORMAT
        )
    text = " ".join(keys.solid(kind) for kind in kinds if kind)
    return Term("illustration", text, match=term.match if several else Match.ALL)

"""An RPN query as it is written, before its attributes are given a meaning."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import LimitExceeded
from crosswalks.limits import Limits
from crosswalks.query.tree import Match, Node, Relation, Term, Truncation, join

USE, RELATION, POSITION, STRUCTURE, TRUNCATION, COMPLETENESS = range(1, 7)
SORT = 7
"""Zebra's extension."""
BIB1 = "1.2.840.10003.3.1"
FOREIGN = "bib1."
"""A use attribute that has no index of ours is named with this prefix, as `bib1.1185`."""

RELATIONS: dict[int, Relation] = {1: "<", 2: "<=", 3: "=", 4: ">=", 5: ">", 6: "<>"}
UNITS = {
    1: "character",
    2: "word",
    3: "sentence",
    4: "paragraph",
    5: "section",
    6: "chapter",
    7: "document",
    8: "element",
    9: "subelement",
    10: "elementtype",
    11: "byte",
}

Attribute = tuple[int, int | str]
"""A Bib-1 type and its value."""


class Operand(NamedTuple):
    attributes: Sequence[Attribute]
    text: str


class SetReference(NamedTuple):
    name: str


class Near(NamedTuple):
    """The proximity operator. A private unit is 0."""

    exclusion: bool
    distance: int
    ordered: bool
    relation: int
    unit: int


class Operation(NamedTuple):
    operator: Literal["and", "or", "not"] | Near
    left: "Rpn"
    right: "Rpn"


Rpn = Operand | SetReference | Operation


def word_by_word(term: Term, words: Sequence[tuple[str, Truncation]]) -> Node:
    """A word list as a term for each word. Its anchors stay with the first and the last."""
    parts: list[Node] = []
    for at, (text, truncation) in enumerate(words):
        first, last = term.first and at == 0, term.last and at == len(words) - 1
        parts.append(replace(term, text=text, truncation=truncation, first=first, last=last))
    return join("and" if term.match is Match.ALL else "or", parts)


def check_depth(depth: int, limits: Limits) -> None:
    """Refuse an operand that lies under too many operators."""
    if depth > limits.query_depth:
        raise LimitExceeded(
            f"the query is nested deeper than limits.query_depth ({limits.query_depth})",
            bib1=Bib1.TOO_MANY_BOOLEANS,
            sru=Sru.TOO_MANY_BOOLEANS,
        )


def check_bytes(size: int, limits: Limits) -> None:
    if size > limits.query_bytes:
        raise LimitExceeded(f"the query is longer than limits.query_bytes ({limits.query_bytes})")

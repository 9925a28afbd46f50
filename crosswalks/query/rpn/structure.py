"""An RPN query as it is written, before its attributes are given a meaning."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from crosswalks.errors import LimitExceeded
from crosswalks.limits import Limits
from crosswalks.query.tree import Relation

USE, RELATION, POSITION, STRUCTURE, TRUNCATION, COMPLETENESS = range(1, 7)
BIB1 = "1.2.840.10003.3.1"
FOREIGN = "bib1."
"""Before a use attribute that has no index of ours, it makes that index's name."""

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


def check_depth(depth: int, limits: Limits) -> None:
    """Refuse an operand that lies under too many operators."""
    if depth > limits.query_depth:
        raise LimitExceeded(
            f"the query is nested deeper than limits.query_depth ({limits.query_depth})",
            bib1=6,
            sru=38,
        )


def check_bytes(size: int, limits: Limits) -> None:
    if size > limits.query_bytes:
        raise LimitExceeded(f"the query is longer than limits.query_bytes ({limits.query_bytes})")

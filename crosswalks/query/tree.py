"""The one query tree, which CQL, PQF and RPN are all read into and written from.

Its leaves are `Term`s, joined by `Boolean` and `Proximity`. A term holds plain text, and says in
separate members what each language spells with its own marks or attributes. The tree is immutable
and hashable, so a query is its own cache key.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Literal

ANY_CHARACTERS = "\U0010fffe"
"""In a masked term, zero or more characters. A noncharacter, so users' text stays text."""
ONE_CHARACTER = "\U0010ffff"
RESULT_SET = "cql.resultSetId"
"""The index of a term that names an earlier result. No catalogue is ever asked for it."""
TARGET = "local.target"
"""The index of a facet term that names one of a database's targets."""


class Match(StrEnum):
    """How the words of a term must occur."""

    DEFAULT = "default"
    """The client did not say (CQL `=`, no structure attribute): the catalogue chooses."""
    ALL = "all"
    ANY = "any"
    PHRASE = "phrase"
    EXACT = "exact"
    """The term is the whole field."""


class Truncation(StrEnum):
    NONE = "none"
    RIGHT = "right"
    LEFT = "left"
    BOTH = "both"
    MASK = "mask"
    """The text holds `ANY_CHARACTERS` or `ONE_CHARACTER`: a mask that is no plain truncation."""


Relation = Literal["=", "<", "<=", ">", ">=", "<>"]


@dataclass(frozen=True, slots=True)
class Term:
    index: str
    """A name from `indexes.INDEXES`, or a foreign one: `pica.isb`, `bib1.1185`."""
    text: str
    """Literal text, with no quoting, escapes, anchors or truncation marks."""
    relation: Relation = "="
    match: Match = Match.DEFAULT
    truncation: Truncation = Truncation.NONE
    first: bool = False
    """Anchored to the start of the field."""
    last: bool = False
    role: str | None = None
    """For a name: the role as the client wrote it, a code or a word."""
    # Keys in Redis are made from a query's repr, so the fields below stay out of it.
    facet: bool = field(default=False, repr=False)
    """The text is a facet's value, which the gateway applies itself."""
    stated: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    """Bib-1 attributes that the client gave and that no field above records, as 1=1 or 5=100."""


EVERY_RECORD = Term("anywhere", ANY_CHARACTERS, truncation=Truncation.MASK)


@dataclass(frozen=True, slots=True)
class Boolean:
    operator: Literal["and", "or", "not"]
    left: "Node"
    right: "Node"


@dataclass(frozen=True, slots=True)
class Proximity:
    left: "Node"
    right: "Node"
    distance: int = 1
    relation: Relation = "<="
    ordered: bool = False
    unit: str = "word"


Node = Term | Boolean | Proximity


SortName = Literal["title", "name", "date", "role", "relevance"]


@dataclass(frozen=True, slots=True)
class SortKey:
    key: SortName
    """`role` files by the searched name's role, authorship first."""
    descending: bool = False

    @classmethod
    def of(cls, key: SortName, descending: bool) -> "SortKey":
        """Relevance is always best first, since clients disagree on which direction that is."""
        return cls(key, descending and key != "relevance")


RELEVANCE = SortKey("relevance")


def distinct(keys: Iterable[SortKey]) -> tuple[SortKey, ...]:
    """Keep the first of each key, since a repeat can never change the order."""
    first: dict[str, SortKey] = {}
    for key in keys:
        first.setdefault(key.key, key)
    return tuple(first.values())


@dataclass(frozen=True)
class Query:
    root: Node
    sort: tuple[SortKey, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A search looks its query up eight times, and each would walk the whole tree."""
        return hash((self.root, self.sort))


def terms(node: Node) -> Iterator[Term]:
    """Yield the terms from left to right."""
    stack = [node]
    while stack:
        top = stack.pop()
        if isinstance(top, Term):
            yield top
        else:
            stack += (top.right, top.left)


def rewrite(node: Node, change: Callable[[Term], Node]) -> Node:
    """Put `change(term)` in the place of each term."""
    if isinstance(node, Term):
        return change(node)
    left, right = rewrite(node.left, change), rewrite(node.right, change)
    if left is node.left and right is node.right:
        return node
    if isinstance(node, Boolean):
        return Boolean(node.operator, left, right)
    return Proximity(left, right, node.distance, node.relation, node.ordered, node.unit)


def join(operator: Literal["and", "or"], nodes: list[Node]) -> Node:
    """Join one or more nodes in a balanced tree, which targets with a depth limit accept."""
    if len(nodes) == 1:
        return nodes[0]
    half = (len(nodes) + 1) // 2
    return Boolean(operator, join(operator, nodes[:half]), join(operator, nodes[half:]))

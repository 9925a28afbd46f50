"""The query tree as CQL."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from crosswalks.query.cql import masking
from crosswalks.query.cql.tokens import KEYWORDS
from crosswalks.query.features import Feature, Lacks
from crosswalks.query.indexes import INDEXES
from crosswalks.query.tree import TARGET, Boolean, Match, Node, Proximity, Query, SortKey, Term

_PLAIN = re.compile(r"[\w.*?^]+", re.ASCII)
_RELATIONS = {Match.ALL: "all", Match.ANY: "any", Match.PHRASE: "adj", Match.EXACT: "=="}
_RELATIONS_1_1 = _RELATIONS | {Match.PHRASE: "=", Match.EXACT: "exact"}
_SORT_INDEXES = {
    "title": "dc.title",
    "name": "dc.creator",
    "date": "dc.date",
    "role": "bib.role",
    "relevance": "relevance",
}


def standard_index(name: str) -> str:
    """The usual CQL name of one of our indexes. A foreign index keeps its own."""
    return INDEXES[name].cql[0] if name in INDEXES else name


@dataclass(frozen=True, slots=True)
class Dialect:
    """How one server wants its CQL."""

    index: Callable[[str], str] = standard_index
    """Gives the server's name for an index, or raises `UnsupportedIndex`."""
    relation: str = "="
    """Written where the client left the match to the catalogue."""
    version: str = "1.2"
    """1.1 has `=` for `adj` and `exact` for `==`."""
    lacks: Lacks = field(default_factory=Lacks)
    """`=` is written for an `all`, `any` or `adj` that is among these."""
    quote_terms: bool = False
    """Quote even a term that needs no quotes."""


STANDARD = Dialect()


def write(query: Query | Node, dialect: Dialect = STANDARD) -> str:
    """Write a query or a part of one. Whatever a term holds, it stays one term."""
    if not isinstance(query, Query):
        return _node(query, dialect)
    text = _node(query.root, dialect)
    return " ".join([text, "sortBy", *map(_sort_key, query.sort)]) if query.sort else text


def _node(root: Node, dialect: Dialect) -> str:
    parts = []
    pending: list[Node | str] = [root]
    while pending:
        top = pending.pop()
        if isinstance(top, str):
            parts.append(top)
        elif isinstance(top, Term):
            parts.append(_clause(top, dialect))
        else:
            pending += reversed([*_operand(top.left), f" {_operator(top)} ", *_operand(top.right)])
    return "".join(parts)


def _operand(node: Node) -> list[Node | str]:
    return [node] if isinstance(node, Term) else ["(", node, ")"]


def _operator(node: Boolean | Proximity) -> str:
    if isinstance(node, Boolean):
        return node.operator
    order = "ordered" if node.ordered else "unordered"
    return f"prox/unit={_literal(node.unit)}/distance{node.relation}{node.distance}/{order}"


def _clause(term: Term, dialect: Dialect) -> str:
    index = dialect.index(term.index)
    relation = _relation(term, dialect)
    text = masking.write(term)
    text = f'"{text}"' if dialect.quote_terms else _quoted(text)
    if term.facet and term.index != TARGET:
        return f"{_literal(index)} =/local.facet {text}"
    if term.role is not None:
        return f"{_literal(index)} {relation}/bib.role={_literal(term.role)} {text}"
    if relation == "=" and index == "cql.serverChoice":
        return text
    space = " " if relation[-1:].isalpha() else ""
    return f"{_literal(index)}{space}{relation}{space}{text}"


def _relation(term: Term, dialect: Dialect) -> str:
    if term.relation != "=":
        return term.relation
    relations = _RELATIONS_1_1 if dialect.version == "1.1" else _RELATIONS
    relation = relations.get(term.match, dialect.relation)
    is_lacking = relation in ("all", "any", "adj") and dialect.lacks(term.index, Feature(relation))
    return "=" if is_lacking else relation


def _sort_key(key: SortKey) -> str:
    return _SORT_INDEXES[key.key] + ("/sort.descending" if key.descending else "")


def _literal(text: str) -> str:
    return _quoted(text.replace("\\", "\\\\").replace('"', '\\"'))


def _quoted(escaped: str) -> str:
    plain = _PLAIN.fullmatch(escaped) and escaped.lower() not in KEYWORDS
    return escaped if plain else f'"{escaped}"'

"""RPN to the query tree.

RPN is Z39.50's type-1 query: terms joined by operators, each term with numbered attributes of six
types (use, relation, position, structure, truncation and completeness). An attribute that decides
what is found is either honoured or refused, never ignored.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import (
    LimitExceeded,
    QueryError,
    Unsupported,
    UnsupportedIndex,
    UnsupportedRelation,
    UnsupportedSort,
)
from crosswalks.limits import DEFAULT_LIMITS, Limits
from crosswalks.query.characters import UNSENDABLE
from crosswalks.query.indexes import BY_CQL, BY_USE, IDENTIFIERS, INDEXES
from crosswalks.query.rpn import bib1, masks, sorting
from crosswalks.query.rpn.structure import (
    COMPLETENESS,
    FOREIGN,
    POSITION,
    RELATION,
    RELATIONS,
    STRUCTURE,
    TRUNCATION,
    UNITS,
    USE,
    Attribute,
    Near,
    Operand,
    Rpn,
    SetReference,
    check_bytes,
    check_depth,
    word_by_word,
)
from crosswalks.query.tree import (
    ANY_CHARACTERS,
    ONE_CHARACTER,
    RELEVANCE,
    TARGET,
    Boolean,
    Match,
    Node,
    Proximity,
    Query,
    Relation,
    SortKey,
    SortName,
    Term,
    Truncation,
    distinct,
)

T = TypeVar("T")

_RELATIONS: dict[int, Relation] = {**RELATIONS, bib1.Relation.RELEVANCE: "="}
"""Relevance finds what equality does. `to_query` turns it into a sort key."""
_POSITIONS = {
    position: position
    for position in (bib1.Position.FIRST_IN_FIELD, bib1.Position.ANY, bib1.Position.LAST_IN_FIELD)
}
_STRUCTURES = {
    bib1.Structure.PHRASE: Match.PHRASE,
    bib1.Structure.WORD_LIST: Match.ALL,
    bib1.Structure.FREE_FORM_TEXT: Match.ANY,
    bib1.Structure.DOCUMENT_TEXT: Match.ANY,
    # The rest name a kind of value, which the index already implies.
    bib1.Structure.WORD: Match.DEFAULT,
    bib1.Structure.KEY: Match.DEFAULT,
    bib1.Structure.YEAR: Match.DEFAULT,
    bib1.Structure.DATE_NORMALIZED: Match.DEFAULT,
    bib1.Structure.DATE_UNNORMALIZED: Match.DEFAULT,
    bib1.Structure.NAME_NORMALIZED: Match.DEFAULT,
    bib1.Structure.NAME_UNNORMALIZED: Match.DEFAULT,
    bib1.Structure.URX: Match.DEFAULT,
    bib1.Structure.LOCAL_NUMBER: Match.DEFAULT,
    bib1.Structure.STRING: Match.DEFAULT,
    bib1.Structure.NUMERIC_STRING: Match.DEFAULT,
}
_TRUNCATIONS = {
    0: Truncation.NONE,  # not Bib-1, but Evergreen's default
    bib1.Truncation.RIGHT: Truncation.RIGHT,
    bib1.Truncation.LEFT: Truncation.LEFT,
    bib1.Truncation.LEFT_AND_RIGHT: Truncation.BOTH,
    bib1.Truncation.NONE: Truncation.NONE,
    **dict.fromkeys((masks.HASH, masks.REGULAR, masks.Z3958), Truncation.MASK),
}
_COMPLETE = {
    bib1.Completeness.INCOMPLETE_SUBFIELD: False,
    bib1.Completeness.COMPLETE_SUBFIELD: True,
    bib1.Completeness.COMPLETE_FIELD: True,
}
_REFUSALS = {
    RELATION: (
        UnsupportedRelation,
        "relation",
        Bib1.UNSUPPORTED_RELATION,
        Sru.UNSUPPORTED_RELATION,
    ),
    POSITION: (Unsupported, "position", Bib1.UNSUPPORTED_POSITION, Sru.UNSUPPORTED_ANCHOR_POSITION),
    STRUCTURE: (
        Unsupported,
        "structure",
        Bib1.UNSUPPORTED_STRUCTURE,
        Sru.UNSUPPORTED_QUERY_FEATURE,
    ),
    TRUNCATION: (Unsupported, "truncation", Bib1.UNSUPPORTED_TRUNCATION, Sru.MASKING_UNSUPPORTED),
    COMPLETENESS: (
        Unsupported,
        "completeness",
        Bib1.UNSUPPORTED_COMPLETENESS,
        Sru.UNSUPPORTED_QUERY_FEATURE,
    ),
}
_ONE_VALUE = IDENTIFIERS | {"year"}
"""Indexes whose field is a single value, so that "first in field" adds nothing."""
_BY_NAME = {**INDEXES, **BY_CQL, "any": INDEXES["anywhere"], "author": INDEXES["name"]}
_SORT_NAMES: dict[str, SortName] = {
    "title": "title",
    "name": "name",
    "year": "date",
    "creator": "name",
    "date": "date",
    "date-of-publication": "date",
    "role": "role",
    "relevance": "relevance",
    "cql.relevance": "relevance",
    "rank": "relevance",
    "score": "relevance",
}
_UNRECORDED: dict[Attribute, tuple[int, int]] = {
    pair: pair
    for pair in (
        (RELATION, bib1.Relation.EQUAL),
        (POSITION, bib1.Position.ANY),
        *[(STRUCTURE, code) for code, match in _STRUCTURES.items() if match is Match.DEFAULT],
        (TRUNCATION, bib1.Truncation.NONE),
        (COMPLETENESS, bib1.Completeness.INCOMPLETE_SUBFIELD),
        *[
            (USE, use)
            for index in INDEXES.values()
            for use in index.use[1:]
            if isinstance(use, int)
        ],
    )
} | {(TRUNCATION, 0): (TRUNCATION, bib1.Truncation.NONE)}
"""The attributes that leave no other trace in a term, each with its form in `Term.stated`."""


def _no_sets(name: str) -> Node:
    raise Unsupported(
        "a result set cannot be a search term here",
        name,
        bib1=Bib1.RESULT_SET_AS_TERM_UNSUPPORTED,
        sru=Sru.RESULT_SETS_UNSUPPORTED,
    )


def to_query(
    rpn: Rpn, limits: Limits = DEFAULT_LIMITS, result_set: Callable[[str], Node] = _no_sets
) -> Query:
    """Return a query with the order that it asks for, or raise a `RequestError`."""
    operands = sorting.operands(rpn)
    keys = [
        sort_key(dict(each.attributes).get(USE, bib1.Use.ANY), sorting.is_descending(each))
        for each in sorted(filter(sorting.is_sort, operands), key=sorting.rank)
    ]
    root = to_tree(sorting.search_part(rpn) if keys else rpn, limits, result_set)
    if any(map(sorting.asks_for_relevance, operands)):
        keys.append(RELEVANCE)
    return Query(root, distinct(keys))


def sort_key(use: int | str, descending: bool) -> SortKey:
    """The key that a use attribute or a Sort's field names, or raise `UnsupportedSort`."""
    name = _SORT_NAMES.get(index_for(use)[0].removeprefix(FOREIGN).lower())
    if name is None:
        raise UnsupportedSort(f"cannot sort by {use}", str(use))
    return SortKey.of(name, descending)


def to_tree(
    rpn: Rpn, limits: Limits = DEFAULT_LIMITS, result_set: Callable[[str], Node] = _no_sets
) -> Node:
    """Return a query's tree, or raise a `RequestError`.

    `result_set` gives the query that made a named set.
    """
    root = _node(rpn, result_set)
    check_size(root, limits)
    return root


def _node(rpn: Rpn, result_set: Callable[[str], Node]) -> Node:
    if isinstance(rpn, Operand):
        return _each_word_truncated(to_term(rpn))
    if isinstance(rpn, SetReference):
        return result_set(rpn.name)
    left, right = _node(rpn.left, result_set), _node(rpn.right, result_set)
    if isinstance(rpn.operator, Near):
        return _proximity(rpn.operator, left, right)
    return Boolean(rpn.operator, left, right)


def check_size(root: Node, limits: Limits) -> None:
    """Measure the whole tree, since result sets as operands can double it at every search."""
    count = size = 0
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        check_depth(depth, limits)
        if not isinstance(node, Term):
            stack += ((node.left, depth + 1), (node.right, depth + 1))
            continue
        count += 1
        size += len(node.text.encode(errors="replace")) + len(node.role or "")
        check_bytes(size, limits)
        if count > limits.query_terms:
            message = f"the query has more terms than limits.query_terms ({limits.query_terms})"
            raise LimitExceeded(message, bib1=Bib1.TOO_MANY_BOOLEANS, sru=Sru.TOO_MANY_BOOLEANS)


def _proximity(near: Near, left: Node, right: Node) -> Node:
    if near.exclusion:
        raise Unsupported(
            "proximity with exclusion is not supported",
            bib1=Bib1.UNSUPPORTED_OPERATOR,
            sru=Sru.UNSUPPORTED_PROXIMITY_MODIFIERS,
        )
    if near.relation not in RELATIONS:
        raise Unsupported(
            "unknown proximity relation",
            str(near.relation),
            bib1=Bib1.UNSUPPORTED_PROXIMITY_RELATION,
            sru=Sru.UNSUPPORTED_PROXIMITY_RELATION,
        )
    if near.unit not in UNITS:
        raise Unsupported(
            "unknown proximity unit",
            str(near.unit),
            bib1=Bib1.UNSUPPORTED_PROXIMITY_UNIT,
            sru=Sru.UNSUPPORTED_PROXIMITY_UNIT,
        )
    if near.distance < 0:
        raise Unsupported(
            "a distance cannot be negative",
            str(near.distance),
            bib1=Bib1.UNSUPPORTED_PROXIMITY_DISTANCE,
            sru=Sru.UNSUPPORTED_PROXIMITY_DISTANCE,
        )
    return Proximity(
        left, right, near.distance, RELATIONS[near.relation], near.ordered, UNITS[near.unit]
    )


def to_term(operand: Operand) -> Term:
    """Return an operand as a term, or raise a `RequestError` for an unsupported attribute."""
    given = _by_type(operand.attributes)
    stated = tuple(sorted(filter(None, map(_UNRECORDED.get, given.items()))))
    index, role = index_for(given.pop(USE, bib1.Use.ANY))
    text = operand.text.replace(ANY_CHARACTERS, "").replace(ONE_CHARACTER, "")
    relation = _meaning(given, RELATION, _RELATIONS, bib1.Relation.EQUAL)
    position = _meaning(given, POSITION, _POSITIONS, bib1.Position.ANY)
    match = _meaning(given, STRUCTURE, _STRUCTURES, bib1.Structure.WORD)
    truncation = _meaning(given, TRUNCATION, _TRUNCATIONS, bib1.Truncation.NONE)
    if _meaning(given, COMPLETENESS, _COMPLETE, bib1.Completeness.INCOMPLETE_SUBFIELD):
        match = Match.EXACT
    if truncation is Truncation.MASK:
        text, truncation = masks.simplest(masks.read(text, int(given[TRUNCATION])))
    if match is Match.EXACT or index in _ONE_VALUE:
        position = bib1.Position.ANY
    first, last = position == bib1.Position.FIRST_IN_FIELD, position == bib1.Position.LAST_IN_FIELD
    if index == TARGET:
        if relation != "=" or truncation is not Truncation.NONE:
            raise UnsupportedRelation(f"{TARGET} takes the whole name of one target", TARGET)
        return Term(TARGET, text, facet=True)
    return Term(index, text, relation, match, truncation, first, last, role, stated=stated)


def _by_type(attributes: Sequence[Attribute]) -> dict[int, int | str]:
    given: dict[int, int | str] = {}
    for kind, value in attributes:
        if not USE <= kind <= COMPLETENESS:
            raise Unsupported(
                f"attribute type {kind} is not supported",
                str(kind),
                bib1=Bib1.UNSUPPORTED_ATTRIBUTE_TYPE,
            )
        if given.setdefault(kind, value) != value:
            raise Unsupported(
                f"attribute type {kind} has two values", bib1=Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION
            )
    return given


def _meaning(given: dict[int, int | str], kind: int, table: Mapping[int, T], default: int) -> T:
    value = given.get(kind, default)
    if isinstance(value, int) and value in table:
        return table[value]
    error, name, bib1_code, sru_code = _REFUSALS[kind]
    raise error(
        f"{name} attribute {value} is not supported", str(value), bib1=bib1_code, sru=sru_code
    )


def index_for(use: int | str) -> tuple[str, str | None]:
    """The index and the role that a use attribute names."""
    if use in BY_USE:
        return BY_USE[use].name, None
    if isinstance(use, int):
        return f"{FOREIGN}{use}", None
    if not 0 < len(use) <= 128 or UNSENDABLE.search(use):
        raise UnsupportedIndex("a use attribute has 1 to 128 printable characters", use[:128])
    if use.lower() == TARGET:
        return TARGET, None
    if use.isascii() and use.isdigit():
        return index_for(int(use))
    if use.lower().startswith("role."):
        if role := use.partition(".")[2]:
            return "name", role
        raise QueryError("the use attribute role. names no role")
    known = _BY_NAME.get(use.lower())
    return known.name if known else FOREIGN + use, None


def _each_word_truncated(term: Term) -> Node:
    """Bib-1 truncates every word of a word list, where the tree truncates the text's ends."""
    if (
        term.match not in (Match.ALL, Match.ANY)
        or term.truncation in (Truncation.NONE, Truncation.MASK)
        or term.index in IDENTIFIERS
        or term.role
    ):
        return term
    return word_by_word(term, [(word, term.truncation) for word in masks.words(term.text)])

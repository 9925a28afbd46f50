"""What a search clause and a `prox` operator mean in the query tree."""

from dataclasses import dataclass, replace
from typing import cast, get_args

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported, UnsupportedRelation
from crosswalks.query.cql import masking
from crosswalks.query.cql.names import Prefixes, bare, index_named
from crosswalks.query.cql.tokens import Modifier
from crosswalks.query.indexes import FACETS, IDENTIFIERS, INDEXES
from crosswalks.query.tree import TARGET, Match, Node, Proximity, Relation, Term, Truncation

_MATCHES = {
    "=": Match.DEFAULT,
    "scr": Match.DEFAULT,
    "==": Match.EXACT,
    "exact": Match.EXACT,
    "adj": Match.PHRASE,
    "all": Match.ALL,
    "any": Match.ANY,
}
_ORDERINGS = frozenset(get_args(Relation))
_NAME_INDEXES = frozenset({"name", "corporate_name", "conference_name"})
_IGNORED_MODIFIERS = frozenset(
    {"word", "number", "isodate", "uri", "ignorecase", "ignoreaccents", "roleauthority"}
)
"""Modifiers that ask for what catalogues do anyway."""
_FACET, _RELEVANT = "local.facet", "relevant"
_UNITS = frozenset({"character", "word", "sentence", "paragraph", "element"})
_MOST_DISTANCE_DIGITS = 6


@dataclass(slots=True)
class Clause:
    """`index relation/modifiers term`, as written."""

    index: str
    relation: str
    modifiers: list[Modifier]
    words: list[str]
    """The term. It is in several pieces where the client left out its quotes."""
    prefixes: Prefixes


def is_relation(word: str) -> bool:
    return word.lower().removeprefix("cql.") in (*_MATCHES, "within", "encloses")


def asks_for_relevance(clause: Clause) -> bool:
    return _has_modifier(clause, _RELEVANT)


def _has_modifier(clause: Clause, name: str) -> bool:
    return any(bare(each.name, clause.prefixes, "cql") == name for each in clause.modifiers)


def meaning(clause: Clause) -> list[Term]:
    """The terms of a clause: to be ORed if their match is `any`, and otherwise ANDed.

    There are several for `within`, and for a word list whose words carry marks of their own.
    """
    index = index_named(clause.index, clause.prefixes)
    relation = bare(clause.relation, clause.prefixes, "cql")
    if relation not in _MATCHES and relation not in _ORDERINGS and relation != "within":
        raise UnsupportedRelation(
            f"the relation {clause.relation} is not supported (if it is a word of the term, put "
            "the term in quotation marks)",
            clause.relation,
        )
    match, role, masked = _apply_modifiers(clause, index, _MATCHES.get(relation, Match.DEFAULT))
    if index == TARGET or _has_modifier(clause, _FACET):
        return [_facet(clause, index, relation, role, masked)]
    if relation not in _MATCHES:
        match = Match.DEFAULT  # a comparison is of whole values already
    elif len(clause.words) > 1 and match is Match.DEFAULT and index not in IDENTIFIERS:
        relation, match = "all", Match.ALL
    whole = " ".join(clause.words)
    if masked:
        whole = masking.escape_questions(whole)
    read = masking.read if masked else masking.read_literal
    terms = []
    for ordering, written in _parts(relation, whole, masked):
        text, truncation, first, last = read(written)
        if index in IDENTIFIERS:  # the field is one value, and few targets can anchor it
            first = last = False
        terms.append(Term(index, text, ordering, match, truncation, first, last, role))
    return terms


def _facet(clause: Clause, index: str, relation: str, role: str | None, masked: bool) -> Term:
    """A facet's value is one whole text, so it takes no other relation and no mask."""
    if index not in (*FACETS, TARGET):
        names = ", ".join(INDEXES[name].cql[0] for name in FACETS)
        message = f"{clause.index} is not a facet: use one of {names}"
        raise UnsupportedRelation(message, _FACET, sru=Sru.UNSUPPORTED_RELATION_MODIFIER)
    whole = " ".join(clause.words)
    value = masking.read(masking.escape_questions(whole)) if masked else masking.read_literal(whole)
    is_plain = value.truncation is Truncation.NONE and not (value.first or value.last or role)
    if _MATCHES.get(relation) not in (Match.DEFAULT, Match.EXACT) or not is_plain:
        message = "a facet takes = and one whole value, with no mask, anchor or role"
        raise UnsupportedRelation(message, clause.relation)
    return Term(index, value.text, facet=True)


def _parts(relation: str, written: str, masked: bool) -> list[tuple[Relation, str]]:
    if relation == "within":
        bounds = written.split()
        if len(bounds) != 2:
            message = 'within needs two values, as in "1990 2000"'
            raise Unsupported(
                message, written, bib1=Bib1.ILLEGAL_TERM_VALUE, sru=Sru.INVALID_TERM_FORMAT
            )
        return [(">=", bounds[0]), ("<=", bounds[1])]
    if relation in _ORDERINGS:
        return [(cast(Relation, relation), written)]
    if relation in ("all", "any") and masked and masking.has_marks(written):
        return [("=", word) for word in written.split()]
    return [("=", written)]


def _apply_modifiers(clause: Clause, index: str, match: Match) -> tuple[Match, str | None, bool]:
    """Return the match, the role, and whether `*`, `?` and `^` are special in the term."""
    role, masked = None, True
    for modifier in clause.modifiers:
        name = bare(modifier.name, clause.prefixes, "cql", "bib")
        if name == "role":
            role = _role(modifier, index, role)
        elif name in ("masked", "unmasked"):
            masked = name == "masked"
        elif name == "string" and match in (Match.DEFAULT, Match.EXACT):
            match = Match.EXACT
        elif name not in _IGNORED_MODIFIERS and name not in (_FACET, _RELEVANT):
            message = f"the relation modifier {modifier.name} is not supported"
            raise UnsupportedRelation(message, modifier.name, sru=Sru.UNSUPPORTED_RELATION_MODIFIER)
    return match, role, masked


def _role(modifier: Modifier, index: str, earlier: str | None) -> str:
    if earlier is not None:
        raise UnsupportedRelation(
            "a clause takes one role: join two with or",
            "bib.role",
            sru=Sru.UNSUPPORTED_MODIFIER_COMBINATION,
        )
    role = masking.read_literal(modifier.value).text.strip()
    if index not in _NAME_INDEXES or modifier.comparison not in ("=", "==") or not role:
        message = 'a role goes with a name, as in bib.name =/bib.role=trl "Smith"'
        raise UnsupportedRelation(message, modifier.name, sru=Sru.UNSUPPORTED_RELATION_MODIFIER)
    return role


def proximity(left: Node, right: Node, modifiers: list[Modifier], prefixes: Prefixes) -> Proximity:
    """`left prox/modifiers right`. The distance defaults to 1 for words and 0 for other units."""
    node = Proximity(left, right)
    distance = None
    for written, comparison, value in modifiers:
        name = bare(written, prefixes, "cql", "prox")
        if name in ("ordered", "unordered"):
            node = replace(node, ordered=name == "ordered")
        elif name == "unit":
            node = replace(node, unit=_unit(comparison, value))
        elif name == "distance":
            distance = _distance(value)
            node = replace(node, relation=cast(Relation, comparison.replace("==", "=")))
        else:
            raise unsupported_boolean_modifier(written)
    return replace(node, distance=int(node.unit == "word") if distance is None else distance)


def unsupported_boolean_modifier(name: str) -> Unsupported:
    return Unsupported(
        f"the boolean modifier {name} is not supported",
        name,
        bib1=Bib1.UNSUPPORTED_OPERATOR,
        sru=Sru.UNSUPPORTED_BOOLEAN_MODIFIER,
    )


def _unit(comparison: str, value: str) -> str:
    if comparison != "=" or value.lower() not in _UNITS:
        raise Unsupported(
            f"the proximity unit {value!r} is not supported",
            value,
            bib1=Bib1.UNSUPPORTED_PROXIMITY_UNIT,
            sru=Sru.UNSUPPORTED_PROXIMITY_UNIT,
        )
    return value.lower()


def _distance(value: str) -> int:
    if not value.isdecimal() or len(value) > _MOST_DISTANCE_DIGITS:
        raise Unsupported(
            f"{value!r} is not a proximity distance",
            value,
            bib1=Bib1.UNSUPPORTED_PROXIMITY_DISTANCE,
            sru=Sru.UNSUPPORTED_PROXIMITY_DISTANCE,
        )
    return int(value)

"""The query tree to RPN, with the attributes that one target accepts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported, UnsupportedIndex
from crosswalks.query.characters import sendable
from crosswalks.query.indexes import IDENTIFIERS, INDEXES
from crosswalks.query.rpn import bib1, masks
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
    Near,
    Operand,
    Operation,
    Rpn,
    word_by_word,
)
from crosswalks.query.tree import Boolean, Match, Node, Term, Truncation, rewrite, terms

Attributes = dict[int, int | str]

_RELATION_CODES = {relation: code for code, relation in RELATIONS.items()}
_UNIT_CODES = {unit: code for code, unit in UNITS.items()}
_TRUNCATION_CODES = {
    Truncation.RIGHT: bib1.Truncation.RIGHT,
    Truncation.LEFT: bib1.Truncation.LEFT,
    Truncation.BOTH: bib1.Truncation.LEFT_AND_RIGHT,
}
_WORD_LISTS = {Match.ALL: bib1.Structure.WORD_LIST, Match.ANY: bib1.Structure.FREE_FORM_TEXT}
_MOST_WORDS = 256
_INNER_PUNCTUATION = re.compile(r"\w[-,;:/]+\w")
"""Some targets split a word here and some do not, so such a word is sent as a word list."""
_ALWAYS_WHOLE = frozenset({"year", "id"})
"""A word of these indexes is the whole value, and targets keep no phrase index of them."""


def parse_attributes(text: str) -> Attributes:
    """Read a setting such as `1=4 4=6`. A bare value is a use attribute. Raises ValueError."""
    attributes: Attributes = {}
    for pair in text.replace("@attr", " ").replace(",", " ").split():
        found = re.fullmatch(r"(?:([0-9]+)=)?([^=]+)", pair)
        if not found:
            raise ValueError(f"{pair!r} is not an attribute such as 1=4")
        kind, value = found.groups()
        attributes[int(kind or USE)] = int(value) if value.isdecimal() else value
    return attributes


class Variant(Enum):
    """Another way to say the same thing, for a target that refuses the usual attribute."""

    USUAL_USE = auto()
    """The index's first use attribute in place of the client's, as 1003 for 1."""
    DEFAULTS_UNSTATED = auto()
    """Without the client's attributes that say only what is usual, such as 3=3 and 5=100."""
    WORD_UNMARKED = auto()
    """No structure, for one word of a list."""
    YEAR_AS_NUMBER = auto()
    """4=109 in place of 4=4."""
    MASK_AS_REGULAR = auto()
    """5=102 in place of 5=104."""
    EXACT_UNANCHORED = auto()
    """3=3 in place of 3=1, beside 6=3."""


@dataclass(frozen=True, slots=True)
class Dialect:
    """How one target wants its attributes."""

    indexes: Mapping[str, Attributes | None] = field(default_factory=dict)
    """By index name in lower case. `None` is an index that the target lacks."""
    only_listed: bool = False
    defaults: Attributes = field(default_factory=dict)
    variants: frozenset[Variant] = frozenset()

    @classmethod
    def of(
        cls, indexes: Mapping[str, str | int | bool], only_listed: bool, defaults: str
    ) -> "Dialect":
        """Read a target's settings. An index set to `True` keeps its usual use attribute."""
        mapped = {
            name.lower(): None
            if value is False
            else {}
            if value is True
            else parse_attributes(str(value))
            for name, value in indexes.items()
        }
        return cls(mapped, only_listed, parse_attributes(defaults))


def from_tree(node: Node, dialect: Dialect) -> Rpn:
    """Translate a query, or raise `Unsupported`.

    Word lists go word by word, since some targets silently read structure 6 or 105 as a phrase.
    """
    words = sum(len(term.text.split()) for term in terms(node) if term.match in _WORD_LISTS)
    return _node(rewrite(node, split_word_list) if 0 < words <= _MOST_WORDS else node, dialect)


def _node(node: Node, dialect: Dialect) -> Rpn:
    if isinstance(node, Term):
        return to_operand(node, dialect)
    left, right = _node(node.left, dialect), _node(node.right, dialect)
    if isinstance(node, Boolean):
        return Operation(node.operator, left, right)
    unit = _UNIT_CODES.get(node.unit.lower())
    if unit is None:
        raise Unsupported(
            f"unknown proximity unit {node.unit}",
            node.unit,
            bib1=Bib1.UNSUPPORTED_PROXIMITY_UNIT,
            sru=Sru.UNSUPPORTED_PROXIMITY_UNIT,
        )
    near = Near(False, node.distance, node.ordered, _RELATION_CODES[node.relation], unit)
    return Operation(near, left, right)


def split_word_list(term: Term) -> Node:
    """Return a term for each word. A name in a role stays whole: one field must hold it all."""
    if term.match not in _WORD_LISTS or term.role:
        return term
    words = masks.words(masks.spelled_out(term.text, term.truncation))
    return word_by_word(term, list(map(masks.simplest, words)))


def to_operand(term: Term, dialect: Dialect) -> Operand:
    """Return a term with its attributes, or raise `UnsupportedIndex`.

    What the query says overrides the index's attributes, and those override the target's defaults.
    """
    term = sendable(term)
    configured = dialect.defaults | _index_attributes(term, dialect)
    attributes = _usual_structure(term, dialect.variants) | configured
    for kind, value in term.stated:
        if kind == USE or (kind == STRUCTURE and kind not in configured and not _is_word(term)):
            continue
        if Variant.DEFAULTS_UNSTATED not in dialect.variants:
            attributes[kind] = value
        elif kind != STRUCTURE or attributes.get(kind) == bib1.Structure.PHRASE:
            attributes.pop(kind, None)  # a default would contradict the client
    attributes |= _query_attributes(term, dialect.variants)
    text = term.text
    if term.truncation is Truncation.MASK:
        text = masks.write(text, int(attributes[TRUNCATION]))
    return Operand(sorted(attributes.items()), text)


def _is_word(term: Term) -> bool:
    """Whether the client called the term a word, and it is one.

    Its other structures, such as key or year, name an index of their own to Zebra. So they go out
    only in place of a structure from the target's settings.
    """
    is_single = term.relation == "=" and term.text.isalnum()
    return is_single and (STRUCTURE, bib1.Structure.WORD) in term.stated


def _index_attributes(term: Term, dialect: Dialect) -> Attributes:
    """The settings for the client's own use attribute (`bib1.1`) come before its index's."""
    known = INDEXES.get(term.index)
    listed = dialect.indexes.get(term.index.lower(), None if dialect.only_listed else {})
    if known:
        use = known.use[0]
        own = use if Variant.USUAL_USE in dialect.variants else dict(term.stated).get(USE, use)
        if (for_own := dialect.indexes.get(f"{FOREIGN}{own}")) is not None:
            listed, use = for_own, own
        elif f"{FOREIGN}{own}" in dialect.indexes:
            listed = None if own == use else listed
        elif not dialect.only_listed:
            use = own
    if listed is not None:
        if term.role:
            return {**listed, USE: f"role.{term.role}"}
        if USE in listed:
            return listed
        if known:
            return {USE: use, **listed}
        if term.index.startswith(FOREIGN):
            name = term.index.removeprefix(FOREIGN)
            return {USE: int(name) if re.fullmatch("[0-9]{1,9}", name) else name, **listed}
    name = known.cql[0] if known else term.index
    raise UnsupportedIndex(f"the index {name} is not supported", name)


def _usual_structure(term: Term, variants: frozenset[Variant]) -> Attributes:
    """The structure that goes with a term unless the target's settings name another."""
    if term.index == "year" and term.relation != "=":
        as_number = Variant.YEAR_AS_NUMBER in variants
        return {STRUCTURE: bib1.Structure.NUMERIC_STRING if as_number else bib1.Structure.YEAR}
    if (
        term.match not in _WORD_LISTS
        or term.index in IDENTIFIERS
        or Variant.WORD_UNMARKED in variants
    ):
        return {}
    may_be_several = term.match is Match.ALL and _INNER_PUNCTUATION.search(term.text)
    return {STRUCTURE: _WORD_LISTS[Match.ALL] if may_be_several else bib1.Structure.WORD}


def _query_attributes(term: Term, variants: frozenset[Variant]) -> Attributes:
    attributes: Attributes = {}
    if term.relation != "=":
        attributes[RELATION] = _RELATION_CODES[term.relation]
    if term.match is Match.EXACT or (term.first and term.last):
        if term.index not in _ALWAYS_WHOLE:
            unanchored = Variant.EXACT_UNANCHORED in variants
            position = bib1.Position.ANY if unanchored else bib1.Position.FIRST_IN_FIELD
            attributes |= {
                POSITION: position,
                STRUCTURE: bib1.Structure.PHRASE,
                COMPLETENESS: bib1.Completeness.COMPLETE_FIELD,
            }
    elif term.first or term.last:
        attributes[POSITION] = (
            bib1.Position.FIRST_IN_FIELD if term.first else bib1.Position.LAST_IN_FIELD
        )
    if term.match is Match.PHRASE or (term.first and term.match is Match.DEFAULT):
        attributes[STRUCTURE] = bib1.Structure.PHRASE
    elif term.match in _WORD_LISTS and len(term.text.split()) > 1:
        attributes[STRUCTURE] = _WORD_LISTS[term.match]
    if term.truncation is Truncation.MASK:
        is_regular = Variant.MASK_AS_REGULAR in variants
        attributes[TRUNCATION] = masks.REGULAR if is_regular else masks.Z3958
    elif term.truncation is not Truncation.NONE:
        attributes[TRUNCATION] = _TRUNCATION_CODES[term.truncation]
    return attributes

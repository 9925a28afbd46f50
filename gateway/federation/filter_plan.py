"""Divides a query into what a target is asked and what the gateway tests in its records.

A part that the target lacks is first rewritten, where another form finds the same records: a
range of years becomes an OR of years. Failing that it is widened, and the records are tested: a
phrase becomes its words, and a language is left out. If nothing remains to ask, the query is
unsupported. The target's word stands for every part that it answered in full, so its own way of
matching is not second-guessed.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from adapters.target import Target
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported, UnsupportedIndex, UnsupportedRelation
from crosswalks.query.features import Feature, Lacks
from crosswalks.query.indexes import BY_CQL, IDENTIFIERS, INDEXES, is_material_type, listed_as
from crosswalks.query.tree import (
    EVERY_RECORD,
    Boolean,
    Match,
    Node,
    Proximity,
    Term,
    Truncation,
    join,
    rewrite,
    terms,
)
from crosswalks.search import isbn

LIMITING = frozenset({"language", "year", "type", "publisher", "illustration"})
"""Indexes that usually narrow another search. They are tested where a target lacks them."""
MOST_YEARS = 50
"""The longest range that is sent as an OR of years."""

_ONE_VALUE = IDENTIFIERS | {"year", "language", "type"}
_LOWER_BOUNDS, _UPPER_BOUNDS = {">=": 0, ">": 1}, {"<=": 0, "<": -1}
"""What each relation adds to its year to give the first or the last year in range."""


class Plan(NamedTuple):
    sent: Node
    test: Node | None
    """What remains in doubt about a record that `sent` finds."""


@dataclass(frozen=True, slots=True)
class Abilities:
    """What one target can be asked."""

    lacks: Lacks = field(default_factory=Lacks)
    missing: frozenset[str] = frozenset({"illustration"})
    """Those of the `LIMITING` indexes that it does not have."""
    knows_types: bool = False
    """Whether it takes our words for types of material. Most catalogues have codes of their own."""
    wants_word_lists: bool = False
    """Whether several words with no stated match are to be sent as `all`."""

    @classmethod
    def of(cls, target: Target) -> "Abilities":
        usual = not target.only_listed_indexes
        missing = {name for name in LIMITING if not listed_as(name, target.indexes, usual)}
        return cls(
            Lacks.of(target.lacks),
            frozenset({"illustration", *missing}),
            knows_types=not isinstance(target.indexes.get("type", False), bool),
            wants_word_lists=target.relation == "all",
        )

    def plan(self, root: Node) -> Plan:
        """Return what to ask and what to test, or raise `Unsupported`."""
        if self.lacks.entries or self.wants_word_lists:
            root = rewrite(root, self._equivalent)
        if self.lacks("year", Feature.COMPARISON) and "year" not in self.missing:
            root = _with_years_listed(root)
        sent, test = self._divided(root)
        if sent is None or not self._can_stand_alone(sent):
            raise self._only_narrows(root)
        return Plan(sent, test)

    def after(self, refusal: Unsupported, sent: Node) -> "Abilities | None":
        """What a refusal shows the target to lack, if that is something that can be tested."""
        if isinstance(refusal, UnsupportedRelation):
            compares = any(term.index == "year" and term.relation != "=" for term in terms(sent))
            lacks = self.lacks.adding("year", Feature.COMPARISON)
            return replace(self, lacks=lacks) if compares else None
        if not isinstance(refusal, UnsupportedIndex):
            return None
        suspects = {term.index for term in terms(sent)}
        if (named := BY_CQL.get(refusal.detail.lower())) and named.name in suspects:
            suspects = {named.name}
        suspects &= LIMITING
        return replace(self, missing=self.missing | suspects) if suspects else None

    def _equivalent(self, term: Term) -> Term:
        """Leave out what the target lacks, where that changes nothing for this term."""
        lacks, index = self.lacks, term.index
        is_anchored = term.first or term.last
        if index in _ONE_VALUE:
            if (
                (term.match is Match.EXACT and lacks(index, Feature.EXACT))
                or (term.match is Match.PHRASE and lacks(index, Feature.PHRASE))
                or (is_anchored and lacks(index, Feature.ANCHOR))
            ):
                term = replace(term, match=Match.DEFAULT, first=False, last=False)
            if lacks(index, Feature.TRUNCATION) and _is_whole_number(term):
                term = replace(term, truncation=Truncation.NONE)
        elif len(term.text.split()) > 1:
            if self.wants_word_lists and term.match is Match.DEFAULT and term.relation == "=":
                term = replace(term, match=Match.PHRASE if is_anchored else Match.ALL)
        elif term.match is Match.PHRASE and lacks(index, Feature.PHRASE):
            term = replace(term, match=Match.DEFAULT)
        return term

    def _wider(self, term: Term) -> Term | None:
        """A term that finds at least as much: itself if nothing is lacking, `None` for all."""
        lacks, index = self.lacks, term.index
        if index in self.missing or (not self.knows_types and is_material_type(term)):
            return None
        if term.role is not None:
            term = replace(term, role=None)
        if not lacks.entries:
            return term
        if any(lacks(index, feature) for feature in _indispensable(term)):
            return None
        is_whole = term.match is Match.EXACT or (term.first and term.last)
        if is_whole and lacks(index, Feature.EXACT):
            term = replace(term, match=Match.PHRASE, first=False, last=False)
        if (term.first or term.last) and lacks(index, Feature.ANCHOR):
            match = Match.PHRASE if term.match is Match.DEFAULT else term.match
            term = replace(term, match=match, first=False, last=False)
        if term.match is Match.PHRASE and lacks(index, Feature.PHRASE):
            term = replace(term, match=Match.ALL)
        return term

    def _divided(self, node: Node) -> tuple[Node | None, Node | None]:
        """Return what to ask (`None` for the whole catalogue) and what to test."""
        if isinstance(node, Term):
            wider = self._wider(node)
            return wider, None if wider is node else node
        left, left_test = self._divided(node.left)
        right, right_test = self._divided(node.right)
        if isinstance(node, Proximity):
            if any(self.lacks(term.index, Feature.PROXIMITY) for term in terms(node)):
                return _both(left, right), node
            if left_test or right_test:
                raise Unsupported(
                    "a term that the gateway tests itself cannot be near a word",
                    bib1=Bib1.PROXIMITY_OF_SETS_UNSUPPORTED,
                    sru=Sru.UNSUPPORTED_PROXIMITY_MODIFIERS,
                )
        if isinstance(node, Proximity) or not (left_test or right_test):
            return node, None
        if node.operator == "and":
            return _both(left, right), _both(left_test, right_test)
        if node.operator == "or":
            return Boolean("or", left, right) if left and right else None, node
        if right_test or left is None:
            return left, Boolean("not", left_test or EVERY_RECORD, node.right)
        return Boolean("not", left, node.right), left_test

    def _can_stand_alone(self, node: Node) -> bool:
        if isinstance(node, Term):
            return not self.lacks(node.index, Feature.ALONE)
        operator = node.operator if isinstance(node, Boolean) else "and"
        if operator == "not":
            return self._can_stand_alone(node.left)
        enough = any if operator == "and" else all
        return enough(map(self._can_stand_alone, (node.left, node.right)))

    def _only_narrows(self, root: Node) -> Unsupported:
        """The error that names the first term that cannot be asked by itself."""
        term = next(
            each
            for each in terms(root)
            if self._wider(each) is None or self.lacks(each.index, Feature.ALONE)
        )
        name = INDEXES[term.index].cql[0] if term.index in INDEXES else term.index
        advice = "only narrows another search of this catalogue: join it to one with AND"
        lacking = [each for each in _indispensable(term) if self.lacks(term.index, each)]
        if not lacking or term.index in self.missing:
            return UnsupportedIndex(f"{name} {advice}", name)
        if lacking[0] is Feature.COMPARISON:
            return UnsupportedRelation(f"{name} {term.relation} {advice}", term.relation)
        return Unsupported(
            f"a truncated or masked term in {name} {advice}",
            bib1=Bib1.UNSUPPORTED_TRUNCATION,
            sru=Sru.MASKING_UNSUPPORTED,
        )


def _indispensable(term: Term) -> list[Feature]:
    """The features without which no search is sure to find the term's records."""
    features = [Feature.COMPARISON] if term.relation != "=" else []
    if term.truncation is not Truncation.NONE:
        features.append(Feature.TRUNCATION)
    if term.truncation in (Truncation.LEFT, Truncation.BOTH):
        features.append(Feature.LEFT_TRUNCATION)
    if term.truncation is Truncation.MASK:
        features.append(Feature.MASK)
    return features


def _is_whole_number(term: Term) -> bool:
    """Whether it is a whole ISBN or ISSN, which Koha and Evergreen truncate all the same."""
    whole = {"isbn": isbn.isbn13, "issn": isbn.issn}.get(term.index)
    return term.truncation is Truncation.RIGHT and bool(whole and whole(term.text))


def _both(left: Node | None, right: Node | None) -> Node | None:
    return Boolean("and", left, right) if left and right else left or right


def _with_years_listed(node: Node) -> Node:
    """Put an OR of years in place of each short range: a lower and an upper bound under AND."""
    if not isinstance(node, Boolean):
        return node
    if node.operator != "and":
        return Boolean(node.operator, _with_years_listed(node.left), _with_years_listed(node.right))
    parts = list(map(_with_years_listed, _and_operands(node)))
    lower, upper = _bounds(parts, _LOWER_BOUNDS), _bounds(parts, _UPPER_BOUNDS)
    years = range(max(lower.values()), min(upper.values()) + 1) if lower and upper else range(0)
    if 0 < len(years) <= MOST_YEARS:
        parts = [part for part in parts if part not in lower and part not in upper]
        parts.append(join("or", [Term("year", f"{year:04}") for year in years]))
    return join("and", parts)


def _and_operands(node: Node) -> list[Node]:
    if isinstance(node, Boolean) and node.operator == "and":
        return _and_operands(node.left) + _and_operands(node.right)
    return [node]


def _bounds(parts: list[Node], steps: dict[str, int]) -> dict[Node, int]:
    years = [part for part in parts if isinstance(part, Term) and part.index == "year"]
    return {
        term: int(term.text) + steps[term.relation]
        for term in years
        if term.relation in steps and term.text.isdecimal() and len(term.text) <= 4
    }

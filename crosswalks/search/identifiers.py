"""The identifiers that a query seeks and those that are a record's own, in one notation."""

import re

from crosswalks.query.indexes import IDENTIFIERS
from crosswalks.query.tree import Boolean, Node, Term, Truncation
from crosswalks.record import UNIMARC_FAMILY, Record
from crosswalks.search import isbn
from crosswalks.text.folding import words

_MARC21_TAGS = frozenset({"010", "015", "020", "022", "024", "028", "035"})
_UNIMARC_TAGS = frozenset({"010", "011", "013", "016", "017", "020", "035", "071", "072", "073"})
_LCCN = re.compile(r"([a-z]{0,3})(?:([0-9]{2}|[0-9]{4})-([0-9]{1,6})|([0-9]{8}|[0-9]{10}))")


def sought(node: Node) -> set[str]:
    """The identifiers that a query asks for; empty if it can also find records without one."""
    if isinstance(node, Term):
        return {_canonical(node.text)} if _names_one_thing(node) else set()
    if not isinstance(node, Boolean):
        return set()
    left = sought(node.left)
    if node.operator == "not" or (node.operator == "or" and not left):
        return left
    right = sought(node.right)
    return left | right if right or node.operator == "and" else set()


def own(record: Record) -> set[str]:
    """The record's control number and the `$a` of its identifiers, but no cancelled `$z`."""
    tags = _UNIMARC_TAGS if record.flavour in UNIMARC_FAMILY else _MARC21_TAGS
    texts = [text for field in record.select(tags) for text in field.values("a")]
    return {_canonical(text) for text in (record.identifier, *texts)}


def lccn(text: str) -> str | None:
    """A Library of Congress control number in its normal form: `85-2` is `85000002`."""
    found = _LCCN.fullmatch(text.partition("/")[0].replace(" ", "").lower())
    if found is None:
        return None
    return found[1] + (found[4] or found[2] + found[3].zfill(6))


def _names_one_thing(term: Term) -> bool:
    """Whether the term is one complete identifier. Clients truncate even a whole ISBN."""
    if term.index == "anywhere":
        return isbn.is_only_a_number(term.text) and isbn.isbn13(term.text) is not None
    if term.index not in IDENTIFIERS or term.relation != "=":
        return False
    return term.truncation is Truncation.NONE or _standard(term.text) is not None


def _standard(text: str) -> str | None:
    return isbn.isbn13(text) or isbn.issn(text) or lccn(text)


def _canonical(text: str) -> str:
    return _standard(text) or "".join(words(text))

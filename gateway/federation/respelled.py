"""Searching a literal catalogue for every way in which it may have written a term."""

from dataclasses import replace

from adapters.catalog import Catalog, ResultSet, ScanResult
from adapters.target import Target
from crosswalks.errors import RequestError, UnsupportedIndex
from crosswalks.query.tree import Boolean, Match, Node, Query, Term, Truncation, join, terms
from crosswalks.record import IRANMARC, MARC21
from crosswalks.search import isbn, persian

_MOST_ADDED = 64  # terms, for the whole query
_FEW = 5
_NUMBERED = frozenset({"isbn", "issn", "identifier", "anywhere"})


class Respelled(Catalog):
    """Turns a term into an OR of its spellings, in the same index."""

    def __init__(self, inner: Catalog, target: Target, numbers: bool, spellings: bool) -> None:
        self._inner = inner
        self._target = target
        self._numbers = numbers
        self._spellings = spellings
        self._persian = target.flavour == IRANMARC

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        """If the target refuses so many terms, try fewer, and last the query as it was typed."""
        spellings = {term: found for term in terms(query.root) if (found := self._spell(term))}
        tried = query.root
        for most in (1 + _MOST_ADDED // len(spellings), _FEW) if spellings else ():
            root = _widened(query.root, spellings, min(most, 1 + _MOST_ADDED // len(spellings)))
            if root == tried:
                continue
            try:
                return await self._inner.search(Query(root, query.sort), start, size)
            except UnsupportedIndex:
                raise
            except RequestError:
                tried = root
        result = await self._inner.search(query, start, size)
        if tried is not query.root:
            remark = f"{self._target.name} was searched only for the spelling that was typed"
            result.remarks = (*result.remarks, remark)
        return result

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        if self._spellings:
            term = replace(term, text=persian.variants(term.text, self._target.query_charset)[0])
        return await self._inner.scan(term, before, size)

    def _spell(self, term: Term) -> list[str]:
        """The term's spellings, the likeliest first, or none if it has only the one."""
        if term.relation != "=":
            return []
        found = (self._number_forms(term) if self._numbers else []) or [term.text]
        if self._spellings and (self._persian or not term.text.isascii()):
            charset = self._target.query_charset
            each = [persian.variants(text, charset, persian=self._persian) for text in found]
            # Every form as it is comes before any form respelled.
            found = [texts[0] for texts in each] + [text for texts in each for text in texts[1:]]
        found = list(dict.fromkeys(found))
        return [] if found == [term.text] else found

    def _number_forms(self, term: Term) -> list[str]:
        if term.index not in _NUMBERED or term.truncation is Truncation.MASK:
            return []
        if term.match is Match.ANY and len(words := term.text.split()) > 1:
            each = [self._forms(term.index, word) for word in words]
            if any(each):
                return [*words, *(form for forms in each for form in forms)]
        if forms := self._forms(term.index, term.text):
            return [term.text, *forms]
        if term.index in ("isbn", "issn") and (bare := isbn.bare(term.text)):
            return [term.text, bare]
        return []

    def _forms(self, index: str, text: str) -> list[str]:
        if index == "anywhere" and not isbn.is_only_a_number(text):
            return []
        if index != "issn" and (forms := isbn.forms(text)):
            # MARC 21 keeps ISBNs without hyphens, so none is misplaced there.
            return forms if self._target.flavour == MARC21 else forms + isbn.misdivided(text)
        if index in ("issn", "identifier"):
            return isbn.issn_forms(text)
        return []


def _widened(node: Node, spellings: dict[Term, list[str]], most: int) -> Node:
    """A proximity is left alone, since few targets allow an OR inside one."""
    if isinstance(node, Boolean):
        left, right = _widened(node.left, spellings, most), _widened(node.right, spellings, most)
        return Boolean(node.operator, left, right)
    if isinstance(node, Term) and node in spellings:
        return join("or", [replace(node, text=text) for text in spellings[node][:most]])
    return node

"""Searching a literal catalogue for every way in which it may have written a term."""

import asyncio
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from adapters.catalog import Catalog, ResultSet, ScanResult
from crosswalks.codes import languages
from crosswalks.errors import RequestError, UnsupportedIndex
from crosswalks.query.tree import (
    Boolean,
    Match,
    Node,
    Query,
    Term,
    Truncation,
    join,
    rewrite,
    terms,
)
from crosswalks.record import IRANMARC, MARC21
from crosswalks.search import control_numbers, isbn, persian
from crosswalks.search.patterns import any_word_apart

_MOST_SPELLINGS = (128, 24, 0)  # shared by the terms of a query, at each try
_FEW = 4  # each term has at least so many: an ISBN's usual forms, or the usual yehs and kafs
_LONGEST_TERM = 1000
_NUMBERED = frozenset({"isbn", "issn", "lccn", "oclc", "identifier", "anywhere"})


class ExpansionSettings(NamedTuple):
    """Which terms are expanded for a target, and what is known of how it writes."""

    numbers: bool
    letters: bool
    flavour: str
    charset: str


class ExpandingCatalog(Catalog):
    """Turns a term into an OR of its spellings, in the same index."""

    def __init__(self, inner: Catalog, name: str, settings: ExpansionSettings) -> None:
        self._inner = inner
        self._name = name
        self._settings = settings

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        """If the target refuses so many terms, try fewer, and last the query as it was typed."""
        plain = rewrite(query.root, any_word_apart) if self._settings.letters else query.root
        spellings = await self._spellings(plain)
        tried = query.root
        for total in _MOST_SPELLINGS if spellings else ():
            if (root := _widened(plain, spellings, max(total // len(spellings), _FEW))) == tried:
                continue
            try:
                return await self._inner.search(Query(root, query.sort), start, size)
            except UnsupportedIndex:
                raise
            except RequestError:
                tried = root
        result = await self._inner.search(query, start, size)
        if tried is not query.root:
            remark = f"{self._name} was searched only for the spelling that was typed"
            result.remarks = (*result.remarks, remark)
        return result

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        if self._settings.letters:
            term = replace(term, text=persian.variants(term.text, self._settings.charset)[0])
        return await self._inner.scan(term, before, size)

    async def _spellings(self, root: Node) -> dict[Term, list[str]]:
        found: dict[Term, list[str]] = {}
        for term in terms(root):
            if _may_vary(term, self._settings):
                if found:
                    await asyncio.sleep(0)  # a query may have hundreds
                if (texts := _spell(term, self._settings)) != [term.text]:
                    found[term] = texts
        return found


def _may_vary(term: Term, settings: ExpansionSettings) -> bool:
    if term.relation != "=" or len(term.text) > _LONGEST_TERM:
        return False
    if not term.text.isascii() or term.index == "language":
        return True
    return not term.text.isalpha() and (term.index in _NUMBERED or settings.flavour == IRANMARC)


@lru_cache(512)  # the targets of a database mostly ask alike
def _spell(term: Term, settings: ExpansionSettings) -> list[str]:
    """The term's spellings, the likeliest first."""
    if term.index == "language":
        code = languages.normalise(term.text) if term.truncation is Truncation.NONE else None
        return list(dict.fromkeys([code or term.text, term.text]))
    found = (_number_forms(term, settings) if settings.numbers else []) or [term.text]
    if settings.letters:
        iranian = settings.flavour == IRANMARC
        each = [persian.variants(text, settings.charset, persian=iranian) for text in found]
        # Every form as it is comes before any form respelled.
        found = [texts[0] for texts in each] + [text for texts in each for text in texts[1:]]
    return list(dict.fromkeys(found))


def _number_forms(term: Term, settings: ExpansionSettings) -> list[str]:
    if term.index not in _NUMBERED or term.truncation is Truncation.MASK:
        return []
    if term.match is Match.ANY and len(words := term.text.split()) > 1:
        each = [_forms(term.index, word, settings) for word in words]
        if any(each):
            return [*words, *(form for rank in zip_longest(*each) for form in rank if form)]
    if forms := _forms(term.index, term.text, settings):
        return [*forms[:_FEW], term.text, *forms[_FEW:]]
    if term.index in ("isbn", "issn") and (bare := isbn.bare(term.text)):
        return [term.text, bare]
    return []


def _forms(index: str, text: str, settings: ExpansionSettings) -> list[str]:
    if index == "lccn":
        return control_numbers.lccn_forms(text)
    if index == "oclc":
        return [number] if (number := control_numbers.oclc_number(text)) else []
    if index == "anywhere" and not isbn.is_only_a_number(text):
        return []
    if index != "issn" and (forms := isbn.forms(text)):
        # MARC 21 keeps ISBNs without hyphens, so none is misplaced there.
        return forms if settings.flavour == MARC21 else forms + isbn.misdivided(text)
    return isbn.issn_forms(text) if index in ("issn", "identifier") else []


def _widened(node: Node, spellings: dict[Term, list[str]], most: int) -> Node:
    """A proximity is left alone, since few targets allow an OR inside one."""
    if isinstance(node, Boolean):
        left, right = _widened(node.left, spellings, most), _widened(node.right, spellings, most)
        return Boolean(node.operator, left, right)
    if isinstance(node, Term) and node in spellings:
        return join("or", [replace(node, text=text) for text in spellings[node][:most]])
    return node

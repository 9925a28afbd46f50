"""Searches an index. Everything here blocks, so the catalogue runs it in a thread.

A set of records is an `int`, with a bit for each (`bitmaps`).
"""

import sqlite3
from collections.abc import Iterable, Iterator
from time import monotonic

from adapters.catalog import ScanEntry, ScanResult
from adapters.embedded import bitmaps, store
from adapters.embedded.bitmaps import Scored
from adapters.embedded.errors import CatalogBusy
from adapters.embedded.postings import Postings
from adapters.embedded.ranker import Ranker
from adapters.embedded.store import FIELD_BOUNDARY, FOR_RANKING, HEADINGS, JOINED_PREFIX
from adapters.target import Target
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported, UnsupportedIndex
from crosswalks.query.tree import (
    ANY_CHARACTERS,
    ONE_CHARACTER,
    Boolean,
    Match,
    Node,
    Query,
    Term,
)
from crosswalks.record import Record
from crosswalks.render import prepare
from crosswalks.search import matcher
from crosswalks.search.keys import GREGORIAN
from crosswalks.search.patterns import (
    article_forms,
    is_arabic,
    is_masked,
    is_phrase,
    spellings,
    term_words,
)
from crosswalks.search.readings import AMPERSAND
from crosswalks.text.folding import fold

MOST_EXPANSIONS = 2000

_STEPS_BETWEEN_CHECKS = 20_000
_GLOB = str.maketrans({ANY_CHARACTERS: "*", ONE_CHARACTER: "?"})
_NOT_A_MARK = f"folded NOT GLOB '[{FIELD_BOUNDARY}{JOINED_PREFIX}]*' AND folded != '{AMPERSAND}'"


class Reader:
    """One connection to an index, for one thread at a time."""

    def __init__(self, database: sqlite3.Connection, target: Target) -> None:
        self._database = database
        self._withholding = store.withholding(target)
        self._postings = Postings(database)
        self._ranker = Ranker(database, self._find_unverified)
        self.deadline = 0.0
        """Work stops when the monotonic clock passes this."""
        database.set_progress_handler(self._is_late, _STEPS_BETWEEN_CHECKS)

    def close(self) -> None:
        self._database.close()

    def records(self, numbers: Iterable[int]) -> list[Record]:
        return [store.load(self._database, number) for number in numbers]

    def search(self, query: Query) -> Scored:
        """The records found: best first if the query is sorted, or else in the file's order."""
        found = self._find(matcher.prepared(query.root))
        if not query.sort or found.bit_count() < 2:
            return Scored(found)
        return self._ranker.best_first(query.root, found)

    def scan(self, term: Term, before: int, size: int) -> ScanResult:
        """Whole headings for a phrase, and words otherwise."""
        term = matcher.normalised(term)
        if term.role is not None or term.index == "illustration":
            raise UnsupportedIndex("roles and kinds of illustration cannot be scanned", term.index)
        whole = is_phrase(term) and term.index in HEADINGS
        source = "display FROM headings" if whole else "NULL FROM vocabulary"
        select = f"SELECT folded, hits, {source} WHERE name = ? AND {_NOT_A_MARK} AND folded"
        place = (term.index, fold(term.text))
        earlier = self._database.execute(
            f"{select} < ? ORDER BY folded DESC LIMIT ?", (*place, max(0, min(before, size)))
        ).fetchall()
        later = self._database.execute(
            f"{select} >= ? ORDER BY folded LIMIT ?", (*place, max(0, size - len(earlier)))
        ).fetchall()
        return ScanResult([ScanEntry(*row) for row in earlier[::-1] + later], len(earlier))

    def _find(self, node: Node) -> int:
        self._check_time()
        if isinstance(node, Term):
            return self._find_term(node)
        if isinstance(node, Boolean):
            left, right = self._find(node.left), self._find(node.right)
            if node.operator == "and":
                return left & right
            return left | right if node.operator == "or" else left & ~right
        first, second = matcher.operands(node)
        return self._verified(self._find(first) & self._find(second), node)

    def _find_term(self, term: Term) -> int:
        if term.relation != "=":
            return self._find_years(term)
        words = term_words(term)
        if not words:
            return 0
        if is_phrase(term) and not is_arabic(" ".join(words)) and (phrase := _phrase(term, words)):
            found = self._postings.matching(term.index, phrase)
        else:
            found = self._find_words(term, words)
            if is_phrase(term) and term.role is None:
                return self._verified(found, term)
        return found if term.role is None else self._verified(found, term)

    def _find_unverified(self, term: Term) -> int:
        """For ranking: a phrase that the index alone cannot find is given up."""
        self._check_time()
        words = term_words(term)
        if is_phrase(term):
            return self._postings.matching(term.index, _phrase(term, words) or "")
        try:
            return self._find_words(term, words)
        except Unsupported:
            return 0

    def _find_words(self, term: Term, words: list[str]) -> int:
        groups = [
            [
                each
                for word in group
                for form in article_forms(word)
                for each in self._alternatives(term.index, form)
            ]
            for group in spellings(words)
        ]
        if term.match is Match.ANY:
            groups = [[each for group in groups for each in group]]
        return self._postings.with_each(term.index, groups)

    def _find_years(self, term: Term) -> int:
        compare = matcher.COMPARISONS[term.relation]
        rows = self._database.execute(
            f"SELECT folded FROM vocabulary WHERE name = ? AND {_NOT_A_MARK}", (GREGORIAN,)
        )
        years = [f'"{year}"' for (year,) in rows if compare(int(year), int(term.text))]
        return self._postings.with_each(GREGORIAN, [years])

    def _alternatives(self, index: str, word: str) -> list[str]:
        """The indexed words that one word of a query stands for, in FTS5's notation."""
        stem = word.rstrip(ANY_CHARACTERS)
        if not stem:
            return [f'"{FIELD_BOUNDARY}"']
        if not is_masked(stem):
            star = "" if stem == word else " *"
            prefixes = ("", JOINED_PREFIX) if is_arabic(stem) else ("",)
            return [f'"{prefix}{stem}"{star}' for prefix in prefixes]
        rows = self._database.execute(
            f"SELECT folded FROM vocabulary WHERE name = ? AND folded GLOB ? AND {_NOT_A_MARK}"
            " LIMIT ?",
            (
                FOR_RANKING.get(index, index),
                word.translate(_GLOB),
                MOST_EXPANSIONS + 1,
            ),
        ).fetchall()
        if len(rows) > MOST_EXPANSIONS:
            shown = word.translate(_GLOB)
            message = f"{shown} stands for more than {MOST_EXPANSIONS} words: give more letters"
            raise Unsupported(
                message, shown, bib1=Bib1.TRUNCATED_WORDS_TOO_SHORT, sru=Sru.MASKED_WORDS_TOO_SHORT
            )
        return [f'"{found}"' for (found,) in rows]

    def _verified(self, candidates: int, node: Node) -> int:
        """Test the records themselves, where the index can only narrow them down."""

        def passing() -> Iterator[int]:
            for number in bitmaps.members(candidates):
                self._check_time()
                record = prepare(store.load(self._database, number), None, self._withholding)
                if matcher.matches(node, record):
                    yield number

        return bitmaps.of(passing(), self._postings.highest)

    def _is_late(self) -> bool:
        return monotonic() > self.deadline

    def _check_time(self) -> None:
        if self._is_late():
            raise CatalogBusy


def _phrase(term: Term, words: list[str]) -> str | None:
    """The phrase in FTS5's notation, which can truncate its end but has no other mask."""
    text = " ".join(words)
    stem = text.removesuffix(ANY_CHARACTERS)
    if is_masked(stem) or words[-1] == ANY_CHARACTERS:
        return None
    exact = term.match is Match.EXACT
    start = f"{FIELD_BOUNDARY} " if term.first or exact else ""
    if stem != text:
        return None if term.last else f'"{start}{stem}" *'
    return f'"{start}{stem} {FIELD_BOUNDARY}"' if term.last or exact else f'"{start}{stem}"'

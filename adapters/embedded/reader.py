"""Searches an index. Everything here blocks, so the catalogue runs it in a thread."""

import json
import sqlite3
from array import array
from time import monotonic

from adapters.catalog import ScanEntry, ScanResult
from adapters.embedded import store
from adapters.embedded.errors import CatalogBusy
from adapters.embedded.ranker import Ranker
from adapters.embedded.store import FIELD_BOUNDARY, HEADINGS, JOINED_PREFIX, TABLE_OF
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
from crosswalks.search import matcher
from crosswalks.search.index_fields import TITLE_PROPER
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
        self._target = target
        self._ranker: Ranker | None = None
        self.deadline = 0.0
        """Work stops when the monotonic clock passes this."""
        database.set_progress_handler(self._is_late, _STEPS_BETWEEN_CHECKS)

    def close(self) -> None:
        self._database.close()

    def records(self, numbers: "array[int]") -> list[Record]:
        return [store.load(self._database, number) for number in numbers]

    def search(self, query: Query) -> "array[int]":
        """The numbers of the records found: best first if it is sorted, or in the file's order."""
        found = self._find(matcher.prepared(query.root))
        if not query.sort or len(found) < 2:
            return array("I", sorted(found))
        if self._ranker is None:
            self._ranker = Ranker(self._database, self._find_unverified)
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

    def _find(self, node: Node) -> set[int]:
        self._check_time()
        if isinstance(node, Term):
            return self._find_term(node)
        if isinstance(node, Boolean):
            left, right = self._find(node.left), self._find(node.right)
            if node.operator == "and":
                return left & right
            return left | right if node.operator == "or" else left - right
        first, second = matcher.operands(node)
        return self._verified(self._find(first) & self._find(second), node)

    def _find_term(self, term: Term) -> set[int]:
        if term.relation != "=":
            return self._find_years(term)
        words = term_words(term)
        if not words:
            return set()
        if is_phrase(term) and not is_arabic(" ".join(words)) and (phrase := _phrase(term, words)):
            found = self._matching(term.index, phrase)
        else:
            found = self._find_words(term, words)
            if is_phrase(term) and term.role is None:
                return self._verified(found, term)
        return found if term.role is None else self._verified(found, term)

    def _find_unverified(self, term: Term) -> set[int]:
        """For ranking: a phrase that the index alone cannot find is given up."""
        self._check_time()
        words = term_words(term)
        if is_phrase(term):
            return self._matching(term.index, _phrase(term, words) or "")
        try:
            return self._find_words(term, words)
        except Unsupported:
            return set()

    def _find_words(self, term: Term, words: list[str]) -> set[int]:
        groups = [
            " OR ".join(
                each
                for word in group
                for form in article_forms(word)
                for each in self._alternatives(term.index, form)
            )
            for group in spellings(words)
        ]
        if term.match is Match.ANY:
            return self._matching(term.index, " OR ".join(filter(None, groups)))
        if not all(groups):
            return set()
        return self._matching(term.index, " AND ".join(f"({group})" for group in groups))

    def _find_years(self, term: Term) -> set[int]:
        compare = matcher.COMPARISONS[term.relation]
        rows = self._database.execute(
            f"SELECT folded FROM vocabulary WHERE name = ? AND {_NOT_A_MARK}", (GREGORIAN,)
        )
        years = [f'"{year}"' for (year,) in rows if compare(int(year), int(term.text))]
        return self._matching(GREGORIAN, " OR ".join(years))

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
                "title" if index == TITLE_PROPER else index,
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

    def _matching(self, index: str, expression: str) -> set[int]:
        if not expression:
            return set()
        table = TABLE_OF[index]
        # One row that holds all the numbers comes in a fraction of the time of a row for each.
        rows = self._database.execute(
            f"SELECT json_group_array(rowid) FROM {table} WHERE {table} MATCH ?",
            (f"{index} : ({expression})",),
        )
        return set(json.loads(rows.fetchone()[0]))

    def _verified(self, candidates: set[int], node: Node) -> set[int]:
        """Test the records themselves, where the index can only narrow them down."""
        found = set()
        for number in candidates:
            self._check_time()
            record = store.visible_part(store.load(self._database, number), self._target)
            if matcher.matches(node, record):
                found.add(number)
        return found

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

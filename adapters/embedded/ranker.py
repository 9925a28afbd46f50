"""Orders a search's records by relevance, from the index alone.

The gateway ranks the first of them again from the records themselves (`crosswalks.search.ranking`),
so this only has to bring the right ones forward, quickly. A record gets points for each word of the
query that is in a title or a name, and more for a phrase or the start of one. A short title adds
some more. Records with no points follow. Ties keep the file's order.
"""

import math
import sqlite3
from collections.abc import Callable, Iterator
from dataclasses import replace

from adapters.embedded import bitmaps
from adapters.embedded.bitmaps import Scored
from adapters.embedded.store import STARTS
from crosswalks.query.tree import Boolean, Match, Node, Term
from crosswalks.search import readings
from crosswalks.search.index_fields import TITLE_PROPER
from crosswalks.search.patterns import term_words

_WORD_POINTS = {TITLE_PROPER: 30, "name": 26, "title": 22}
"""For a word, by the best of the places that it is in."""
_PHRASE_POINTS = {TITLE_PROPER: 4, "title": 5, "name": 5}
_START_POINTS = {TITLE_PROPER: 5, "name": 6}
_LENGTH_POINTS = bytes(max(20 - round(4 * math.log2(words or 1)), 0) for words in range(256))
_NAMES, _TITLES = ("name",), (TITLE_PROPER, "title")
_PLACES = {
    "anywhere": tuple(_WORD_POINTS),
    **dict.fromkeys(("title", "uniform_title", "series", "subject"), _TITLES),
    **dict.fromkeys(("name", "corporate_name", "conference_name"), _NAMES),
}
"""Where the words of a search in each index earn points."""
_MOST_WORDS = 8


def store_title_lengths(database: sqlite3.Connection, lengths: bytes) -> None:
    """Keep the points for short titles, given the number of words in each record's."""
    slices = bitmaps.sliced(lengths.translate(_LENGTH_POINTS))
    rows = enumerate(map(bitmaps.packed, slices))
    database.executemany("INSERT INTO short_titles VALUES (?, ?)", rows)


class Ranker:
    def __init__(self, database: sqlite3.Connection, find: Callable[[Term], int]) -> None:
        self._database, self._find = database, find
        rows = database.execute("SELECT records FROM short_titles ORDER BY digit")
        self._short_titles = [bitmaps.unpacked(data) for (data,) in rows]

    def best_first(self, root: Node, found: int) -> Scored:
        """Order the records that a search for `root` found."""
        scored, with_points = Scored(found), 0
        for records, points in self._evidence(root, found):
            scored.add(records, points)
            with_points |= records
        for digit, records in enumerate(self._short_titles):
            scored.add(records & with_points, 1 << digit)
        return scored

    def _evidence(self, root: Node, found: int) -> Iterator[tuple[int, int]]:
        """Some of the records, and the points that each of them earns."""
        sought = list(dict.fromkeys(_sought(root)))[:_MOST_WORDS]
        for word in self._rarest_words(sought):
            earned = 0
            for place in _PLACES[word.index]:
                records = self._in(place, word) & found & ~earned
                earned |= records
                yield records, _WORD_POINTS[place]
                if place == "name" and records:  # a name begins with the surname
                    yield self._in(STARTS[place], word) & records, _START_POINTS[place]
        for place, points in _PHRASE_POINTS.items():
            # Z39.50 clients often send each word as a term of its own.
            typed = [term for term in sought if place in _PLACES[term.index]]
            words = [word for term in typed for word in _words(term)][:_MOST_WORDS]
            if len(words) > 1:
                yield (
                    self._in(place, Term(place, " ".join(words), match=Match.PHRASE)) & found,
                    points,
                )
            if words and place == TITLE_PROPER:
                yield self._find(Term(STARTS[place], words[0])) & found, _START_POINTS[place]

    def _in(self, place: str, term: Term) -> int:
        return self._find(replace(term, index=place))

    def _rarest_words(self, sought: list[Term]) -> list[Term]:
        words = [Term(term.index, word) for term in sought for word in _words(term)]
        titles = {word: self._titles_with(word.text) for word in words[: 4 * _MOST_WORDS]}
        return sorted(titles, key=titles.__getitem__)[:_MOST_WORDS]

    def _titles_with(self, word: str) -> int:
        select = "SELECT total(hits) FROM vocabulary WHERE name = 'title' AND folded = ?"
        return int(self._database.execute(select, (word,)).fetchone()[0])


def _words(term: Term) -> list[str]:
    return term_words(replace(term, text=readings.without_apostrophes(term.text)))


def _sought(node: Node) -> Iterator[Term]:
    """The terms whose words a record should have, in the order typed."""
    if isinstance(node, Term):
        if node.index in _PLACES and node.relation == "=" and not node.facet:
            yield node
        return
    yield from _sought(node.left)
    if not (isinstance(node, Boolean) and node.operator == "not"):
        yield from _sought(node.right)

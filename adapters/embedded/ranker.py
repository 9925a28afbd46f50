"""Orders a search's records by relevance, from the index alone.

The gateway ranks the first of them again from the records themselves (`crosswalks.search.ranking`),
so this only has to bring the right ones forward, quickly. A record gets points for each word of the
query that is in a title or a name, and more for a phrase or the start of one. It loses some for the
length of its title. Records with no points follow. Ties keep the file's order.
"""

import math
import sqlite3
from array import array
from collections.abc import Callable, Iterator
from dataclasses import replace

from crosswalks.query.tree import Boolean, Match, Node, Term
from crosswalks.search import readings
from crosswalks.search.index_fields import TITLE_PROPER
from crosswalks.search.patterns import term_words

_WORD_POINTS = {TITLE_PROPER: 30, "name": 26, "title": 22}
"""For a word, by the best of the places that it is in."""
_PHRASE_POINTS = {TITLE_PROPER: 4, "title": 5, "name": 5}
_START_POINTS = {TITLE_PROPER: 5, "name": 6}
_LENGTH_PENALTY = bytes(min(round(4 * math.log2(words or 1)), 20) for words in range(256))
_NAMES, _TITLES = ("name",), (TITLE_PROPER, "title")
_PLACES = {
    "anywhere": tuple(_WORD_POINTS),
    **dict.fromkeys(("title", "uniform_title", "series", "subject"), _TITLES),
    **dict.fromkeys(("name", "corporate_name", "conference_name"), _NAMES),
}
"""Where the words of a search in each index earn points."""
_MOST_WORDS = 8
_COMMON = 20_000
"""A word in more titles than this costs much and tells little, so beside others it is skipped."""


class Ranker:
    def __init__(self, database: sqlite3.Connection, find: Callable[[Term], set[int]]) -> None:
        self._database, self._find = database, find
        (lengths,) = database.execute("SELECT words FROM title_lengths").fetchone()
        self._penalties = array("h", iter(lengths.translate(_LENGTH_PENALTY)))

    def best_first(self, root: Node, found: set[int]) -> "array[int]":
        """Order the numbers that a search for `root` found."""
        costs = self._penalties[:]
        scored: set[int] = set()
        for numbers, points in self._evidence(root, found):
            scored |= numbers
            for number in numbers:
                costs[number] -= points
        ranked = sorted(scored)
        ranked.sort(key=costs.__getitem__)
        return array("I", ranked + sorted(found - scored))

    def _evidence(self, root: Node, found: set[int]) -> Iterator[tuple[set[int], int]]:
        """Some of the records, and the points that each of them earns."""
        sought = list(dict.fromkeys(_sought(root)))[:_MOST_WORDS]
        for word in self._telling_words(sought):
            earned: set[int] = set()
            for place in _PLACES[word.index]:
                numbers = (self._in(place, word) & found) - earned
                earned |= numbers
                yield numbers, _WORD_POINTS[place]
                if place == "name" and numbers:  # a name begins with the surname
                    yield self._in(place, word, first=True) & numbers, _START_POINTS[place]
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
                yield (
                    self._in(place, Term(place, words[0]), first=True) & found,
                    _START_POINTS[place],
                )

    def _in(self, place: str, term: Term, first: bool = False) -> set[int]:
        return self._find(replace(term, index=place, first=first))

    def _telling_words(self, sought: list[Term]) -> list[Term]:
        words = [Term(term.index, word) for term in sought for word in _words(term)]
        titles = {word: self._titles_with(word.text) for word in words[: 4 * _MOST_WORDS]}
        rarest = sorted(titles, key=titles.__getitem__)
        return rarest[:1] + [word for word in rarest[1:_MOST_WORDS] if titles[word] <= _COMMON]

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

"""Whether two records describe the same edition, by the weight of the evidence.

Each element in which they agree adds points, and each in which they disagree takes some away. An
element that either lacks counts for nothing. They merge at `ENOUGH` points, so sparse records stay
apart. Some disagreements, marked `NEVER`, outweigh everything. Each material has its own table.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from crosswalks.search.lazy import cached_property
from crosswalks.search.merging import evidence, names
from crosswalks.search.merging.edition import Edition
from crosswalks.search.merging.titles import Verdict
from crosswalks.search.merging.wording import CLOSE, DIFFERENT, DOUBTFUL, SAME, UNKNOWN, Agreement
from crosswalks.search.summary import Summary

ENOUGH = 12
NEVER = -100

_LONG_TITLE = 5
_LONG_TITLE_POINTS = 1
_UNIQUE_MATERIALS = "tdfpr"  # manuscripts, archives and objects have no editions

Element = Callable[[Edition, Edition], Agreement]
Points = tuple[int, int, int, int]
"""For an element that is the same, close, doubtful and different."""


@dataclass(frozen=True)
class Table:
    title: Points
    subtitle: Points
    elements: dict[Element, Points]
    """Those that most often keep records apart come first, to save comparing the rest."""

    @cached_property
    def most_to_come(self) -> list[int]:
        """After each step of `weigh` up to the subtitle, the most that the others can add."""
        best = [*map(max, [*self.elements.values(), self.title, self.subtitle]), _LONG_TITLE_POINTS]
        return [sum(best[step:]) for step in range(1, len(best))]

    def but(self, elements: dict[Element, Points]) -> "Table":
        return replace(self, elements=self.elements | elements)

    def without(self, *unused: Element) -> "Table":
        kept = {
            element: points for element, points in self.elements.items() if element not in unused
        }
        return replace(self, elements=kept)


_BOOK = Table(
    title=(5, 4, 1, NEVER),
    subtitle=(0, 0, -7, -8),
    elements={
        evidence.year: (3, -4, NEVER, NEVER),
        evidence.extent: (3, 2, -1, NEVER),
        evidence.standard_number: (8, 0, -1, NEVER),
        evidence.part: (1, 0, 0, NEVER),
        evidence.language: (0, 0, 0, NEVER),
        evidence.carrier: (0, 0, 0, NEVER),
        evidence.edition: (1, 0, -2, NEVER),
        evidence.omitted_edition: (0, 0, -5, 0),
        evidence.series: (2, 0, -2, NEVER),
        evidence.thesis: (0, 0, -1, NEVER),
        evidence.issue: (0, 0, -6, 0),
        evidence.record_number: (8, 0, 0, -7),
        names.publisher: (2, 1, -1, -5),
        names.place: (1, 0, 0, -2),
        names.author: (3, 0, -1, -5),
        names.contributors: (0, 0, -1, -8),
        evidence.height: (0, 0, 0, -3),
    },
)
_SERIAL = (
    replace(_BOOK, title=(6, 5, NEVER, NEVER), subtitle=(1, 0, -1, -3))
    .without(evidence.extent, evidence.height, evidence.thesis, evidence.issue)
    .without(evidence.omitted_edition, names.contributors)
    .but(
        {
            evidence.year: (3, 0, 0, -4),  # a library may date a serial from its own first issue
            evidence.standard_number: (10, 0, 4, NEVER),
            evidence.succession: (0, 0, 0, NEVER),
            evidence.language: (0, 0, 0, -4),
            evidence.edition: (1, 0, -3, NEVER),
            evidence.series: (1, 0, 0, -2),
            names.publisher: (3, 1, 0, -2),
            names.place: (2, 0, 0, -3),
            names.author: (2, 0, -4, -4),
        }
    )
)
_ARTICLE = _BOOK.without(evidence.series, names.publisher, names.place, evidence.issue).but(
    {evidence.host: (3, 1, 0, NEVER), names.author: (2, 0, -1, -5)}
)
_SCORE = replace(_BOOK, subtitle=(0, 0, -4, -6)).but(
    {
        evidence.year: (3, -1, -1, -6),  # printed music is seldom dated, and often reprinted
        evidence.music_format: (0, -1, -6, NEVER),
        evidence.publishers_number: (5, 2, 0, -6),
        evidence.language: (0, 0, 0, -1),
        names.author: (1, 0, -1, -5),
    }
)
_MAP = _BOOK.without(evidence.issue).but(
    {
        evidence.year: (3, NEVER, NEVER, NEVER),  # each revision keeps the title and the ISBN
        evidence.scale: (2, 0, 0, NEVER),
        evidence.height: (1, 0, 0, 0),  # of the map, the sheet or the folded sheet
        names.publisher: (2, 1, 0, -3),
        evidence.language: (0, 0, 0, -2),
        names.author: (1, 0, 0, -3),
        names.contributors: (0, 0, 0, -2),
    }
)
_RECORDING = (
    replace(_BOOK, subtitle=(0, 0, -3, -5))
    .without(evidence.height, evidence.thesis)
    .but(
        {
            evidence.year: (3, -3, -3, -6),  # of recording, of copyright or of release
            evidence.extent: (1, 1, 0, -7),
            evidence.carrier: (1, 0, -6, NEVER),
            evidence.publishers_number: (6, 4, 0, -10),
            evidence.playing_time: (2, 0, 0, -6),
            evidence.language: (0, 0, 0, -2),
            names.place: (1, 0, 0, -1),
            names.author: (2, 0, -1, -3),
            names.contributors: (0, 0, -3, -7),
        }
    )
)
_FILM = _RECORDING.but(
    {
        evidence.language: (0, 0, -1, -3),
        names.contributors: (0, 0, 0, -1),  # each library names other members of the cast
    }
)
_TABLES = {"score": _SCORE, "map": _MAP, "recording": _RECORDING, "film": _FILM}


def same_edition(one: Summary, other: Summary) -> bool:
    """Whether the two may be merged. Both must be bibliographic and have a title."""
    if evidence.have_other_isbns(one, other):  # the commonest reason, and known already
        return False
    total, to_come = 0, iter(_table(one).most_to_come)
    for _, _, points in weigh(one, other):
        total += points
        if points == NEVER or total + next(to_come, _LONG_TITLE_POINTS) < ENOUGH:
            return False
    return total >= ENOUGH


def weigh(one: Summary, other: Summary) -> Iterator[tuple[str, Agreement, int]]:
    """Each element's name, how well the two agree in it, and the points for that."""
    if _kind(one) != _kind(other):
        yield "material", DIFFERENT, NEVER
        return
    table, a, b = _table(one), one.edition, other.edition
    found = {}
    for element, points in table.elements.items():
        found[element] = agreement = element(a, b)
        yield element.__name__, agreement, _points(points, agreement)
    title, subtitle = evidence.title(a, b)
    yield "title", title, _points(table.title, title)
    yield "subtitle", subtitle, _points(table.subtitle, subtitle)
    yield from _in_combination(table, a, b, Verdict(title, subtitle), found)


def _in_combination(
    table: Table, a: Edition, b: Edition, verdict: Verdict, found: dict[Element, Agreement]
) -> Iterator[tuple[str, Agreement, int]]:
    """The points that depend on more than one element."""
    title, subtitle = verdict
    extent = found.get(evidence.extent)
    if title is DOUBTFUL and DIFFERENT in found.values():
        yield "another title", DIFFERENT, NEVER
    if table is _SERIAL and title is CLOSE and found[evidence.year] is not SAME:
        yield "changed title", DOUBTFUL, -2
    is_generic = a.has_generic_title or b.has_generic_title
    if subtitle is DIFFERENT and table is _BOOK and (is_generic or extent is not SAME):
        yield "another volume", DIFFERENT, NEVER
    if is_generic and subtitle is not SAME:
        yield "generic title", UNKNOWN, -1
    elif min(_length(a), _length(b)) >= _LONG_TITLE and title in (SAME, CLOSE):
        yield "long title", title, _LONG_TITLE_POINTS
    # Years of copyright and of printing may differ, but then nothing else may.
    is_redated = found[evidence.year] in (CLOSE, DOUBTFUL) and table is not _SERIAL
    if is_redated and DOUBTFUL in (found[evidence.edition], extent):
        yield "another printing", DIFFERENT, NEVER
    # Without an extent, a manuscript cannot be told from its copy, nor a score from its parts.
    is_collection = table is _BOOK and "c" in (a.summary.level, b.summary.level)
    is_unique = is_collection or a.summary.material in _UNIQUE_MATERIALS
    needs_extent = is_unique or found.get(evidence.music_format) is UNKNOWN
    if needs_extent and extent is UNKNOWN:
        yield "no extent", UNKNOWN, -3


def _kind(summary: Summary) -> tuple[str, bool, bool, bool]:
    level = summary.level
    named = "book" if summary.type == "software" else summary.type  # as e-books are often coded
    return named, level == "a", level in ("s", "i"), summary.material in _UNIQUE_MATERIALS


def _table(summary: Summary) -> Table:
    if summary.level in ("s", "i"):
        return _SERIAL
    return _ARTICLE if summary.level == "a" else _TABLES.get(summary.type, _BOOK)


def _points(points: Points, agreement: Agreement) -> int:
    return 0 if agreement is UNKNOWN else points[agreement - SAME]


def _length(one: Edition) -> int:
    return len(one.titles[0].proper) + len(one.titles[0].rest)

"""Work out which record of a file is part of which, from 773 and 774."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from crosswalks.schemas import headings
from crosswalks.schemas.source import Entry, Source
from crosswalks.search.folding import fold

MOST_LEVELS = 64
"""Units that lie deeper are listed at this level. XML parsers refuse far deeper documents."""

_AGENCY = re.compile(r"^\([^)]*\)\s*")


class Link(NamedTuple):
    numbers: tuple[str, ...]
    title: str


class Unit(NamedTuple):
    """What is kept of a record while the rest of the file is read."""

    numbers: tuple[str, ...]
    title: str
    wholes: tuple[Link, ...]
    parts: tuple[Link, ...]
    stored: tuple[int, int]


def unit(source: Source, stored: tuple[int, int]) -> Unit:
    number, agency = source.control("001"), source.control("003")
    numbers = [number, f"({agency}){number}" if agency and number else ""]
    numbers += [value for entry in source.each("035") for value in entry.values("a")]
    titles = [headings.title(entry) for entry in source.each("245")]
    title = titles[0].article + titles[0].main if titles else ""
    wholes, parts = (_links(source.each(tag)) for tag in ("773", "774"))
    return Unit(tuple(filter(None, numbers)), fold(title), wholes, parts, stored)


def _links(entries: list[Entry]) -> tuple[Link, ...]:
    return tuple(
        Link(tuple(entry.values("w")), entry.phrase("t") or entry.phrase("sa"))
        for entry in entries
        if not (entry.is_twin and entry.group)
    )


class Tree:
    """Every unit has one place, whatever the links say. Units are known by their positions."""

    def __init__(self, units: list[Unit]) -> None:
        self.units = units
        self._by_number: dict[str, int] = {}
        self._by_title: dict[str, int | None] = {}
        for at, each in enumerate(units):
            for number in each.numbers:
                self._by_number.setdefault(number, at)
            self._by_title[each.title] = None if each.title in self._by_title else at
        self._whole = self._choose_wholes()
        self.roots: list[int] = []
        self.parts: list[list[int]] = [[] for _ in units]
        for at, whole in enumerate(self._whole):
            (self.roots if whole is None else self.parts[whole]).append(at)

    def other_wholes(self, at: int) -> list[Link]:
        """A unit's links to wholes that it is not nested in."""
        above, whole = set(), self._whole[at]
        while whole is not None:
            above.add(whole)
            whole = self._whole[whole]
        return [link for link in self.units[at].wholes if self._find(link, at) not in above]

    def absent_parts(self, at: int) -> list[Link]:
        """A unit's links to parts that have no record here."""
        return [link for link in self.units[at].parts if self._find(link, at) is None]

    def _find(self, link: Link, origin: int) -> int | None:
        """By control number; a link that has none goes by a title that only one unit has."""
        for number in (*link.numbers, *[_AGENCY.sub("", each) for each in link.numbers]):
            if self._by_number.get(number, origin) != origin:
                return self._by_number[number]
        title = "" if link.numbers else fold(link.title)
        found = self._by_title.get(title) if title else None
        return None if found == origin else found

    def _choose_wholes(self) -> list[int | None]:
        """An item may name both its fonds and its series: it goes under the deeper."""
        named: list[list[int]] = [[] for _ in self.units]
        for at, each in enumerate(self.units):
            named[at][:0] = [n for link in each.wholes if (n := self._find(link, at)) is not None]
            for link in each.parts:
                if (part := self._find(link, at)) is not None:
                    named[part].append(at)
        chosen: list[int | None] = [None] * len(named)
        depths: dict[int, int] = {}
        for at in _wholes_first(named):
            placed = [whole for whole in named[at] if whole in depths]
            whole = max(placed, key=depths.__getitem__, default=None)
            depths[at] = 0 if whole is None else depths[whole] + 1
            chosen[at] = chosen[whole] if whole is not None and depths[at] > MOST_LEVELS else whole
        return chosen


def _wholes_first(named: list[list[int]]) -> Iterator[int]:
    """Each unit after those that it names, but for the one link that would close a cycle."""
    seen = set()
    for start in range(len(named)):
        if start in seen:
            continue
        seen.add(start)
        path = [(start, iter(named[start]))]
        while path:
            whole = next((each for each in path[-1][1] if each not in seen), None)
            if whole is None:
                yield path.pop()[0]
            else:
                seen.add(whole)
                path.append((whole, iter(named[whole])))

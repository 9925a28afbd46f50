"""Work out which record of a file is part of which, from 773 and 774."""

from collections.abc import Iterator

from crosswalks.schemas.ead.direction import Edge, downwards
from crosswalks.schemas.ead.links import Finder, Link, Unit

MOST_LEVELS = 64
"""Units that lie deeper are listed at this level. XML parsers refuse far deeper documents."""


class Tree:
    """The units as a tree, in which each appears once even if the links conflict or loop.

    A unit is referred to by its position in `units`.
    """

    def __init__(self, units: list[Unit]) -> None:
        self.units = units
        self.absent_parts: list[list[Link]] = [[] for _ in units]
        """Each unit's links to parts that have no record here."""
        self._cited: list[list[tuple[Link, int | None]]] = [[] for _ in units]
        self._listed: dict[tuple[int | None, int], int] = {}
        self._whole = _choose_wholes(self._follow_links())
        self.roots: list[int] = []
        self.parts: list[list[int]] = [[] for _ in units]
        """In the order in which the whole lists them, and then in that of the file."""
        for at in sorted(range(len(units)), key=self._place):
            whole = self._whole[at]
            (self.roots if whole is None else self.parts[whole]).append(at)

    def other_wholes(self, at: int) -> list[Link]:
        """A unit's links to wholes that it is not nested in."""
        above, whole = set(), self._whole[at]
        while whole is not None:
            above.add(whole)
            whole = self._whole[whole]
        return [link for link, found in self._cited[at] if found not in above]

    def _place(self, at: int) -> int:
        return self._listed.get((self._whole[at], at), len(self._listed))

    def _follow_links(self) -> list[list[int]]:
        """The wholes of each unit: those that it names, then those that name it."""
        finder = Finder(self.units)
        edges = []
        for at, unit in enumerate(self.units):
            for link in unit.links:
                if (found := finder.find(link, at)) is not None:
                    edges.append(Edge(at, found, link))
                elif link.is_down:
                    self.absent_parts[at].append(link)
                else:
                    self._cited[at].append((link, None))
        named: list[list[int]] = [[] for _ in self.units]
        directed = zip(edges, downwards(self.units, edges), strict=True)
        for (start, end, link), is_down in sorted(directed, key=lambda each: each[1]):
            if is_down:
                named[end].append(start)
                self._listed.setdefault((start, end), len(self._listed))
            else:
                named[start].append(end)
                self._cited[start].append((link, end))
        return named


def _choose_wholes(named: list[list[int]]) -> list[int | None]:
    """An item may name both its fonds and its series: it goes under the deeper."""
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
